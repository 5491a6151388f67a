--- Reads the keys of a problem file that choose the numerical scheme: method, nodes and inner.
local failure = require("merkgen.failure")
local inner = require("merkgen.method.inner")
local method = require("merkgen.method")
local path = require("pl.path")

local scheme = {}

local DEFAULT_METHOD = "merk4"

--- For equations that leave the method open, and turn out to need their Jacobian.
scheme.STIFF_METHOD = "merb6s"

--- Whether a caller's reference to a method means the one that the file names.
---@param doc Document
---@param reference string
---@return boolean
function scheme.names_method(doc, reference)
  local own = doc.value.method or DEFAULT_METHOD
  if type(own) ~= "string" or not own:find("[./]") then
    return own == reference
  end
  return path.abspath(path.join(path.dirname(doc.path), own)) == path.abspath(reference)
end

--- A caller's paths start at the working directory, and its mistakes are on no line of the file.
---@param doc Document
---@param key string
---@return MethodContext
local function context_of(doc, key)
  if doc.replaced[key] then
    return {}
  end
  return { directory = path.dirname(doc.path), location = doc:at({ key }) }
end

--- Implicit solves where the keys call for them, and else the file's own `inner`.
---@param doc Document
---@param problem Problem
---@return any
local function declared_inner(doc, problem)
  local given = doc.value.inner
  local cause = problem.has_constraints and "constraints need"
    or problem.mass and "a mass matrix needs"
    or problem.solve and "the key solve needs"
  if cause and given ~= nil and given ~= "implicit" then
    failure.raise(problem.at("inner"), '%s inner = "implicit"; leave inner out', cause)
  end
  return given == nil and (cause or doc.value.kernel == "implicit") and "implicit" or given
end

---@param doc Document
---@param problem Problem gains `is_open`
---@return Method
---@return Inner
---@return string[] warnings
function scheme.read(doc, problem)
  local given, context = doc.value, context_of(doc, "method")
  if given.nodes ~= nil and type(given.nodes) ~= "table" then
    doc:expected({ "nodes" }, 'a table such as { c2 = "1/3" }')
  end
  context.nodes = given.nodes
  function context.locate_node(name)
    return doc:at({ "nodes", name })
  end
  problem.is_open = problem.kernel == "auto"
    and (given.method or given.nodes or given.inner or given.substeps) == nil
  local default = problem.has_constraints and scheme.STIFF_METHOD or DEFAULT_METHOD
  local chosen = method.load(given.method == nil and default or given.method, context)
  if problem.has_constraints and chosen.family ~= "merb" then
    local template = "constraints need a MERB method, which %s is not; use one such as %s"
    failure.raise(context.location, template, chosen.name, scheme.STIFF_METHOD)
  end
  if chosen.family == "merb" and given.equations == nil then
    local template = "%s is a MERB method and needs derivatives, which C code does not give; "
      .. "write equations in place of L and N, or use a MERK method such as merk4"
    failure.raise(context.location, template, chosen.name)
  end

  context = context_of(doc, "inner")
  local declared = declared_inner(doc, problem)
  local tableaux = declared == nil and given.equations and inner.quickest(chosen)
    or inner.choose(chosen, declared, context)
  local warning = tableaux.warning
    and failure.format(context.location, "warning: " .. tableaux.warning)
  return chosen, tableaux, { warning }
end

--- The files that a scheme was read from; one may come twice.
---@param chosen Method
---@param tableaux Inner
---@return string[]
function scheme.files(chosen, tableaux)
  local files = { table.unpack(chosen.files) }
  if tableaux.final then
    files[#files + 1] = tableaux.stages.path
    files[#files + 1] = tableaux.final.path
  end
  return files
end

return scheme

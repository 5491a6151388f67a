--- Loads methods and inner tableaux, shipped or the user's own. Whatever it returns is exact, and
--- its declared order is proved.
local budget = require("merkgen.method.budget")
local catalogue = require("merkgen.method.catalogue")
local claim = require("merkgen.method.claim")
local failure = require("merkgen.failure")
local field = require("merkgen.method.field")
local implicit = require("merkgen.method.implicit")
local limits = require("merkgen.limits")
local merk = require("merkgen.method.merk")
local mis = require("merkgen.method.mis")
local path = require("pl.path")
local plan = require("merkgen.method.plan")
local scope = require("merkgen.method.scope")
local series = require("merkgen.method.series")
local tableau = require("merkgen.method.tableau")
local text = require("merkgen.input.text")
local trees = require("merkgen.method.trees")

local method = {}

---@class Method
---@field name string
---@field path string
---@field files string[] every file that it was read from
---@field family "merk"|"merb"|"mis"
---@field order integer
---@field embedded_order integer?
---@field nodes Rational[] by stage, the first of them 0
---@field groups Group[] the final solve last
---@field tableau Tableau? the one that makes an MIS method
---@field implicit ImplicitSolves? not proved until they are used
---@field proof Verdict

---@class MethodContext
---@field directory string? the base of a relative path
---@field location Location? where the reference is written
---@field nodes table<string, string|number>? nodes that replace the file's
---@field locate_node (fun(name: string): Location)? where each of those is written
---@field alternative string? another word that the reference might have meant

local KEYS = {
  merk = { "name", "family", "order", "nodes", "define", "groups", "final", "implicit" },
  merb = { "name", "family", "order", "nodes", "define", "groups", "final", "implicit" },
  mis = { "name", "family", "order", "tableau" },
}

---@param doc Document
---@param overrides table<string, Definition>
---@return Method unproved
local function read(doc, overrides)
  local family = doc.value.family
  if family == nil then
    family = doc.value.tableau and "mis" or "merk"
  elseif not KEYS[family] then
    doc:expected({ "family" }, '"merk", "merb" or "mis"')
  end
  doc:check_keys({}, KEYS[family])
  local result = { name = field.name(doc), path = doc.path, files = { doc.path }, family = family }
  result.order = field.whole_number(doc, { "order" }, 1, limits.method_order)
  if family ~= "mis" then
    result.nodes, result.groups = merk.read(doc, overrides)
    result.implicit = implicit.read(doc, result)
  else
    local context = { directory = path.dirname(doc.path), location = doc:at({ "tableau" }) }
    result.tableau = tableau.read((catalogue.open(doc.value.tableau, "tableau", context)))
    result.nodes, result.groups = mis.chain(result.tableau, field.blame_key(doc, { "tableau" }))
    result.files[2] = result.tableau.path
  end
  return result
end

--- The order conditions of a method, and of its embedding where it can have one.
---@param subject Method
---@return Conditions solution, Conditions? embedding
function method.conditions(subject)
  local step = plan.build(subject)
  local weights, embedding = series.new(step), plan.embedding_problem(step)
  local tolerance = subject.tableau and mis.tolerance(subject.tableau)
  return weights:conditions(#step.problems, tolerance),
    embedding and weights:conditions(embedding, tolerance)
end

---@param doc Document
---@param overrides table<string, Definition>
---@return Method
local function read_and_prove(doc, overrides)
  local result = read(doc, overrides)
  local solution, embedding = method.conditions(result)
  result.proof = claim.prove(doc, { "order" }, result.name, solution)
  local order = embedding and trees.verify(embedding, result.order).order or 0
  -- One of the method's own order estimates nothing, and a much lower one wastes steps.
  if order > 0 and order >= result.order - 2 and order < result.order then
    result.embedded_order = order
  end
  return result
end

--- The same method with some nodes replaced. Its file is sound, so any failure is theirs.
---@param doc Document
---@param declared Method as its file has it
---@param context MethodContext
---@return Method
local function with_nodes(doc, declared, context)
  local function locate(name)
    return context.locate_node and context.locate_node(name) or context.location
  end
  if type(context.nodes) ~= "table" then
    failure.raise(context.location, 'nodes must be a table such as { c2 = "1/3" }')
  elseif next(context.nodes) == nil then
    return declared
  end
  local names, overrides, settings = scope.sorted_names(context.nodes), {}, {}
  local own = doc.value.nodes or {}
  for i, name in ipairs(names) do
    if own[name] == nil then
      local shown = text.excerpt(name)
      local hint = next(own) and "; its nodes are " .. table.concat(scope.sorted_names(own), ", ")
      failure.raise(locate(name), "%s has no node '%s' to set%s", declared.name, shown, hint or "")
    end
    local fail = field.blame(function()
      return locate(name)
    end, "nodes." .. name)
    overrides[name] = { formula = field.formula(context.nodes[name], fail), fail = fail }
    settings[i] = name .. " = " .. text.excerpt(overrides[name].formula.text)
  end
  local result, mistake = failure.catch(read_and_prove, doc, overrides)
  if mistake and mistake.location and mistake.location.file == doc.path then
    failure.raise(locate(names[1]), "with %s: %s", table.concat(settings, ", "), mistake.message)
  end
  return result or error(mistake)
end

--- Loads a method or a tableau, whichever the file holds.
---@param reference string a shipped name, or a path
---@param context MethodContext?
---@param wanted Kind? refuses the other kind
---@return Method|Tableau, Kind
function method.load_any(reference, context, wanted)
  context = context or {}
  local doc, kind = catalogue.open(reference, wanted, context)
  local sets_nodes = wanted ~= "tableau" and context.nodes ~= nil
  local result = budget.run({ file = doc.path, line = 1 }, function()
    local declared = kind == "tableau" and tableau.read(doc) or read_and_prove(doc, {})
    return sets_nodes and with_nodes(doc, declared, context) or declared
  end)
  return result, kind
end

---@param reference string a shipped name, or a path
---@param context MethodContext?
---@return Method
function method.load(reference, context)
  return (method.load_any(reference, context, "method")) --[[@as Method]]
end

---@param reference string a shipped name, or a path
---@param context MethodContext?
---@return Tableau
function method.load_tableau(reference, context)
  return (method.load_any(reference, context, "tableau")) --[[@as Tableau]]
end

---@return { methods: string[], tableaux: string[] }
function method.shipped()
  return { methods = catalogue.names("method"), tableaux = catalogue.names("tableau") }
end

return method

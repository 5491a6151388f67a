--- Reads the keys of a problem file that go into the C as they are: the parameters' names, the
--- function bodies that use them, and the prelude and libraries that those need.
local entry = require("merkgen.problem.entry")
local limits = require("merkgen.limits")
local names = require("merkgen.problem.names")
local tablex = require("pl.tablex")
local text = require("merkgen.input.text")

local code = {}

---@class Parameter
---@field name string
---@field value number its default

---@class Body the body of a C function
---@field code string
---@field location Location of its first line

---@param doc Document
---@param problem_name string
---@param scalar Scalar
---@return Parameter[]
function code.parameters(doc, problem_name, scalar)
  local given, parameters = doc.value.parameters, {}
  if given ~= nil and type(given) ~= "table" then
    doc:expected({ "parameters" }, "a table such as { eps = 0.01 }")
  end
  local sorted = tablex.keys(given or {})
  if #sorted > limits.parameters then
    doc:fail({ "parameters" }, "%d parameters pass the limit of %d", #sorted, limits.parameters)
  end
  for _, name in ipairs(sorted) do
    if type(name) ~= "string" then
      doc:fail({ "parameters" }, "each parameter needs a name and a default, as in { eps = 0.01 }")
    end
  end
  table.sort(sorted)
  local is_apart = doc.value.equations ~= nil and type(doc.value.exact) ~= "string"
  for i, name in ipairs(sorted) do
    local keys, value = { "parameters", name }, given[name]
    local objection = names.check_parameter(name, problem_name, is_apart)
    if name == "I" and scalar ~= "complex" then -- only <complex.h> has a use for it
      objection = nil
    end
    if not objection and type(value) ~= "number" then
      doc:expected(keys, "a real number")
    end
    objection = objection or entry.objection(value + 0.0, 0, scalar)
    if objection then
      doc:fail(keys, "the parameter '%s' %s", text.excerpt(name), objection)
    end
    parameters[i] = { name = name, value = value * 1.0 }
  end
  return parameters
end

---@param doc Document
---@param key "N"|"exact"
---@param parameters Parameter[]
---@return Body?
function code.body(doc, key, parameters)
  local body = doc.value[key]
  if body == nil or key == "N" and body == "callback" then
    return nil
  elseif type(body) ~= "string" or not body:find("%S") or body:find("\0") then
    doc:expected({ key }, "the body of a C function in a string, such as [[ out[0] = 0; ]]")
  end
  local location, called = doc:text_at({ key }), names.called(body)
  for _, parameter in ipairs(parameters) do
    if called[parameter.name] then
      local template = "the parameter '%s' hides the function that %s calls; rename the parameter"
      doc:fail({ "parameters", parameter.name }, template, parameter.name, key)
    end
  end
  return { code = body, location = location }
end

---@param doc Document
---@return Body?
function code.prelude(doc)
  local prelude = doc.value.prelude
  if prelude ~= nil and (type(prelude) ~= "string" or prelude:find("\0")) then
    doc:expected({ "prelude" }, "C in a string, such as [[ #include <fftw3.h> ]]")
  end
  return prelude
    and prelude:find("%S")
    and { code = prelude, location = doc:text_at({ "prelude" }) }
end

---@param doc Document
---@return string[] libraries each is safe in a shell command, a makefile and a comment
function code.libraries(doc)
  if doc.value.libraries == nil then
    return {}
  end
  local libraries = doc:check_list({ "libraries" }, 'a list such as { "fftw3" }')
  for i, name in ipairs(libraries) do
    local is_name = type(name) == "string" and name:find("^[%w_][%w_.+-]*$")
    if not is_name or name:find("%.so%f[.%z]") or name:find("%.a$") then
      doc:expected({ "libraries", i }, 'what follows -l, such as "fftw3" for libfftw3.so')
    end
  end
  return libraries
end

return code

--- Checks single values of a problem file: whole numbers, choices, constants and entries. Those
--- that serve long lists return an objection, so that a location is worked out only for a mistake.
local document = require("merkgen.input.document")
local entry = require("merkgen.problem.entry")
local expression = require("merkgen.problem.expression")
local failure = require("merkgen.failure")
local tablex = require("pl.tablex")
local text = require("merkgen.input.text")

local values = {}

--- A whole number from 1 to a limit. It may be written as a float, such as 1e6.
---@param doc Document
---@param keys Keys
---@param limit integer
---@param wanted string? for the message
---@return integer
function values.count(doc, keys, limit, wanted)
  local value = doc:get(keys)
  if type(value) == "number" and value > limit then
    local found = document.describe(value)
    doc:fail(keys, "%s is %s, over the limit of %d", document.label(keys), found, limit)
  elseif type(value) ~= "number" or value < 1 or not math.tointeger(value) then
    doc:expected(keys, wanted or "a whole number, 1 or more")
  end
  return math.tointeger(value) --[[@as integer]]
end

---@param doc Document
---@param keys Keys
---@param choices string[]
---@param default string?
---@return string
function values.choice(doc, keys, choices, default)
  local value = doc:get(keys)
  if value == nil and default then
    return default
  elseif type(value) ~= "string" then
    doc:expected(keys, 'one of "' .. table.concat(choices, '", "') .. '"')
  elseif not tablex.find(choices, value) then
    local word = text.excerpt(value)
    doc:fail(keys, "unknown %s '%s'%s", document.label(keys), word, failure.hint(word, choices))
  end
  return value
end

--- The parts of a number, or of a complex number written as { re, im }.
---@param value any
---@return number? re
---@return number? im
function values.parts(value)
  if type(value) == "number" then
    return value + 0.0, 0.0
  elseif type(value) == "table" and type(value[1]) == "number" and type(value[2]) == "number" then
    if tablex.size(value) == 2 then
      return value[1] + 0.0, value[2] + 0.0
    end
  end
  return nil
end

--- Makes the function that turns what a user wrote into an Entry, or else gives an objection.
---@param parameters table<string, any> keyed by their names
---@param scalar Scalar
---@return fun(value: any): Entry?, string?
function values.entry_reader(parameters, scalar)
  local read, parsed = expression.reader(parameters, scalar == "complex"), {}
  local wanted = scalar == "complex" and "a number, { re, im }" or "a number"
  return function(value)
    local re, im = values.parts(value)
    if type(value) == "string" then
      local result, mistake = parsed[value], nil
      if not result then
        result, mistake = failure.catch(read, value)
      end
      if mistake then
        return nil, ("is %s: %s"):format(document.describe(value), mistake.message)
      end
      parsed[value], re, im = result, entry.parts(result)
      if not re then
        return result
      end
    elseif not re then
      local template = "must be %s or a C expression in quotes, but it is %s"
      return nil, template:format(wanted, document.describe(value))
    end
    local objection = entry.objection(re, im, scalar)
    return not objection and entry.constant(re, im) or nil, objection
  end
end

return values

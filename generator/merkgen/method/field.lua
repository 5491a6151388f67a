--- Reads the kinds of field that method and tableau files share: names, orders and numbers.
local document = require("merkgen.input.document")
local failure = require("merkgen.failure")
local formula = require("merkgen.method.formula")
local limits = require("merkgen.limits")
local rational = require("merkgen.exact.rational")

local field = {}

--- A float with no more digits than this was typed as a decimal.
local TYPED_DIGITS = 12
--- A longer one that equals a fraction with at most this denominator was typed as a division.
local TYPED_DENOMINATOR = 1000000

---@param value any
---@return boolean
function field.is_identifier(value)
  return type(value) == "string"
    and #value <= limits.name_length
    and value:find("^[A-Za-z_][A-Za-z0-9_]*$") ~= nil
end

---@param doc Document
---@return string
function field.name(doc)
  if not field.is_identifier(doc.value.name) then
    local wanted =
      "a word of letters, digits and _, with no digit first and a limit of %d characters"
    doc:expected({ "name" }, wanted:format(limits.name_length))
  end
  return doc.value.name
end

---@param doc Document
---@param keys Keys
---@param least integer
---@param most integer
---@return integer
function field.whole_number(doc, keys, least, most)
  local value = doc:get(keys)
  local whole = type(value) == "number" and math.tointeger(value)
  if not whole or whole < least or whole > most then
    doc:expected(keys, ("a whole number from %d to the limit of %d"):format(least, most))
  end
  return whole --[[@as integer]]
end

--- A way to fail that names a place: "in nodes.c3, ...".
---@param locate fun(): Location called only on failure, as it searches the file
---@param label string
---@return Fail
function field.blame(locate, label)
  return function(template, ...)
    failure.raise(locate(), "in %s, %s", label, template:format(...))
  end
end

---@param doc Document
---@param keys Keys
---@return Fail
function field.blame_key(doc, keys)
  return field.blame(function()
    return doc:at(keys)
  end, document.label(keys))
end

--- The decimal that the user typed to get this float.
---@param number number finite
---@param fail Fail
---@return string
local function typed_decimal(number, fail)
  local digits = 0
  local decimal
  repeat
    digits = digits + 1
    decimal = ("%." .. digits .. "g"):format(number)
  until tonumber(decimal) == number
  if digits > TYPED_DIGITS and math.abs(number) < TYPED_DENOMINATOR then
    local value = assert(rational.parse(decimal))
    for _, fraction in ipairs({ value:neighbours(TYPED_DENOMINATOR) }) do
      if fraction[1] / fraction[2] == number then
        local template = 'Lua has rounded the number to %s; write it in quotes, as "%d/%d"'
        fail(template, decimal, fraction[1], fraction[2])
      end
    end
  end
  return decimal
end

--- Parses a string, or a Lua number as the text that it stands for.
---@param value any
---@param fail Fail
---@return MethodFormula
function field.formula(value, fail)
  if math.type(value) == "integer" then
    value = tostring(value)
  elseif math.type(value) == "float" and math.abs(value) < math.huge then
    value = typed_decimal(value, fail)
  elseif type(value) ~= "string" then
    local template = 'a number or a formula such as "1/3" is needed, but the value is %s'
    fail(template, document.describe(value))
  end
  return formula.parse(value, fail)
end

--- Keeps a coefficient well within the range of floating point.
---@param value Rational
---@param fail Fail
function field.check_size(value, fail)
  if value:abs() > limits.method_coefficient then
    fail("a coefficient passes the limit of %g", limits.method_coefficient)
  end
end

--- A number as a message shows it: exact where that is short.
---@param value Rational
---@return string
function field.show(value)
  local exact = tostring(value)
  if #exact <= 50 then
    return exact
  end
  local exponent = #exact:match("%d+") - #(exact:match("/(.*)") or "1")
  local leading = (value / rational.new(10) ^ exponent):to_number()
  local digits, shift = ("%.5e"):format(leading):match("(.*)e(.*)")
  return ("about %se%d"):format(digits, exponent + tonumber(shift))
end

return field

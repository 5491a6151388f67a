--- Numbers as C literals, and sums of terms with their zeros and ones folded away.
local printer = require("merkgen.formula.printer")

local number = {}

--- A literal of the type that multiplies the state.
---@param value number
---@param scalar Scalar
---@return string
function number.real(value, scalar)
  return printer.literal(value, scalar == "float")
end

--- An exact coefficient, rounded once, with its ratio beside it.
---@param value Rational
---@param scalar Scalar? "double" if left out
---@return string
function number.ratio(value, scalar)
  local rounded = scalar == "float" and value:to_single() or value:to_number()
  local literal = number.real(rounded, scalar or "double")
  return value:denominator() == 1 and literal or ("%s /* %s */"):format(literal, value)
end

--- `weight * operand`, with no factor of 1.
---@param weight Rational
---@param operand string
---@param scalar Scalar?
---@return string? term nothing if the weight is 0
function number.times(weight, operand, scalar)
  if weight:is_zero() then
    return nil
  elseif weight:abs():to_integer() == 1 then
    return (weight:sign() < 0 and "-" or "") .. operand
  end
  return number.ratio(weight, scalar) .. " * " .. operand
end

--- The product of two operands of the state's type, in a form that vectorises.
---@param a string
---@param b string
---@param scalar Scalar
---@return string
function number.product(a, b, scalar)
  return (scalar == "complex" and "multiplied(%s, %s)" or "%s * %s"):format(a, b)
end

--- Joins terms, turning "+ -x" into "- x".
---@param terms string[]
---@return string
function number.sum(terms)
  local parts = { terms[1] or "0" }
  for k = 2, #terms do
    local negated = terms[k]:match("^%-(.*)")
    -- The ratio beside a coefficient loses its sign with it.
    parts[k] = negated and "- " .. negated:gsub("^(%S+ /%* )%-", "%1") or "+ " .. terms[k]
  end
  return table.concat(parts, " ")
end

--- `base + shift`, with no term of 0.
---@param base string an index or a pointer
---@param shift integer
---@return string
function number.shifted(base, shift)
  return number.sum({ base, shift ~= 0 and tostring(shift) or nil })
end

--- The sum as one operand.
---@param terms string[]
---@return string
function number.group(terms)
  return #terms > 1 and "(" .. number.sum(terms) .. ")" or number.sum(terms)
end

--- coefficients[1] + s * (coefficients[2] + s * (...)).
---@param coefficients string[]
---@param s string
---@return string
function number.horner(coefficients, s)
  local result = coefficients[#coefficients]
  for k = #coefficients - 1, 1, -1 do
    local inner = k == #coefficients - 1 and result or "(" .. result .. ")"
    result = ("%s + %s * %s"):format(coefficients[k], s, inner)
  end
  return result
end

return number

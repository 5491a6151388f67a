--- Integers of any size. One below 2^63 in size is always a plain Lua integer, so the common case
--- allocates nothing and `x == 0` is a valid test.
local natural = require("merkgen.exact.natural")

local integer = {}

---@class BigInteger
---@field sign integer 1 or -1
---@field limbs Natural

---@alias Integer integer|BigInteger

local math_type = math.type

---@param a Integer
---@return integer sign, Natural limbs
local function split(a)
  if math_type(a) then
    return a < 0 and -1 or 1, natural.from_integer(math.abs(a --[[@as integer]]))
  end
  return a.sign, a.limbs
end

---@param sign integer
---@param limbs Natural
---@return Integer
local function join(sign, limbs)
  local small = natural.to_integer(limbs)
  return small and sign * small or { sign = sign, limbs = limbs }
end

---@param value integer
---@return Integer
function integer.new(value)
  assert(math_type(value) == "integer", "an integer is needed")
  return value == math.mininteger and join(split(value)) or value
end

---@param a Integer
---@return integer sign -1, 0 or 1
function integer.sign(a)
  if math_type(a) then
    return a < 0 and -1 or a > 0 and 1 or 0
  end
  return a.sign
end

---@param a Integer
---@return Integer
function integer.negate(a)
  return math_type(a) and -a or { sign = -a.sign, limbs = a.limbs }
end

---@param a Integer
---@return Integer
function integer.abs(a)
  return integer.sign(a) < 0 and integer.negate(a) or a
end

---@param a Integer
---@param b Integer
---@return Integer
function integer.add(a, b)
  if math_type(a) and math_type(b) then
    local sum = a + b
    if (a ~ sum) & (b ~ sum) >= 0 and sum ~= math.mininteger then
      return sum
    end
  end
  local a_sign, a_limbs = split(a)
  local b_sign, b_limbs = split(b)
  local sign = natural.compare(a_limbs, b_limbs) < 0 and b_sign or a_sign
  return join(sign, natural.combine(sign * a_sign, a_limbs, sign * b_sign, b_limbs))
end

---@param a Integer
---@param b Integer
---@return Integer
function integer.subtract(a, b)
  return integer.add(a, integer.negate(b))
end

---@param a Integer
---@param b Integer
---@return integer sign of a - b
function integer.compare(a, b)
  return integer.sign(integer.subtract(a, b))
end

---@param a Integer
---@param b Integer
---@return Integer
function integer.multiply(a, b)
  if math_type(a) and math_type(b) then
    local estimate = (a + 0.0) * b
    if -9e18 < estimate and estimate < 9e18 then
      return a * b
    end
  elseif a == 0 or b == 0 then
    return 0
  end
  local a_sign, a_limbs = split(a)
  local b_sign, b_limbs = split(b)
  return join(a_sign * b_sign, natural.multiply(a_limbs, b_limbs))
end

--- Division that rounds down, as Lua's // and % do.
---@param a Integer
---@param b Integer positive
---@return Integer quotient, Integer remainder
function integer.divide(a, b)
  if math_type(a) and math_type(b) then
    return a // b, a % b
  elseif b == 1 then
    return a, 0
  end
  local sign, limbs = split(a)
  local quotient, rest = natural.divide(limbs, select(2, split(b)))
  if sign < 0 and #rest > 0 then
    return integer.add(join(-1, quotient), -1), integer.add(b, join(-1, rest))
  end
  return join(sign, quotient), join(1, rest)
end

---@param a Integer
---@param b Integer
---@return Integer divisor not negative
function integer.gcd(a, b)
  if a == 1 or b == 1 then
    return 1
  elseif math_type(a) and math_type(b) then
    while b ~= 0 do
      a, b = b, a % b
    end
    return a < 0 and -a or a
  end
  return join(1, natural.gcd(select(2, split(a)), select(2, split(b))))
end

---@param base Integer
---@param exponent integer not negative
---@return Integer
function integer.power(base, exponent)
  if exponent == 0 then
    return 1
  end
  local root = integer.power(base, exponent // 2)
  local square = integer.multiply(root, root)
  return exponent % 2 == 0 and square or integer.multiply(square, base)
end

---@param a Integer
---@return integer bits in the size of a
function integer.bit_length(a)
  return natural.bit_length(select(2, split(a)))
end

---@param digits string decimal digits only
---@return Integer
function integer.parse(digits)
  local value = 0 ---@type Integer
  for chunk in digits:gmatch("%d%d?%d?%d?%d?%d?%d?%d?%d?") do
    value = integer.add(integer.multiply(value, integer.power(10, #chunk)), tonumber(chunk, 10))
  end
  return value
end

---@param a Integer
---@return string
function integer.to_decimal(a)
  local sign, limbs = split(a)
  return (sign < 0 and "-" or "") .. natural.to_decimal(limbs)
end

return integer

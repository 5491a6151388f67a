--- Exact fractions, always in lowest terms. They take + - * / ^ < and <=, also with a Lua integer
--- on either side; == compares two fractions only.
local integer = require("merkgen.exact.integer")

local add, multiply, divide, gcd = integer.add, integer.multiply, integer.divide, integer.gcd

local rational = {}

---@class Rational
---@field num Integer
---@field den Integer positive
---@operator add(Rational|integer): Rational
---@operator sub(Rational|integer): Rational
---@operator mul(Rational|integer): Rational
---@operator div(Rational|integer): Rational
---@operator pow(integer): Rational
---@operator unm: Rational
local Rational = {}
Rational.__index = Rational

--- Beyond this, `parse` would work for long on a few characters.
local LARGEST_DECIMAL_EXPONENT = 9999

---@param num Integer
---@param den Integer positive, with no factor of num
---@return Rational
local function make(num, den)
  return setmetatable({ num = num, den = den }, Rational)
end

---@param value Rational|Integer
---@return Integer num, Integer den
local function parts(value)
  if type(value) == "number" then
    return integer.new(value), 1
  end
  return value.num or value, value.den or 1
end

---@param num Integer
---@param den Integer? 1 if absent
---@return Rational
function rational.new(num, den)
  return make(parts(num)) / (den or 1)
end

--- Reads "-3/16", "2", "0.125" or "1e-21".
---@param text string
---@return Rational? value nil for any other text, and for a zero denominator
function rational.parse(text)
  local sign, body = text:match("^([+-]?)(.*)$")
  local value
  local num, den = body:match("^(%d+)/(0*[1-9]%d*)$")
  if num then
    value = rational.new(integer.parse(num), integer.parse(den))
  else
    local mantissa, suffix = body:match("^([%d.]*)(.*)$")
    local whole, fraction = mantissa:match("^(%d*)%.?(%d*)$")
    local exponent = tonumber(suffix == "" and "0" or suffix:match("^[eE]([+-]?%d+)$") or "")
    local in_range = exponent and math.abs(exponent + 0.0) <= LARGEST_DECIMAL_EXPONENT
    if not (whole and mantissa:find("%d") and in_range) then
      return nil
    end
    value = make(integer.parse(whole .. fraction), 1) * make(10, 1) ^ (exponent - #fraction)
  end
  return sign == "-" and -value or value
end

--- Fractions over their least common denominator. Long sums are much cheaper in this form.
---@param values Rational[]
---@return Integer[] numerators, Integer denominator
function rational.over_common_denominator(values)
  local numerators, common = {}, 1
  for _, value in ipairs(values) do
    common = multiply(common, (divide(value.den, gcd(common, value.den))))
  end
  for i, value in ipairs(values) do
    numerators[i] = multiply(value.num, (divide(common, value.den)))
  end
  return numerators, common
end

-- Sums and products cancel before they multiply, which keeps the integers small (Knuth, 4.5.1).
function Rational.__add(x, y)
  local a, b = parts(x)
  local c, d = parts(y)
  local common = gcd(b, d)
  b = divide(b, common)
  local num = add(multiply(a, (divide(d, common))), multiply(c, b))
  common = gcd(num, common)
  return make(divide(num, common), multiply(b, (divide(d, common))))
end

function Rational.__mul(x, y)
  local a, b = parts(x)
  local c, d = parts(y)
  local ad, cb = gcd(a, d), gcd(c, b)
  return make(multiply(divide(a, ad), (divide(c, cb))), multiply(divide(b, cb), (divide(d, ad))))
end

function Rational.__unm(x)
  local num, den = parts(x)
  return make(integer.negate(num), den)
end

function Rational.__sub(x, y)
  return x + Rational.__unm(y)
end

function Rational.__div(x, y)
  local num, den = parts(y)
  assert(num ~= 0, "division by zero")
  return x * make(multiply(den, integer.sign(num)), integer.abs(num))
end

function Rational.__pow(x, exponent)
  if exponent < 0 then
    return (1 / x) ^ -exponent
  end
  return make(integer.power(x.num, exponent), integer.power(x.den, exponent))
end

---@param x Rational|integer
---@param y Rational|integer
---@return integer sign of x - y
local function compare(x, y)
  local a, b = parts(x)
  local c, d = parts(y)
  return integer.compare(multiply(a, d), multiply(c, b))
end

function Rational.__eq(x, y)
  return getmetatable(x) == getmetatable(y) and compare(x, y) == 0
end

function Rational.__lt(x, y)
  return compare(x, y) < 0
end

function Rational.__le(x, y)
  return compare(x, y) <= 0
end

function Rational:__tostring()
  local num = integer.to_decimal(self.num)
  return self.den == 1 and num or num .. "/" .. integer.to_decimal(self.den)
end

---@return boolean
function Rational:is_zero()
  return self.num == 0
end

---@return integer sign -1, 0 or 1
function Rational:sign()
  return integer.sign(self.num)
end

---@return Rational
function Rational:abs()
  return make(integer.abs(self.num), self.den)
end

---@param value Integer
---@return integer
local function small(value)
  return math.tointeger(value) or error("the result does not fit a Lua integer")
end

---@return integer
function Rational:floor()
  return small((divide(self.num, self.den)))
end

---@return integer
function Rational:ceil()
  return -(-self):floor()
end

---@return integer? denominator nil if it does not fit a Lua integer
function Rational:denominator()
  return math.tointeger(self.den)
end

---@return integer? value nil unless it is whole and fits a Lua integer
function Rational:to_integer()
  return self.den == 1 and math.tointeger(self.num) or nil
end

---@return integer bits in the longer of numerator and denominator
function Rational:bit_length()
  return math.max(integer.bit_length(self.num), integer.bit_length(self.den))
end

--- The nearest number of an IEEE binary format, with ties to even.
---@param x Rational
---@param precision integer bits in the significand
---@param max_exponent integer
---@return number
local function round_to_binary(x, precision, max_exponent)
  local size, two = x:abs(), make(2, 1)
  local exponent = integer.bit_length(x.num) - integer.bit_length(x.den)
  if size < two ^ exponent then
    exponent = exponent - 1
  end
  local last_place = math.max(exponent, 1 - max_exponent) - (precision - 1)
  local scaled = size / two ^ last_place
  local significand = scaled:floor()
  local excess = compare(2 * (scaled - significand), 1)
  if excess > 0 or excess == 0 and significand % 2 == 1 then
    significand = significand + 1
  end
  local rounded = significand * 2.0 ^ last_place
  return x:sign() * (rounded < 2.0 ^ (max_exponent + 1) and rounded or math.huge)
end

---@return number double correctly rounded
function Rational:to_number()
  local num, den = math.tointeger(self.num), math.tointeger(self.den)
  if num and den and math.abs(num) <= 1 << 53 and den <= 1 << 53 then
    return num / den
  end
  return round_to_binary(self, 53, 1023)
end

---@return number binary32 correctly rounded, which rounding `to_number` again would not be
function Rational:to_single()
  return round_to_binary(self, 24, 127)
end

--- The closest fractions on either side with a denominator of at most `limit`: the last convergent
--- of the continued fraction that fits, and the last semiconvergent after it.
---@param limit integer at least 1
---@return integer[] below, integer[] above each { numerator, denominator }
function Rational:neighbours(limit)
  local older, newer = { 1, 0 }, { self:floor(), 1 }
  local rest = self - newer[1]
  while not rest:is_zero() do
    rest = 1 / rest
    local room = (limit - older[2]) // newer[2]
    local last = rest >= room + 1
    local term = last and room or rest:floor()
    older, newer = newer, { older[1] + term * newer[1], older[2] + term * newer[2] }
    if last then
      if make(older[1], older[2]) < self then
        return older, newer
      end
      return newer, older
    end
    rest = rest - term
  end
  return newer, { newer[1], newer[2] }
end

rational.ZERO = make(0, 1)
rational.ONE = make(1, 1)

return rational

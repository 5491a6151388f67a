--- Natural numbers of any size, as arrays of 30-bit limbs: least significant first, with no
--- leading zeros. The algorithms are those of Knuth, TAOCP volume 2, sections 4.3.1 and 4.5.2.
local natural = {}

---@alias Natural integer[]

--- A product of two limbs, with carries, fits a Lua integer.
local BITS <const> = 30
local BASE <const> = 1 << BITS
local MASK <const> = BASE - 1

---@param a integer[]
---@return Natural
local function trim(a)
  for i = #a, 1, -1 do
    if a[i] ~= 0 then
      break
    end
    a[i] = nil
  end
  return a
end

---@param value integer read as unsigned
---@return Natural
function natural.from_integer(value)
  return trim({ value & MASK, value >> BITS & MASK, value >> 2 * BITS })
end

---@param a Natural
---@return integer? value nil if it does not fit
function natural.to_integer(a)
  if #a < 3 or #a == 3 and a[3] < 1 << 63 - 2 * BITS then
    return (a[1] or 0) | (a[2] or 0) << BITS | (a[3] or 0) << 2 * BITS
  end
  return nil
end

---@param a Natural
---@return integer
function natural.bit_length(a)
  local bits, top = math.max(#a - 1, 0) * BITS, a[#a] or 0
  while top > 0 do
    bits, top = bits + 1, top >> 1
  end
  return bits
end

---@param a Natural
---@param b Natural
---@return integer difference with the sign of a - b
function natural.compare(a, b)
  if #a ~= #b then
    return #a - #b
  end
  for i = #a, 1, -1 do
    if a[i] ~= b[i] then
      return a[i] - b[i]
    end
  end
  return 0
end

--- x a + y b, which must not be negative.
---@param x integer at most 2^31 in size, as is y
---@param a Natural
---@param y integer
---@param b Natural
---@return Natural
function natural.combine(x, a, y, b)
  local sum, carry = {}, 0
  for i = 1, math.max(#a, #b) + 2 do
    carry = carry + x * (a[i] or 0) + y * (b[i] or 0)
    sum[i] = carry & MASK
    carry = carry // BASE
  end
  return trim(sum)
end

---@param a Natural
---@param b Natural
---@return Natural
function natural.multiply(a, b)
  if #a > #b then
    a, b = b, a
  end
  local product, length = {}, #b
  for i = 0, #a - 1 do
    local limb, carry = a[i + 1], 0
    for j = 1, length do
      carry = carry + limb * b[j] + (product[i + j] or 0)
      product[i + j] = carry & MASK
      carry = carry >> BITS
    end
    product[i + length + 1] = carry
  end
  return trim(product)
end

---@param a Natural
---@param limb integer
---@return Natural quotient, integer remainder
local function divide_by_limb(a, limb)
  local quotient, rest = table.move(a, 1, #a, 1, {}), 0
  for i = #a, 1, -1 do
    rest = rest << BITS | a[i]
    quotient[i], rest = rest // limb, rest % limb
  end
  return trim(quotient), rest
end

--- Adds factor * v to the limbs of u above `offset`.
---@param u integer[]
---@param offset integer
---@param factor integer
---@param v Natural
---@return integer top the highest limb touched, negative if the sum is
local function add_multiple(u, offset, factor, v)
  local carry = 0
  for i = 1, #v do
    carry = carry + u[offset + i] + factor * v[i]
    u[offset + i] = carry & MASK
    carry = carry // BASE
  end
  local top = offset + #v + 1
  u[top] = u[top] + carry
  return u[top]
end

---@param a Natural
---@param b Natural not zero
---@return Natural quotient, Natural remainder
function natural.divide(a, b)
  if #a < #b then
    return {}, a
  elseif #b == 1 then
    local quotient, rest = divide_by_limb(a, b[1])
    return quotient, natural.from_integer(rest)
  end
  -- With a large top limb in the divisor, each guess is at most 2 too high.
  local scale = BASE // (b[#b] + 1)
  local u, v = natural.multiply(a, { scale }), natural.multiply(b, { scale })
  u[#a + 1] = u[#a + 1] or 0
  local quotient, length = table.move(a, #b, #a, 1, {}), #v
  for j = #a - length, 0, -1 do
    local guess = math.min((u[j + length + 1] << BITS | u[j + length]) // v[length], MASK)
    local top = add_multiple(u, j, -guess, v)
    while top < 0 do
      guess, top = guess - 1, add_multiple(u, j, 1, v)
    end
    quotient[j + 1] = guess
  end
  return trim(quotient), (divide_by_limb(trim(u), scale))
end

--- Lehmer's algorithm: runs Euclid's on the two leading limbs for as long as they decide the
--- quotients, then applies all those steps to the whole numbers at once.
---@param a Natural
---@param b Natural
---@return Natural
function natural.gcd(a, b)
  if natural.compare(a, b) < 0 then
    a, b = b, a
  end
  while #b > 0 do
    local top = math.max(#a, 2)
    local x = (a[top] or 0) << BITS | a[top - 1]
    local y = (b[top] or 0) << BITS | (b[top - 1] or 0)
    local xa, xb, ya, yb = 1, 0, 0, 1
    while y + ya > 0 and y + yb > 0 do
      local q = (x + xa) // (y + ya)
      if q ~= (x + xb) // (y + yb) or math.abs(xb - q * yb) > BASE then
        break
      end
      x, xa, xb, y, ya, yb = y, ya, yb, x - q * y, xa - q * ya, xb - q * yb
    end
    if xb == 0 then
      a, b = b, select(2, natural.divide(a, b))
    else
      a, b = natural.combine(xa, a, xb, b), natural.combine(ya, a, yb, b)
    end
  end
  return a
end

---@param a Natural
---@return string
function natural.to_decimal(a)
  local text = ""
  while #a > 1 do
    local rest
    a, rest = divide_by_limb(a, 1000000000)
    text = ("%09d"):format(rest) .. text
  end
  return (a[1] or 0) .. text
end

return natural

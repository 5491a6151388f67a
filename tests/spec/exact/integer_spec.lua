local integer = require("merkgen.exact.integer")

local add, multiply, decimal = integer.add, integer.multiply, integer.to_decimal

-- Limbs that are all zeros or all ones find the faults in carries and in long division.
local function random_integer()
  local value = 0
  for _ = 1, math.random(0, 9) do
    local limbs = { 0, 1, 1 << 29, (1 << 30) - 1, math.random(0, (1 << 30) - 1) }
    value = add(multiply(value, 1 << 30), limbs[math.random(#limbs)])
  end
  return math.random(2) == 1 and value or integer.negate(value)
end

local function euclid(a, b)
  a, b = integer.abs(a), integer.abs(b)
  while b ~= 0 do
    a, b = b, select(2, integer.divide(a, b))
  end
  return a
end

describe("integers of any size", function()
  it("give known values", function()
    local factorial = 1
    for factor = 2, 30 do
      factorial = multiply(factorial, factor)
    end
    assert.equal("265252859812191058636308480000000", decimal(factorial))
    local power = "1606938044258990275541962092341162602522202993782792835301376"
    assert.equal(power, decimal(integer.power(2, 200)))
    assert.equal(201, integer.bit_length(integer.parse(power)))
    local quotient, rest =
      integer.divide(add(integer.power(10, 40), 7), add(integer.power(2, 64), 1))
    assert.equal("542101086242752216974", decimal(quotient))
    assert.equal(6254214813763453049, rest)
  end)

  it("cross the edge of Lua's integers both ways", function()
    local above = add(math.maxinteger, 1)
    assert.equal("9223372036854775808", decimal(above))
    assert.equal(math.maxinteger, add(above, -1))
    assert.same(integer.negate(above), integer.new(math.mininteger))
    assert.same(integer.negate(above), add(-math.maxinteger, -1))
    assert.same(above, multiply(1 << 31, 1 << 32))
    assert.equal(9223372030926249001, multiply(3037000499, 3037000499))
  end)

  it("obey the laws of a ring with division", function()
    math.randomseed(1)
    for _ = 1, 1000 do
      local a, b, c = random_integer(), random_integer(), random_integer()
      assert.same(add(multiply(a, c), multiply(b, c)), multiply(add(a, b), c))
      assert.same(a, integer.subtract(add(a, b), b))
      assert.same(integer.abs(a), integer.parse(decimal(integer.abs(a))))
      local divisor = add(integer.abs(b), 1)
      local quotient, rest = integer.divide(a, divisor)
      assert.same(a, add(multiply(quotient, divisor), rest))
      assert.is_true(integer.sign(rest) >= 0 and integer.compare(rest, divisor) < 0)
      assert.same(
        multiply(euclid(a, b), integer.abs(c)),
        integer.gcd(multiply(a, c), multiply(b, c))
      )
    end
  end)
end)

local rational = require("merkgen.exact.rational")

local new, parse = rational.new, rational.parse
local TWO = new(2)

describe("fractions", function()
  it("stay in lowest terms, also mixed with integers", function()
    assert.equal("-3/16", tostring(new(6, -32)))
    assert.equal("2", tostring(new(1, 2) + new(3, 2)))
    assert.equal("0", tostring(new(1, 6) - new(1, 6)))
    assert.equal(rational.ZERO, new(5, 7) * 0)
    assert.equal("-27/8", tostring(new(-2, 3) ^ -3))
    assert.equal("7/2", tostring(1 + 2 / new(4, 5)))
    assert.is_true(new(1, 3) < new(1, 2) and new(1, 2) <= 1 and 0 < new(1, 9))
    assert.has_error(function()
      return rational.ONE / 0
    end)
    assert.has_error(function()
      return rational.ONE * 0.5
    end)
  end)

  it("sum the harmonic series", function()
    local sum = rational.ZERO
    for k = 1, 50 do
      sum = sum + new(1, k)
    end
    assert.equal("13943237577224054960759/3099044504245996706400", tostring(sum))
    assert.is_nil(sum:denominator())
  end)

  it("parse ratios and decimals, and nothing else", function()
    assert.equal(new(-3, 16), parse("-3/16"))
    assert.equal(new(1, 8), parse(".125"))
    assert.equal(new(1500), parse("+1.5E3"))
    assert.equal(new(10) ^ -21, parse("1e-21"))
    for _, bad in ipairs({ "", ".", "1/0", "1.2.3", "1e", "e5", "0x10", "1/2/3", "1e99999" }) do
      assert.is_nil(parse(bad), bad)
    end
  end)

  it("round down and up", function()
    assert.same({ -3, -2 }, { new(-5, 2):floor(), new(-5, 2):ceil() })
    assert.same({ 7, 7 }, { new(7):floor(), new(7):ceil() })
    assert.equal(8, (7 + parse("1e-40")):ceil())
  end)

  it("round to the double that strtod gives", function()
    math.randomseed(2)
    for _ = 1, 200 do
      local decimal = ("%d.%de%d"):format(
        math.random(0),
        math.random(1 << 62),
        math.random(-345, 295)
      )
      assert.equal(tonumber(decimal), parse(decimal):to_number(), decimal)
    end
  end)

  it("break ties to even, and round only once", function()
    assert.equal(1.0, (1 + TWO ^ -53):to_number())
    assert.equal(1 + 2 ^ -51, (1 + 3 * TWO ^ -53):to_number())
    assert.equal(1 + 2 ^ -52, (1 + TWO ^ -53 + TWO ^ -200):to_number())
    assert.equal(0x1.555556p-2, new(1, 3):to_single())
    assert.equal(1.0, (1 + TWO ^ -24):to_single())
    assert.equal(1 + 2 ^ -23, (1 + TWO ^ -24 + TWO ^ -80):to_single())
    assert.equal(2 ^ -149, (3 * TWO ^ -151):to_single())
    assert.equal(-math.huge, (-TWO ^ 128):to_single())
    assert.equal(0.0, rational.ZERO:to_single())
  end)

  it("find the neighbours that a search finds", function()
    math.randomseed(3)
    for _ = 1, 200 do
      local x, limit = new(math.random(-300, 300), math.random(90)), math.random(40)
      local below, above = new(x:floor()), new(x:ceil())
      for d = 2, limit do
        below = math.max(below, new((x * d):floor(), d))
        above = math.min(above, new((x * d):ceil(), d))
      end
      local found_below, found_above = x:neighbours(limit)
      assert.same({ below.num, below.den }, found_below)
      assert.same({ above.num, above.den }, found_above)
    end
    local pi = parse("3.14159265358979323846264338327950288")
    assert.same({ { 333, 106 }, { 355, 113 } }, { pi:neighbours(113) })
    assert.same({ { 1, 2 }, { 500, 999 } }, { (new(1, 2) + parse("1e-40")):neighbours(1000) })
  end)
end)

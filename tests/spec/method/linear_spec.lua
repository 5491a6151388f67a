local linear = require("merkgen.method.linear")
local method = require("merkgen.method")
local tablex = require("pl.tablex")
local worse = require("support.worse")

local load = method.load_tableau

local function as_text(rows)
  return tablex.imap(function(row)
    return table.concat(tablex.imap(tostring, row), " ")
  end, rows)
end

describe("a tableau on the linear problem", function()
  it("loses the stages that only its embedding needs", function()
    assert.equal(6, #linear.live(load("dormand_prince5")).b)
    assert.equal(6, #linear.live(load("cash_karp5")).b)
    local verner = load("verner6")
    local live = linear.live(verner)
    assert.same({ "0 1/6 4/15 2/3 5/6 1/15 1" }, as_text({ live.c }))
    assert.same(linear.moments(verner, 3), linear.moments(live, 3))
  end)

  it("has the moments b A^j c^e", function()
    local expected = { "1 1/2 1/3", "1/2 1/6 1/12", "1/6 1/24 1/48", "1/24 0 0" }
    assert.same(expected, as_text(linear.moments(load("rk4"), 2)))
    -- Hairer and Wanner, Solving ODEs II, section IV.2: R ends with z^6 / 600.
    local dormand_prince = { "1", "1/2", "1/6", "1/24", "1/120", "1/600" }
    assert.same(dormand_prince, as_text(linear.moments(load("dormand_prince5"), 0)))
  end)

  it("has limits that match closed forms, rounded to the safe side", function()
    -- |1 + iy| = 1.001 at y = 0.04473.
    assert.same(
      { real = 1.8, imaginary = 0.0402, error_constant = 0.5 },
      linear.limits(load("euler"))
    )
    -- The real intervals are 2.5127 and 2.7853 long; erk33 is stable up to i sqrt(3).
    local erk33, rk4 = linear.limits(load("erk33")), linear.limits(load("rk4"))
    assert.same({ real = 2.26, imaginary = 1.56, error_constant = 0.0417 }, erk33)
    assert.same({ 2.5, 0.00834 }, { rk4.real, rk4.error_constant })
  end)

  it("keeps the error constant from zero where the order is understated", function()
    local understated = load("rk4")
    understated.order = 3
    assert.equal(0.000417, linear.limits(understated).error_constant)
  end)

  for _, name in ipairs(method.shipped().tableaux) do
    it(name .. " is stable everywhere within its limits", function()
      local tableau = load(name)
      local limits, rows, largest = linear.limits(tableau), linear.moments(tableau, 0), 0
      for i = 0, 40 do
        for j = 0, 40 do
          local x, y = -limits.real * i / 40, limits.imaginary * j / 40
          local re, im = 0, 0
          for k = #rows, 1, -1 do
            re = re + rows[k][1]:to_number()
            re, im = re * x - im * y, re * y + im * x
          end
          if x * x + y * y <= limits.real ^ 2 then
            largest = worse(largest, math.sqrt((1 + re) ^ 2 + im ^ 2))
          end
        end
      end
      assert.is_true(largest >= 1 and largest <= 1.001)
    end)
  end
end)

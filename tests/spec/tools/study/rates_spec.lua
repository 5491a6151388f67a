local rates = require("merkgen.tools.study.rates")

describe("a fitted rate", function()
  it("is the slope of the least-squares line", function()
    -- In base 2 the points are (0, 0), (-1, -2), (-2, -5) and (-3, -9).
    local trials = {}
    for k, exponent in ipairs({ 0, -2, -5, -9 }) do
      trials[k] = { step = 2 ^ (1 - k), error = 2 ^ exponent }
    end
    assert.near(3, rates.fit(trials), 1e-14)
    assert.is_nil(rates.fit({ trials[1] }))
  end)
end)

describe("the rule for a fit", function()
  local function objection(error, before, uncertainty)
    local reference = { size = 100, epsilon = 1e-16, uncertainty = uncertainty or 0 }
    return rates.objection(reference, { error = error, steps = 10000 }, { error = before })
  end

  it("leaves out errors under ten times round-off, or the reference's uncertainty", function()
    assert.is_nil(objection(1.1e-11, 1))
    assert.equal("floor", objection(0.9e-11, 1))
    assert.equal("floor", objection(0.9e-7, 1, 1e-8))
  end)

  it("leaves out an error that has stalled, but only near the floor", function()
    assert.equal("floor", objection(9e-10, 1e-9))
    assert.is_nil(objection(9e-9, 1e-8))
  end)

  it("leaves out runs that failed or diverged", function()
    assert.equal("diverged", objection(math.huge, 1))
    assert.equal("diverged", objection(11, 100))
  end)

  it("leaves out what lies within ten times a level where the errors rest", function()
    local function late_count(...)
      local trials = {}
      for k, error in ipairs({ ... }) do
        trials[k] = { step = 2 ^ -k, error = error, steps = 10 << k }
      end
      return rates.late_count({ size = 0.7, epsilon = 2e-16, uncertainty = 0 }, trials)
    end
    -- Orders 4, 5 and 6 on the parabolic problem of Hochbruck and Ostermann.
    assert.equal(3, late_count(1.5e-8, 1e-9, 6.7e-11, 4e-12, 2.7e-13, 1.2e-13, 1.3e-13))
    assert.equal(3, late_count(3e-10, 9.6e-12, 4.3e-13, 1.4e-13, 1.3e-13))
    assert.equal(3, late_count(6.8e-13, 1.2e-13, 1.3e-13))
    assert.equal(2, late_count(1e-5, 1e-6, 1e-7, 2e-9, 3e-9))
    assert.equal(0, late_count(1e-8, 5e-9, 2.6e-9, 1.3e-9))
    assert.equal(0, late_count(1e-2, 1e-3, 1e-3))
  end)

  it("leaves out a slow start, but not a slow end", function()
    local trials = {}
    for k, exponent in ipairs({ 0, 1, 0, -3, -7, -11, -15, -16 }) do
      trials[k] = { step = 2 ^ -k, error = 2 ^ exponent }
    end
    assert.equal(2, rates.early_count(trials))
    assert.equal(0, rates.early_count({}))
  end)
end)

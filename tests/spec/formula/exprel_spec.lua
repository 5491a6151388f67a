local differentiate = require("merkgen.formula.differentiate")
local evaluate = require("merkgen.formula.evaluate")
local exprel = require("merkgen.formula.exprel")
local formulas = require("support.formulas")

describe("exprel", function()
  it("and its slope match their series on both sides of the change of form", function()
    local f = exprel.of(formulas.NAMES.u)
    local slope = differentiate.by(formulas.NAMES.u, error)(f)
    for _, x in ipairs({ 0, 1e-300, -1e-9, 0.0624, -0.0624, 0.0626, -0.0626, 1, -1 }) do
      local value, rate, term = 0, 0, 1
      for k = 0, 30 do -- term is x^k / (k + 1)!
        value, rate, term = value + term, rate + term * (k + 1) / (k + 2), term * x / (k + 2)
      end
      assert.near(value, evaluate.value(f, { u = x }), 1e-15 * value)
      assert.near(rate, evaluate.value(slope, { u = x }), 3e-14)
    end
  end)

  -- Each has its limit at u = -40, where a = 40 and b = 10.
  for source, limit in pairs({
    ["0.1 * (u + 40) / (1 - exp(-(u + 40) / 10))"] = 1,
    ["(-u - 40) / (exp(-0.1 * u - 4) - 1) * 0.01"] = 0.1,
    ["-(0.32 * u + 12.8) / (-1 + exp((-40 - u) / 4))"] = 1.28,
    ["3 * (u + a) / (-exp((u + a) / b) + 1)"] = -30,
    ["(u + a) * (2 - exp(u / 40 + 1)) / expm1(2 * b * (a + u) / a)"] = 2,
    ["(1 - exp(-b * (u + a))) / (u + a)"] = 10,
    ["(u + 40)^2 + (u + 40) * (1 / (exp(u + 40) - 1))"] = 1,
  }) do
    it("is found in " .. source, function()
      local f = formulas.tree(source)
      local found = exprel.finder()(f)
      assert.near(limit, evaluate.value(found, { u = -40, a = 40, b = 10 }), 1e-14)
      local beside = { u = -33, a = 40, b = 10 }
      assert.near(evaluate.value(f, beside), evaluate.value(found, beside), 1e-13)
    end)
  end

  it("leaves a true pole, and any other formula, as it is", function()
    for _, source in ipairs({ "(u + 1) / (1 - exp(u + 4))", "u / (1 + exp(u))", "a / expm1(u)" }) do
      assert.equal(formulas.tree(source), exprel.finder()(formulas.tree(source)))
    end
  end)
end)

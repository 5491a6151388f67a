-- ExpRK formulas, as Luan, Chinomona and Reynolds (2020) print them, turned into forcings.
local method = require("merkgen.method")
local methods = require("support.methods")
local utils = require("pl.utils")

local EXPRK4S6 = assert(utils.readfile("examples/methods/exprk4s6.lua"))

-- With merk5's nodes and its alpha, beta and gamma.
local EXPRK5S10 = methods.source("merk5"):match("^(.*)  groups = ")
  .. [=[
  groups = {
    { stages = { 2 } },
    { stages = { 3, 4 }, exprk = "phi(2, c) * c^2 / c2 * D2" },
    { stages = { 5, 6, 7 }, exprk = [[
        phi(2, c) * c^2 * (alpha3 * D3 + alpha4 * D4)
      + phi(3, c) * c^3 * (beta3 * D3 - beta4 * D4)]] },
    { stages = { 8, 9, 10 }, exprk = [[
        phi(2, c) * c^2 * (alpha5 * D5 + alpha6 * D6 + alpha7 * D7)
      - phi(3, c) * c^3 * (beta5 * D5 + beta6 * D6 + beta7 * D7)
      + phi(4, c) * c^4 * (gamma5 * D5 + gamma6 * D6 + gamma7 * D7)]] },
  },
  final = { exprk = [[
      phi(2, 1) * (alpha8 * D8 + alpha9 * D9 + alpha10 * D10)
    - phi(3, 1) * (beta8 * D8 + beta9 * D9 + beta10 * D10)
    + phi(4, 1) * (gamma8 * D8 + gamma9 * D9 + gamma10 * D10)]] },
}]=]

-- Hochbruck and Ostermann (2005), with a52 as the MERK paper quotes it.
local FIVE_STAGES = [[
return {
  name = "five_stages", order = 4,
  nodes = { c2 = "1/2", c3 = "1/2", c4 = 1, c5 = "1/2" },
  define = { a52 = "phi(2, c5) / 2 - phi(3, c4) + phi(2, c4) / 4 - phi(3, c5) / 2" },
  groups = {
    { stages = { 2 } },
    { stages = { 3 }, exprk = "phi(2, c3) * D2" },
    { stages = { 4 }, exprk = "phi(2, c4) * (D2 + D3)" },
    { stages = { 5 }, exprk = "a52 * (D2 + D3) + (phi(2, c5) / 4 - a52) * D4" },
  },
  final = { exprk = "(4 * phi(3) - phi(2)) * D4 + (4 * phi(2) - 8 * phi(3)) * D5" },
}]]

local STAGES_3_AND_4 = '"phi(2, c) * c^2 / c2 * D2"'

describe("exprk formulas", function()
  it("give merk4 from expRK4s6", function()
    assert.same(method.load("merk4").groups, methods.load(EXPRK4S6).groups)
  end)

  it("give merk5 from expRK5s10", function()
    assert.same(method.load("merk5").groups, methods.load(EXPRK5S10).groups)
  end)

  it("may be given stage by stage", function()
    local each = '{ [3] = "phi(2, c3) / 2 * D2", [4] = "2/9 * phi(2, 1/3) * D2" }'
    local source = methods.edit(EXPRK4S6, STAGES_3_AND_4, each)
    assert.same(method.load("merk4").groups, methods.load(source).groups)
  end)

  it("are refused where phi is at another stage's node", function()
    assert.matches(
      "9: in groups[4].exprk, the term phi(3, c4) * D2 takes phi at 1, but stage 5 is at 1/2",
      methods.refusal(FIVE_STAGES),
      1,
      true
    )
  end)

  for formula, message in pairs({
    ['"phi(2, c) / 2 * D2"'] = "their forcings differ: N + 2 s D2, and N + 9/2 s D2",
    ['{ [3] = "phi(2, c) / 2 * D2" }'] = 'one for each stage: { [3] = "...", [4] = "..." }',
    ['"phi(2, c3) * c^2 / c2 * D2"'] = "but stage 4 is at 1/3",
    ['"c^2 / c2 * D2"'] = "a term in D2 has no phi",
    ['"phi(2, c)"'] = "the term phi(2, c) has no D",
    ['"phi(1, c) * N"'] = "N belongs in a forcing only",
    ['"phi(0, c) * D2"'] = "a whole k from 1",
    ['"phi(1, c) * phi(2, c) * D2"'] = "a term takes one phi",
    ['"phi(2, c) * c^2 * D5"'] = "D5 is used before it is known: stage 5 is in group 3",
  }) do
    it("are refused as " .. formula, function()
      assert.matches(
        message,
        methods.refusal(methods.edit(EXPRK4S6, STAGES_3_AND_4, formula)),
        1,
        true
      )
    end)
  end
end)

describe("the paper's misprints", function()
  it("of beta3 for beta4 are refused", function()
    for _, source in ipairs({ methods.source("merk5"), EXPRK5S10 }) do
      local misprinted = methods.edit(source, "beta4 * D4", "beta3 * D4")
      assert.matches("merk5 has order 3, not 5", methods.refusal(misprinted), 1, true)
    end
  end)

  it("of signs in the phi_3 term are refused", function()
    local misprinted = methods.edit(
      EXPRK5S10,
      "- phi(3, c) * c^3 * (beta5 * D5 + beta6 * D6 + beta7 * D7)",
      "+ phi(3, c) * c^3 * (beta5 * D5 - beta6 * D6 - beta7 * D7)"
    )
    assert.matches("merk5 has order 2, not 5", methods.refusal(misprinted), 1, true)
  end)
end)

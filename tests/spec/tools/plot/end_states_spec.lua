local end_states = require("merkgen.tools.plot.end_states")

local PROBLEM = { name = "p", initial = { 0 }, time = { 0, 1 } }

local function member_number(member)
  return member
end

describe("the plot of a sweep", function()
  it("is a curve over rising values, in decades for equal ratios", function()
    local axes = { { name = "k", from = 100, to = 1, count = 3, is_logarithmic = true } }
    local panel = end_states.figure(PROBLEM, axes, { "u" }, member_number, 0).panels[1]
    assert.equal("log10(k)", panel.x)
    assert.same({ { 0, 3 }, { 1, 2 }, { 2, 1 } }, panel.series[1].points)
  end)

  it("is a map with the first parameter across, and says how many members are missing", function()
    local axes =
      { { name = "a", from = 0, to = 1, count = 2 }, { name = "b", from = 7, to = 5, count = 3 } }
    local figure = end_states.figure(PROBLEM, axes, { "u" }, member_number, 2)
    local map = { rows = { { 3, 6 }, { 2, 5 }, { 1, 4 } }, x = { 0, 1 }, y = { 5, 7 }, label = "u" }
    assert.same({ { x = "a", y = "b", map = map } }, figure.panels)
    assert.matches("2 failed", figure.title)
  end)
end)

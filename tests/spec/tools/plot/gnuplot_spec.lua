local gnuplot = require("merkgen.tools.plot.gnuplot")

describe("gnuplot", function()
  it("shows users' text as it is", function()
    for _, words in ipairs({
      "a_b^2 {x}",
      "`echo no`",
      'it\'s "q" @m \\n \\101',
      "é %s $1",
      'y\'1 "2"',
    }) do
      local series = { { title = "key " .. words, points = { { 0, 1 }, { 1, 2 } } } }
      local panel = { title = "panel " .. words, x = "x " .. words, y = "y", series = series }
      local picture = gnuplot.draw({ title = "top " .. words, panels = { panel } }, "svg")
      for _, place in ipairs({ "key", "panel", "x", "top" }) do
        assert.matches((">%s %s<"):format(place, words), picture, 1, true)
      end
    end
  end)

  it("draws a panel with no points, and a map that is flat", function()
    local map = { rows = { { 1, 1 }, { 1, 1 } }, x = { 0, 1 }, y = { 1, 0 }, label = "flat" }
    local empty = { x = "none", y = "y", logarithmic = true, series = { { points = {} } } }
    local picture = gnuplot.draw({ panels = { empty, { x = "x", y = "y", map = map } } }, "svg")
    assert.matches(">none<.*>flat<.*</svg>", picture)
  end)
end)

describe("the colours of a map", function()
  it("diverge from white at 0 only if both signs count", function()
    assert.matches("#f7f7f7.*cbrange %[%-4%.0*e%+00:4%.0*e%+00%]", gnuplot.scale({ -1, 4 }, true))
    assert.not_matches("#f7f7f7", gnuplot.scale({ -0.01, 4 }, true))
  end)
end)

local methods = require("support.methods")

-- luacheck: push no max string line length
local MERK4 = [[
return {
  name = "merk4",
  order = 4,
  nodes = { c2 = "1/2", c3 = "1/2", c4 = "1/3", c5 = "5/6", c6 = "1/3" },
  define = {
    alpha3 = "c4 / (c3 * (c4 - c3))",  beta3 = "2 / (c3 * (c3 - c4))",
    alpha4 = "c3 / (c4 * (c3 - c4))",  beta4 = "2 / (c4 * (c3 - c4))",
  },
  groups = {
    { stages = { 2 } },
    { stages = { 3, 4 }, forcing = "N + s / c2 * D2" },
    { stages = { 5, 6 }, forcing = "N + s * (alpha3 * D3 + alpha4 * D4) + s^2 / 2 * (beta3 * D3 - beta4 * D4)" },
  },
  final = {},
}
]]
-- luacheck: pop

describe("a MERK method file", function()
  it("interpolates where it has no formula", function()
    local expected = {
      "N",
      "N + 2 s D2",
      "N + s (-4 D3 + 9 D4) + s^2 (12 D3 - 18 D4)",
      "N + s (-4/5 D5 + 5 D6) + s^2 (12/5 D5 - 6 D6)",
    }
    assert.same(expected, methods.forcings(methods.load(MERK4)))
    local bare = MERK4:gsub(', forcing = "[^"]*"', ""):gsub("final = {},", "")
    assert.same(expected, methods.forcings(methods.load(bare)))
  end)

  it("may have no groups, as the exponential Euler method has none", function()
    local euler = methods.load("return { name = 'm', order = 1, groups = {} }")
    assert.same({ "N" }, methods.forcings(euler))
    assert.is_nil(euler.embedded_order)
  end)

  for _, case in ipairs({
    { "order = 4", "ordre = 4", "3: unknown key 'ordre'; did you mean 'order'?" },
    { "order = 4", "order = 99", "3: order must be a whole number from 1 to the limit of 10" },
    { "order = 4", "order = 4, family = 'rk'", '3: family must be "merk", "merb" or "mis"' },
    { '"merk4"', '"a */ b"', "2: name must be a word" },
    { 'c2 = "1/2"', "c2 = 0", "4: c2 is 0, but a node must be above 0" },
    {
      'c2 = "1/2"',
      "c2 = 4.5",
      "4: c2 is 9/2, but a node must be above 0 and within the limit of 4",
    },
    { 'c2 = "1/2"', 'c2 = "1e-30"', "11: in groups[2].forcing, a coefficient passes the limit" },
    { 'c2 = "1/2"', '"1/2"', "4: '[1]' is no node" },
    { 'c2 = "1/2",', "", "4: c2 is missing" },
    { 'c2 = "1/2"', "c2 = 1, c7 = 1", "4: stage 7 has a node but is in no group" },
    {
      'c4 = "1/3"',
      'c4 = "1/2"',
      "6: in define.alpha3, it divides by (c4 - c3), which is zero when c4 = 1/2 and c3 = 1/2",
    },
    {
      'c6 = "1/3"',
      'c6 = "c5"',
      "14: in final, interpolation through D5 and D6 divides by zero, as c5 and c6 are both 5/6",
    },
    { "beta4 =", "N =", "7: 'N' cannot be defined" },
    {
      "alpha4 * D4",
      "alpah4 * D4",
      "12: in groups[3].forcing, 'alpah4' is not defined; did you mean 'alpha4'?",
    },
    { "{ 5, 6 }", "{ 5, 6, 7 }", "12: stage 7 has no node" },
    { "{ 5, 6 }", "{ 4, 5, 6 }", "12: stage 4 is already in group 2" },
    { "{ 2 }", "{}", "10: group 1 has no stages" },
    { "c2 * D2", "c2 * D3", "11: in groups[2].forcing, D3 is used before it is known" },
    { "c2 * D2", "c2 * D9", "D9 is used, but the method has no stage 9" },
    { "c2 * D2", "c2 * D2 * D2", "must be linear" },
    { "c2 * D2", "c2", "neither N nor a D" },
    { "c2 * D2", "D2", "divides by D2, which is not a number" },
    { "c2 * D2", "H * D2", "leave out the step" },
    { "c2 * D2", "c * D2", "belongs in an exprk formula only" },
    { "N + s /", "s /", "the terms in N come to 0" },
    { "N + s /", "N + s * N + s /", "the terms in N come to N + s N" },
    { "N + s /", "N + s^99 /", "the power of s passes the limit of 12" },
    { "final = {}", "final = { forcing = 'N', exprk = '0' }", "14: final has both" },
    { "final = {}", "final = { stages = { 7 } }", "14: unknown key 'stages' in final" },
  }) do
    it("is refused with " .. case[3], function()
      assert.matches(case[3], methods.refusal(methods.edit(MERK4, case[1], case[2])), 1, true)
    end)
  end
end)

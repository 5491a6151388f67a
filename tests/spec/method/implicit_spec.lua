local implicit = require("merkgen.method.implicit")
local laguerre = require("merkgen.method.laguerre")
local method = require("merkgen.method")
local problems = require("support.problems")
local rational = require("merkgen.exact.rational")

local function merb6s_with(text)
  local source = [[return { name = "m", family = "merb", order = 6, implicit = %s,
    nodes = { c2 = "1/2", c3 = "9/10", c4 = "1/4", c5 = "1/2", c6 = "3/4", c7 = "1" },
    groups = { { stages = { 2, 3 } }, { stages = { 4, 5, 6, 7 } } } }]]
  return problems.with_files({ ["m.lua"] = source:format(text) }, function(folder)
    return method.load(folder .. "/m.lua")
  end)
end

describe("implicit solves", function()
  -- Hairer and Wanner, Solving Ordinary Differential Equations II, table IV.6.4.
  for count, range in pairs({
    [3] = { "0.18042531", "2.18560010" },
    [4] = { "0.22364780", "0.57281606" },
    [5] = { "0.24799464", "0.67604239" },
    [6] = { "0.18391465", "0.33414237" },
    [7] = { "0.20408345", "0.37886489" },
    [8] = { "0.15665860", "0.23437316" },
  }) do
    it("are L-stable just within the published range of gamma: " .. count, function()
      local margin = rational.new(1, 1000000)
      local low, high = rational.parse(range[1]), rational.parse(range[2])
      for gamma, is_stable in pairs({
        [low - margin] = false,
        [low + margin] = true,
        [high - margin] = true,
        [high + margin] = false,
      }) do
        assert.equal(is_stable, laguerre.is_A_stable(gamma, count), tostring(gamma))
      end
    end)
  end

  it("are proved for each shipped method that has them", function()
    local count = 0
    for _, name in ipairs(method.shipped().methods) do
      local subject = method.load(name)
      assert.is_nil(subject.implicit and implicit.flaw(subject))
      count = count + (subject.implicit and 1 or 0)
    end
    assert.is_true(count >= 12)
  end)

  for text, flaw in pairs({
    ['{ gamma = "21/100", solves = { 3, 5, 6 } }'] = "the order is 5, not 6",
    ['{ gamma = "21/100", solves = { 3, 4, 7 } }'] = "the order is 5, not 6",
    ['{ gamma = "21/100", solves = { 1, 5, 7 } }'] = "not 6",
    ['{ gamma = "1/5", solves = { 3, 5, 7 } }'] = "7 solves with gamma = 1/5 are not A-stable",
  }) do
    it("are found unsound: " .. text, function()
      assert.matches(flaw, implicit.flaw(merb6s_with(text)), 1, true)
    end)
  end

  for text, message in pairs({
    ["3"] = "a table such as",
    ["{ gamma = 0, solves = { 3, 5, 7 } }"] = "above 0",
    ["{ solves = { 3, 5, 7 } }"] = "implicit.gamma",
    ["{ gamma = 0.21, solves = { 3, 5 } }"] = "a list of 3 counts",
    ["{ gamma = 0.21, solves = { 3, 5, 0 } }"] = "a whole number from 1",
  }) do
    it("are refused: " .. text, function()
      local _, mistake = require("merkgen.failure").catch(merb6s_with, text)
      assert.matches(message, mistake.message, 1, true)
    end)
  end
end)

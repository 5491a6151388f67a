local method = require("merkgen.method")
local methods = require("support.methods")
local plan = require("merkgen.method.plan")
local pretty = require("pl.pretty")
local rational = require("merkgen.exact.rational")
local series = require("merkgen.method.series")
local trees = require("merkgen.method.trees")

local LADDER = { "1/2", "1/3", "1/4", "1/5", "1/6", "1" }

-- Groups of 1, 2, 3, ... stages, each interpolating through the one before.
local function ladder(order, node_of)
  local file, stage = { name = "ladder", order = order, nodes = {}, groups = {} }, 1
  for size = 1, order - 1 do
    file.groups[size] = { stages = {} }
    for i = 1, size do
      stage = stage + 1
      file.groups[size].stages[i], file.nodes["c" .. stage] = stage, node_of(i)
    end
  end
  return "return " .. pretty.write(file)
end

describe("the proof of a method's order", function()
  for _, name in ipairs(method.shipped().methods) do
    it("finds " .. name .. " to be of no higher order than it declares", function()
      local subject = method.load(name)
      assert.equal(subject.order, trees.verify(method.conditions(subject), 10).order)
    end)

    it("catches a change to any one forcing coefficient of " .. name, function()
      local step = plan.build(method.load(name))
      for _, problem in ipairs(step.problems) do
        for _, terms in ipairs(problem.forcing) do
          for _, term in ipairs(terms) do
            if term.source > 1 then -- the reader refuses any weight of N but 1
              local weight = term.weight
              term.weight = weight + rational.new(1, 1000)
              local verdict = trees.verify(series.new(step):conditions(#step.problems), step.order)
              assert.is_true(verdict.order < step.order)
              term.weight = weight
            end
          end
        end
      end
    end)
  end

  it("holds a MERB method to Butcher's number of conditions", function()
    for name, count in pairs({ merb3 = 4, merb4 = 8, merb5 = 17, merb6 = 37, merb6s = 37 }) do
      assert.equal(count, method.load(name).proof.count)
    end
    -- The forcing 4 s^2 D2 gives the cubic term the weight (4 / 3) (1 / 8) = 1/4 - 1/12.
    local source = methods.edit(methods.source("merb4"), "3/4", "1/2")
    assert.matches("has order 3, not 4: .* N'''.* residual %-1/12", methods.refusal(source))
  end)

  it("names the first condition that fails, its residual and the true order", function()
    -- The quadratic through s^3 at 0, 1/2 and 1/3 is 5/6 s^2 - s/6, whose integral is 1/4 - 1/18.
    local source = methods.edit(methods.source("merk4"), "(4 * c6 - 3) / (6 * c6 - 4)", "1/2")
    assert.matches(
      "5: merk4 has order 3, not 4: the order-4 condition that N'''(F, F, F), where F = L u + N, "
        .. "has the weight 1/4 fails with residual -1/18",
      methods.refusal(source),
      1,
      true
    )
  end)

  it("refuses a node that is off by 1e-21", function()
    for _, node in ipairs({ "2/3 + 1e-21", "0.666666666666666666667" }) do
      local source = methods.edit(methods.source("merk3"), '"2/3"', '"' .. node .. '"')
      assert.matches("merk3 has order 2, not 3", methods.refusal(source), 1, true)
    end
  end)

  it("sees the conditions that only L brings", function()
    -- With L = 0 this is Kutta's third-order method, but constant forcings mistime the D's.
    local source = [[return { name = "m", order = 3, nodes = { c2 = "1/2", c3 = 1 },
      groups = { { stages = { 2 } }, { stages = { 3 }, forcing = "N + 2 * D2" } },
      final = { forcing = "N + 2/3 * D2 + D3 / 6" } }]]
    assert.matches("has order 2, not 3: .* that L N'%(F%).* residual 1/12", methods.refusal(source))
  end)

  it("proves order 7 with 22 stages", function()
    local subject = methods.load(ladder(7, function(i)
      return LADDER[i]
    end))
    assert.same({ 22, 7, 6 }, { #subject.nodes, subject.order, subject.embedded_order })
  end)

  it("stops at the limit on work", function()
    local limits = require("merkgen.limits")
    local limit = limits.proof_instructions
    finally(function()
      limits.proof_instructions = limit
    end)
    limits.proof_instructions = 2000000
    local source = ladder(10, function(i)
      return i .. "/11"
    end)
    assert.matches("the limit of 2 million instructions", methods.refusal(source), 1, true)
    assert.is_nil(debug.gethook())
  end)
end)

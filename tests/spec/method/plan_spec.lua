local method = require("merkgen.method")
local methods = require("support.methods")
local plan = require("merkgen.method.plan")
local polynomial = require("merkgen.exact.polynomial")
local rational = require("merkgen.exact.rational")

local HEUN = "return { name = 'heun', order = 2, a = { { 1 } }, b = { 0.5, 0.5 } }"

local function outline(step)
  local lines = {}
  for i, problem in ipairs(step.problems) do
    lines[i] = ("%d %s+%s %s"):format(problem.start, problem.origin, problem.span, problem.inner)
    for _, stop in ipairs(problem.stops) do
      lines[i] = ("%s %s:%s"):format(lines[i], stop.node, table.concat(stop.stages, ","))
    end
    lines[i] = lines[i] .. (problem.embeds and " embeds" or "")
  end
  return lines
end

-- One step on u' = L u + N(t, u) from u(0) = 1, with L = -2 and the solution 1 / (1 + t). The fast
-- problems are solved by Taylor series, and all is rounded to 60 digits or so.
local function local_error(step, H)
  local function slow(t, u)
    return 2 / (1 + t) - u * u
  end
  local stages, sources, u = { rational.ONE }, { slow(rational.ZERO, rational.ONE) }, nil
  for _, problem in ipairs(step.problems) do
    local y = { stages[problem.start] }
    for k = 1, 12 do
      local slope = problem.span:is_zero() and rational.ZERO or -2 * y[k]
      for _, term in ipairs(problem.forcing[k] or {}) do
        slope = slope + term.weight * sources[term.source]
      end
      y[k + 1] = H * slope / k
    end
    for _, stop in ipairs(problem.stops) do
      u = problem.span:is_zero() and y[1] + y[2]
        or polynomial.evaluate(y, stop.node - problem.origin)
      local rounded = rational.ZERO
      for place = 1, 4 do
        local unit = rational.new(2) ^ (-50 * place)
        rounded = rounded + ((u - rounded) / unit):floor() * unit
      end
      for _, stage in ipairs(stop.stages) do
        stages[stage], sources[stage] = rounded, slow(stop.node * H, rounded) - sources[1]
      end
    end
  end
  return (u - 1 / (1 + H)):abs():to_number()
end

describe("a plan", function()
  for name, expected in pairs({
    merk2 = { 2, 1, 2, "3/2" },
    merk3 = { 3, 2, 3, "13/6" },
    merk3q = { 3, 2, 3, "13/6" },
    merk4 = { 4, 3, 6, "17/6" },
    merk5 = { 5, 4, 10, "16/5" },
    merk6 = { 6, 5, 16, "4" },
    krogstad4 = { 4, 2, 4, "3" },
    merk5s = { 5, 4, 10, "9/2" },
    merk6s = { 6, 5, 15, "11/2" },
    mis_kw3 = { 3, nil, 3, "1" },
    ["examples/methods/exprk4s6.lua"] = { 4, 3, 6, "17/6" },
    ["examples/methods/mis_three_eighths.lua"] = { 3, nil, 4, "1" },
  }) do
    it("has the orders, calls and span of " .. name, function()
      local step = plan.build(method.load(name))
      local span = tostring(plan.span(step))
      assert.same(expected, { step.order, step.embedded_order, step.stage_count, span })
    end)

    it("measures the order of " .. name, function()
      local step = plan.build(method.load(name))
      local ratio = local_error(step, rational.new(1, 4096))
        / local_error(step, rational.new(1, 8192))
      assert.near(expected[1] + 1, math.log(ratio, 2), 0.05)
    end)
  end

  it("sorts a group's nodes into stops", function()
    assert.same({
      "1 0+1/2 stages 1/2:2",
      "1 0+1/2 stages 1/3:4 1/2:3",
      "1 0+5/6 stages 1/3:6 5/6:5 embeds",
      "1 0+1 final 1:",
    }, outline(plan.build(method.load("merk4"))))
  end)

  it("gives equal nodes one stop", function()
    local subject = methods.load([[return { name = "m", order = 2, nodes = { c2 = 1, c3 = 1 },
      groups = { { stages = { 3, 2 } } }, final = { forcing = "N + s * (D2 + D3) / 2" } }]])
    assert.same({ "1 0+1 stages 1:2,3 embeds", "1 0+1 final 1:" }, outline(plan.build(subject)))
  end)

  it("has no embedding past s = 1", function()
    local step = plan.build(method.load("merk2", { nodes = { c2 = 2 } }))
    assert.is_nil(step.embedded_order)
    assert.same({ "1 0+2 stages 2:2", "1 0+1 final 1:" }, outline(step))
  end)

  it("chains the fast problems of an MIS method", function()
    local subject = method.load("mis_kw3")
    local expected = { "1 0+1/3 stages 1/3:2", "2 1/3+5/12 stages 3/4:3", "3 3/4+1/4 final 1:" }
    assert.same(expected, outline(plan.build(subject)))
    -- (15/16) / (5/12); then (3/10 - 15/16) / (1/4) and (8/15) / (1/4).
    assert.same({ "N", "N + 9/4 D2", "N - 51/20 D2 + 32/15 D3" }, methods.forcings(subject))
  end)

  it("jumps between equal MIS nodes", function()
    local heun = methods.mis(HEUN, 2)
    assert.same({ "1 0+1 stages 1:2", "2 1+0 final 1:" }, outline(plan.build(heun)))
    assert.same({ "N", "1/2 D2" }, methods.forcings(heun))
    local rk4 = methods.mis(methods.source("inner/rk4"), 2)
    assert.same(
      { "N", "1/2 D2", "N - D2 + 2 D3", "1/3 D2 - 2/3 D3 + 1/6 D4" },
      methods.forcings(rk4)
    )
  end)

  it("cannot be made from falling MIS nodes", function()
    local mistake = methods.failure_of(methods.mis, methods.source("inner/cash_karp5"), 2)
    assert.matches("the nodes of cash_karp5 fall from c5 = 1 to 7/8", mistake.message, 1, true)
  end)
end)

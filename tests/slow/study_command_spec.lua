-- study, through the executable.
local path = require("pl.path")
local running = require("support.running")
local utils = require("pl.utils")

-- u' = -5 u + N, with N made so that u = cos(w t).
local FORCED = [=[dimension = 1, parameters = { w = 1 }, L = { diagonal = { -5 } },
  N = "out[0] = u[0] * u[0] + (5 - cos(w * t)) * cos(w * t) - w * sin(w * t);",
  initial = { 1 }, time = { 0, 2 }]=]
local EXACT = ',\nexact = "out[0] = cos(w * t);"'

local function rows_in(folder, name)
  return running.rows(utils.readfile(path.join(folder, name)))
end

describe("merkgen study", function()
  it("finds the authors' errors, against its own reference", function()
    running.with_problem("", function(merkgen, folder)
      local problem = utils.quote_arg(path.abspath("examples/brusselator.lua"))
      local result = merkgen(
        ("study %s --method merk4 --micro-step 0.001 --levels 5 --plots none"):format(problem)
      )
      assert.matches("single%-rate verner6.*rate 3.75 from 5 points", result.output)
      local rows = rows_in(folder, "brusselator-study/runs.csv")
      for k, expected in ipairs({ 4.478416e-03, 2.586493e-04, 1.342024e-05, 1.719268e-06 }) do
        assert.near(expected, rows[k].error, 1e-6 * expected)
      end
      assert.same({ 13, 960, 25600 }, { rows[4].m, rows[4].slow_evals, rows[4].fast_evals })
    end)
  end)

  it(
    "measures each method's order, draws it, and recommends a run that is that accurate",
    function()
      running.with_problem(FORCED .. ', inner = "rk4"' .. EXACT, function(merkgen, folder)
        local result = merkgen("study p.lua --methods merk3,merk5 --set w=2 --accuracy 1e-9 -o out")
        assert.same({ 0, "" }, { result.status, result.errors })
        local rates = rows_in(folder, "out/rates.csv")
        assert.same({ "merk3", "merk5", 5 }, { rates[1].method, rates[2].method, rates[2].order })
        assert.near(3, rates[1].rate, 0.2)
        assert.near(5, rates[2].rate, 0.2)
        for _, name in ipairs({ "convergence", "efficiency", "substeps" }) do
          assert.matches("merk5.*</svg>", utils.readfile(("%s/out/%s.svg"):format(folder, name)))
        end
        local rerun = merkgen(result.output:match("\n  merkgen (run [^\n]*)\n$") .. " --outputs 21")
        assert.equal(0, rerun.status, rerun.errors)
        for _, row in ipairs(running.rows(rerun.output)) do
          assert.near(math.cos(2 * row.t), row.u0, 1e-9)
        end
      end)
    end
  )

  it("refines its own scheme for a reference where the fast solves are exact", function()
    running.with_problem(FORCED .. ', inner = "exact"', function(merkgen, folder)
      local result = merkgen("study p.lua --method merk4 --accuracy 1e-30 --plots none")
      assert.matches("reference is merk4 in.*at the floor.*No recommendation", result.output)
      assert.near(4, rows_in(folder, "p-study/rates.csv")[1].rate, 0.2)
    end)
  end)

  it("tells the grid's error from that of the steps", function()
    local keys = [[domain = { x = { from = 0, to = 1, points = 20 } }, boundary = "dirichlet",
      equations = "u' = dx(u, 2) + sin(pi * x) * (pi^2 * cos(t) - sin(t))", time = { 0, 1 },
      initial = { u = "sin(pi * x)" }, exact = { u = "sin(pi * x) * cos(t)" }]]
    running.with_problem(keys, function(merkgen, folder)
      local result = merkgen("study p.lua --method merk4 --plots none")
      -- The second difference of sin(pi x) is off by (pi h)^2 / 12 of itself.
      local gap = tonumber(result.output:match("The grid adds an error of (%S+),"))
      assert.near((math.pi / 21) ^ 2 / 12, gap, 3e-4)
      assert.near(4, rows_in(folder, "p-study/rates.csv")[1].rate, 0.3)
    end)
  end)

  it("refuses a reference that it cannot trust, and writes nothing", function()
    local blow_up = 'dimension = 1, L = { diagonal = { 0 } }, N = "out[0] = u[0] * u[0];", '
      .. "initial = { 1 }, time = { 0, 1.9 }"
    for pattern, keys in pairs({
      ["^p.lua:4: exact differs from initial by 1 "] = FORCED .. EXACT:gsub("cos", "sin"),
      ["^p.lua:4: this C does not compile"] = FORCED .. EXACT:gsub("cos", "cosine"),
      ["^p.lua: the reference run failed at t = [01]"] = blow_up,
    }) do
      running.with_problem(keys, function(merkgen, folder)
        local result = merkgen("study p.lua --method merk2 --time-limit 0.01")
        assert.equal(1, result.status)
        assert.matches(pattern, result.errors)
        assert.is_falsy(path.exists(folder .. "/p-study"))
      end)
    end
  end)
end)

local merkgen = require("merkgen")
local probing = require("support.probing")
local problems = require("support.problems")
local running = require("support.running")
local tablex = require("pl.tablex")
local utils = require("pl.utils")
local worse = require("support.worse")

local error_of, kpr, with_solver = probing.error_of, probing.kpr, probing.with_solver

local function load(keys, method, inner, kernel)
  return problems.load(keys, {}, { method = method, inner = inner or "exact", kernel = kernel })
end

local function assert_close(expected, got, bound)
  assert.equal("success", got.status or "success")
  assert.near(0, error_of(got, expected), bound)
end

describe("a MERB method", function()
  -- From the MATLAB code of Chinomona, Reynolds and Luan (github.com/rujekoc/merbrepo, 1aabf2e).
  local rows = running.rows(assert(utils.readfile("tests/slow/fixtures/merb-runs.csv")))
  for name, keys in pairs({
    brusselator = [=[ equations = [[ u' = 1 - (w + 1) * u + u^2 * v; v' = w * u - u^2 * v
      w' = (3.5 - w) / 0.01 - u * w ]], initial = { 1.2, 3.1, 3 }, time = { 0, 2 } ]=],
    duffing = [=[ equations = [[ x' = v
      v' = -25 * x - 5 * x^3 - 0.1 * v + 2 * x * cos(t) + sin(2 * t) ]],
      initial = { 1, 0 }, time = { 0, 2 } ]=],
  }) do
    for _, method in ipairs({ "merb3", "merb4", "merb5", "merb6" }) do
      it("gives its authors' numbers: " .. method .. " on " .. name, function()
        local own = tablex.filter(rows, function(row)
          return row.problem == name and row.method == method
        end)
        assert.equal(2, #own)
        with_solver(load(keys, method, "rk4"), function(run)
          for _, row in ipairs(own) do
            local got = run({ step = row.H, m = row.m })
            local expected = { row.end_a, row.end_b, tonumber(row.end_c) }
            assert_close(expected, got, method == "merb6" and 1e-8 or 1e-11)
            assert.equal(row.slow_evals, got.calls)
          end
        end)
      end)
    end
  end

  for method, order in pairs({ merb3 = 3, merb4 = 4, merb5 = 5, merb6 = 6, merb6s = 6 }) do
    it("has its order where F depends on t: " .. method, function()
      local keys, exact = kpr(-2, 2)
      with_solver(load(keys, method), function(run)
        local function largest_error(step)
          local largest = 0
          for time = 1, 5 do
            largest = worse(largest, error_of(run({ step = step, time = time }), exact(time)))
          end
          return largest
        end
        local step = order < 6 and 1 / 64 or 1 / 16
        assert.near(order, math.log(largest_error(step) / largest_error(step / 2), 2), 0.25)
      end)
    end)
  end

  -- From SciPy's Radau at a tolerance of 1e-13.
  -- stylua: ignore
  for name, expected in pairs({
    rober = { 0.017865921142, 7.2747514684e-8, 0.98213400611 },
    vdpol = { 1.7061677322, -0.89280970102 },
    orego = { 1.0008148703, 1228.1785215, 132.05549428 },
    hires = { 7.3713125733e-4, 1.4424857263e-4, 5.888729741e-5, 1.1756513433e-3, 2.3863561988e-3,
      6.2389682527e-3, 2.8499983952e-3, 2.8500016048e-3 },
  }) do
    it("meets its tolerance on " .. name, function()
      with_solver(merkgen.load("examples/stiff/" .. name .. ".lua", { name = "p" }), function(run)
        for digits = 4, 9 do
          local got = run({ tolerance = 10.0 ^ -digits })
          assert_close(expected, got, 20 * 10.0 ^ -digits)
          if name == "rober" then
            assert.near(1, got[1] + got[2] + got[3], 1e-12)
            -- From the test set of Mazzia and Magherini, University of Bari.
            got = run({ tolerance = 10.0 ^ -digits, atol = 1e-8 * 10.0 ^ -digits, time = 1e11 })
            assert.equal("success", got.status)
            assert.near(1, got[1] / 2.083340149701255e-8, 20 * 10.0 ^ -digits)
            assert.near(1, got[1] + got[2] + got[3], 1e-12)
          end
        end
        if name == "rober" then -- Late on, t a tends to 1 / (3e7 (0.04 / 1e4)^2).
          assert.near(1, run({ atol = 1e-24, time = 1e17 })[1] * 1e17 * 4.8e-4, 2e-5)
        end
      end, name == "orego" and "-O3 -march=native" or nil)
    end)
  end

  for _, way in ipairs({
    { "merb6s", "exact" },
    { "merb5", "exact", "polynomial" },
    { "merb4", "rk4" },
  }) do
    it("follows the KPR problem, also inside a step: " .. table.concat(way, " "), function()
      local keys, exact = kpr(-100, 100)
      with_solver(load(keys, table.unpack(way)), function(run)
        for _, tolerance in ipairs({ 1e-4, 1e-7 }) do
          local got = run({ tolerance = tolerance })
          assert_close(exact(5), got, 20 * tolerance)
          assert_close(exact(0.51 * 5), got.inside, 20 * tolerance)
        end
        local got = run({ tolerance = 1e-8, level = 1 })
        assert.equal("stopped at an event", got.status)
        assert.near(math.pi / 2, got.t, 1e-6)
      end)
    end)
  end

  for _, way in ipairs({ { "exact", "rational" }, { "exact", "polynomial" }, { "rk4" } }) do
    it("gives SUNDIALS' 1-D stiff brusselator with " .. (way[2] or way[1]), function()
      -- ark_brusselator1D_imexmri.c has points on both walls, which never change.
      local keys = [=[ domain = { x = { from = -0.005, to = 1.005, points = 101 } },
        boundary = "neumann", time = { 0, 10 }, stops = { 3 }, equations = [[
          inside = abs(x - 0.5) < 0.495
          u' = inside * (0.01 * dx(u, 2) - 0.001 * dx(u) + 0.6 - (w + 1) * u + v * u^2)
          v' = inside * (0.01 * dx(v, 2) - 0.001 * dx(v) + w * u - v * u^2)
          w' = inside * (0.01 * dx(w, 2) - 0.001 * dx(w) + (2 - w) / 0.01 - w * u)
        ]], initial = { u = "0.6 + 0.1 * sin(pi * x)", v = "2 / 0.6 + 0.1 * sin(pi * x)",
          w = "2 + 0.1 * sin(pi * x)" } ]=]
      with_solver(load(keys, "merb5", table.unpack(way)), function(run)
        local got = run({})
        assert.equal("success", got.status)
        for field, published in ipairs({ 0.473401, 3.825663, 1.991043 }) do
          local squares = 0
          for i = 1, 101 do
            squares = squares + got[101 * (field - 1) + i] ^ 2
          end
          assert.near(published, math.sqrt(squares / 101), 1e-6)
        end
      end)
    end)
  end

  it("solves a field whose diffusion is not linear", function()
    -- u^2 = 2 + cos(pi x) + sin(t), as the differences multiply that cosine by -rate.
    local keys = [=[ domain = { x = { from = 0, to = 1, points = 20 },
      y = { from = 0, to = 1, points = 3 } },
      boundary = { x = "neumann", y = "periodic" }, time = { 0, 1 },
      initial = { u = "sqrt(2 + cos(pi * x))" },
      equations = [[ rate = (2 * sin(pi / 40) * 20)^2
        u' = (lap(u^2) + rate * cos(pi * x) + cos(t)) / (2 * u) ]] ]=]
    with_solver(load(keys, "merb5"), function(run)
      local expected = {}
      for i = 0, 59 do
        expected[i + 1] = math.sqrt(2 + math.cos(math.pi * (i % 20 + 0.5) / 20) + math.sin(1))
      end
      assert_close(expected, run({ tolerance = 1e-8 }), 2e-7)
    end)
  end)

  for scalar, tolerance in pairs({ float = 1e-5, complex = 1e-9 }) do
    it("works in " .. scalar, function()
      -- u = exp(w t) / (1 + t), and v = exp(u) follows it stiffly.
      local keys = [=[ scalar = "%s", initial = { 1, math.exp(1) }, time = { 0, 3 }, equations = [[
        w = %s; rate = w * u - exp(-w * t) * u^2
        u' = rate; v' = -1000 * (v - exp(u)) + exp(u) * rate ]] ]=]
      local is_real = scalar == "float"
      with_solver(load(keys:format(scalar, is_real and "0.1" or "2 * I"), "merb5"), function(run)
        local re, im = math.exp(0.3) / 4, 0
        if not is_real then
          re, im = math.cos(6) / 4, math.sin(6) / 4
        end
        local expected = { re, math.exp(re) * math.cos(im) }
        assert_close(expected, run({ tolerance = tolerance }), 20 * tolerance)
      end)
    end)
  end

  for what, case in pairs({
    ["a stop that lets go"] = { "cos(t) - 1e6 * max(u - 0.5, 0)", math.sin(3) - 0.5 },
    ["friction that slips"] = {
      "sin(t) - 0.5 * tanh(1e9 * u)",
      math.cos(math.pi / 6) - math.cos(3) - (3 - math.pi / 6) / 2,
    },
  }) do
    for _, method in ipairs({ "merb4", "merb6s" }) do
      it(("is not pinned by %s: %s"):format(what, method), function()
        local keys = ([[equations = "u' = %s", initial = { 0 }, time = { 0, 3 }]]):format(case[1])
        with_solver(load(keys, method), function(run)
          for digits = 3, 7, 0.5 do
            assert_close({ case[2] }, run({ tolerance = 10 ^ -digits }), 20 * 10 ^ -digits)
          end
        end)
      end)
    end
  end

  it("charges a rectifier at every crest", function()
    local keys = [[ initial = { 0 }, time = { 0, 0.1 },
      equations = "v' = 1e-8 * (exp((2 * sin(314 * t) - v) / 0.026) - 1) - 10 * v" ]]
    with_solver(load(keys, "merb5"), function(run)
      for digits = 3, 8 do -- The value is from SciPy's LSODA, with a short max_step.
        assert_close({ 1.23526088427 }, run({ tolerance = 10 ^ -digits }), 20 * 10 ^ -digits)
      end
    end)
  end)

  it("solves a linear problem exactly, however long the step", function()
    local keys = [=[ equations = "x' = v + t; v' = -1e4 * x - 1; w' = -1e12 * (w - x)",
      initial = { 1, 0, 5 }, time = { 0, 10 } ]=]
    with_solver(load(keys, "merb6s"), function(run)
      local got = run({ step = 10 })
      assert_close({ math.cos(1000), -100 * math.sin(1000) - 10, math.cos(1000) }, got, 1e-9)
      assert_close({ math.cos(510), -100 * math.sin(510) - 5.1, math.cos(510) }, got.inside, 1e-9)
    end)
  end)

  -- With s = sqrt(u), the first and the last reach u = 1/4 at t = -2 (s + log(1 - s)).
  local QUARTER = ("time = { 0, %.17g }"):format(2 * math.log(2) - 1)
  for what, keys in pairs({
    state = [[ equations = "u' = 1 - sqrt(u)", initial = { 0 }, ]] .. QUARTER,
    time = [[ equations = "u' = 3 / 8 * sqrt(t)", initial = { 0 }, time = { 0, 1 } ]],
    field = [[ equations = "u' = dx(u, 2) + 1 - sqrt(u)", initial = { u = 0 },
      boundary = "neumann", domain = { x = { from = 0, to = 1, points = 8 } }, ]] .. QUARTER,
  }) do
    it("passes a point where the slope by the " .. what .. " is infinite", function()
      with_solver(load(keys, "merb4", "exact"), function(run)
        assert.near(0.25, run({ tolerance = 1e-8 })[1], 2e-7)
        assert.near(0.25, run({ step = 0.001 })[1], 1e-5)
      end)
    end)
  end

  it("names a derivative that overflows, and keeps the state", function()
    local keys = [[ equations = "u' = log(u) * 1e200", initial = { 1e-200 }, time = { 0, 1 } ]]
    with_solver(load(keys, "merb4", "exact"), function(run)
      local got = run({ step = 0.1 })
      assert.matches("Jacobian", got.status)
      assert.same({ 0, 1e-200 }, { got.t, got[1] })
    end)
  end)
end)

describe("merkgen run", function()
  it("names a MERB method only where a stiff N holds the steps down", function()
    local stiff = running.merkgen("run examples/stiff/rober.lua --method merk4 --time 0:5")
    assert.matches("N is stiff.*%-%-method merb6s", stiff.errors)
    local keys = [[ equations = "x' = 10 * (y - x); y' = x * (28 - z) - y; z' = x * y - 8 / 3 * z",
      initial = { 1, 1, 1 }, time = { 0, 100 } ]]
    local mild = running.on_problem(keys, "run p.lua --rtol 1e-2 --atol 1e-2")
    assert.equal(0, mild.status)
    assert.not_matches("stiff", mild.errors)
  end)
end)

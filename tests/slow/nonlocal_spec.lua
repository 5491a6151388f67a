-- Determined fields, mass operators, multipliers and means, against independent solutions.
local compilers = require("support.compilers")
local merkgen = require("merkgen")
local problems = require("support.problems")
local running = require("support.running")
local tablex = require("pl.tablex")
local worse = require("support.worse")

local exp, sin, cos, pi = math.exp, math.sin, math.cos, math.pi

local function domain(to, shape)
  local axes = {}
  for k, points in ipairs(shape) do
    axes[k] = ("%s = { from = 0, to = %s, points = %d }"):format(("xyz"):sub(k, k), to, points)
  end
  return ("domain = { %s }, "):format(table.concat(axes, ", "))
end

-- The largest error of each field, on a grid whose points are `shift` steps from i h.
local function errors(found, to, shape, shift, solutions)
  local count = tablex.reduce("*", shape)
  return tablex.imap(function(k)
    local largest = 0
    for i = 0, count - 1 do
      local place, rest = {}, i
      for axis, points in ipairs(shape) do
        place[axis], rest = (rest % points + (shift[axis] or 0)) * to / points, rest // points
      end
      local exact = solutions[k](table.unpack(place))
      largest = worse(largest, math.abs(found[(k - 1) * count + i + 1] - exact))
    end
    return largest
  end, tablex.range(1, #solutions))
end

local function assert_clean(keys)
  assert.equal("", compilers.complaints(merkgen.compile(problems.load(keys)).files))
end

local MODES = 'boundary = "periodic", space = "fourier", '

describe("in Fourier series", function()
  local KEYS = MODES
    .. [=[parameters = { p = 1 }, time = { 0, 1 }, method = "merk3", equations = [[
      fractional' = multiplier(-(kx^2 + ky^2)^(p / 2), fractional)
      hilbert' = multiplier(I * sign(ky), hilbert)
      psi: lap(psi) = rossby
      rossby' = -dx(psi)
      bbm' - dx(bbm', 2) = -dx(bbm) + slow(dy(bbm)) + 2 + cos(t) * cos(2 * x)
      q: q + multiplier(abs(kx), q) + dy(q) = 3 + cos(x) * cos(y)^2
      forced' = q - mean(q * cos(x)) + integral(levelled) / (4 * pi^2)
      levelled' = mean(levelled) - levelled
      energy = mean(dx(psi)^2 + dy(psi)^2 + mean(levelled)) ]],
    observables = { "energy" },
    initial = { fractional = "cos(3 * x - 2 * y)", hilbert = "cos(x + y) + cos(3 * y)",
      rossby = "cos(x + 2 * y)", bbm = "sin(x + y)", forced = 0, levelled = "2 + sin(y)" }]=]
  local SHAPE = { 8, 6 }

  for scalar, tolerance in tablex.sort({ double = 1e-7, float = 1e-4 }) do
    it("closed forms are followed in " .. scalar, function()
      local keys = domain(2 * pi, SHAPE) .. KEYS .. (", scalar = %q"):format(scalar)
      local flags = ("--set p=1.5 --rtol %g --atol %g"):format(tolerance / 100, tolerance / 100)
      local found = running.end_state(keys, flags)
      -- stylua: ignore
      for k, largest in ipairs(errors(found, 2 * pi, SHAPE, {}, {
        function(x, y) return exp(-13 ^ 0.75) * cos(3 * x - 2 * y) end,
        function(x, y) return cos(x + y + 1) + cos(3 * y) end, -- the shortest wave stays
        function(x, y) return cos(x + 2 * y + 1 / 5) end,
        function(x, y)
          local w = 2 / 5 -- the forced wave z exp(2 i x) has z' = -i w z + cos(t) / 5
          local re, im = (sin(1) - w * sin(w)), w * (cos(1) - cos(w))
          return sin(x + y) + 2 + (re * cos(2 * x) - im * sin(2 * x)) / (5 * (1 - w * w))
        end,
        function(x, y) return 5 - 1 / 8 + cos(x) * (1 / 4 + (cos(2 * y) + sin(2 * y)) / 8) end,
        function(_, y) return 2 + exp(-1) * sin(y) end,
      })) do
        assert.is_true(largest < tolerance, ("field %d is off by %g"):format(k, largest))
      end
      assert.near(2.1, found[#found], tolerance)
    end)
  end

  it("a complex field takes a multiplier that is odd", function()
    local keys = domain(2 * pi, { 9 })
      .. MODES
      .. [[scalar = "complex", time = { 0, 1 }, initial = { u = "exp(-2 * I * x)" },
      equations = "u' = multiplier(kx / 4, u) + I * mean(abs(u)^2) * u; size = mean(abs(u))",
      observables = { "size" }]]
    local found, phase = running.end_state(keys, "--rtol 1e-9"), 1 - exp(-1)
    assert.near(exp(-0.5) * cos(phase), found[1], 1e-7)
    assert.near(exp(-0.5) * sin(phase), found[2], 1e-7)
    assert.near(exp(-0.5), found[19], 1e-7)
    assert_clean(keys)
  end)

  it("compilers accept the C", function()
    assert_clean(domain(1, SHAPE) .. KEYS .. ', scalar = "float", threads = true')
  end)

  it("vorticity agrees with a program in NumPy", function()
    local keys = domain(2 * pi, { 128, 128 })
      .. MODES
      .. [=[dealias = true, time = { 0, 10 }, observables = { "enstrophy" }, equations = [[
        psi: lap(psi) = -w
        w' = 1e-3 * lap(w) - dy(psi) * dx(w) + dx(psi) * dy(w)
        enstrophy = mean(w^2) / 2 ]],
      initial = { w = "sin(x) * sin(y) + 0.8 * cos(2 * x + y) + 0.6 * sin(x - 3 * y)" }]=]
    local found = running.end_state(keys, "--method krogstad4 --step 0.025", "export CFLAGS=-O1;")
    assert.near(0.497195, found[1], 2e-6)
    assert.near(0.280715, found[#found], 2e-6)
  end)
end)

-- Each state sums a determined field over a unit of time. A capital letter is a solution.
local function exponential(x, y, z)
  return exp(x - (y or 0) / 2 + (z or 0) / 3)
end
local function wave(x, y, z)
  return sin(2 * pi * (x + y) + 1) * cos(pi * z)
end
local CASES = {
  ["on a line"] = {
    shape = { 16 },
    keys = [=[equations = [[
        E = exp(x); M = exp(x / 2 + t)
        p: dx((1 + x) * dx(p)) = (2 + x) * E
        q: lap(q) + 30 * q = 31 * E
        r: dx(x * dx(r)) / x = (1 + 1 / x) * E
        s: dx(s) = q
        a' = p; b' = q; c' = r; d' = s
        e' - dx(e', 2) = 3 * dx(e) / 2
        f' = dx(f, 2) + f * integral(f) - f * integral(M) + 0.75 * M ]],
      initial = { a = 0, b = 0, c = 0, d = 0, e = "M", f = "M" },
      boundary = { p = { low = { slope = "p" }, high = { flux = "2 * E" } }, q = { value = "E" },
        r = { flux = "x * E" }, s = { low = { value = 1 }, high = "open" },
        e = { low = { value = "M" }, high = { slope = "M / 2" } },
        f = { low = { value = "M" }, high = { slope = "mean(f) - mean(M) + M / 2" } } }]=],
    -- stylua: ignore
    solutions = {
      exponential, exponential, function(x) return exp(x) - exp(1) + 1 end, exponential,
      function(x) return exp(x / 2 + 1) end, function(x) return exp(x / 2 + 1) end,
    },
  },
  ["on a rectangle"] = {
    shape = { 10, 7 },
    keys = [=[equations = [[
        E = exp(x - y / 2)
        p: lap(p) = 1.25 * E
        q: lap(q) = 1.25 * E
        r: dx(exp(y) * dx(r)) + dy((1 + x) * dy(r)) + dx(dy(r)) / 2 = (exp(y) + x / 4) * E
        a' = p; b' = q; c' = r ]],
      initial = { a = 0, b = 0, c = 0 },
      boundary = { p = { x = { value = "E" },
          y = { low = { slope = "-E / 2" }, high = { value = "E" } } },
        q = { x = { slope = "E" }, y = { slope = "-E / 2" } }, r = { value = "E" } }]=],
    -- stylua: ignore
    solutions = {
      exponential,
      function(x, y) return exponential(x, y) - (exp(1) - 1) * 2 * (1 - exp(-0.5)) end,
      exponential,
    },
  },
  ["in a box that is periodic along two axes"] = {
    shape = { 8, 9, 4 },
    shift = { 0, 0, 0.5 },
    keys = [=[equations = [[
        W = sin(2 * pi * (x + y) + 1) * cos(pi * z)
        p: lap(p) = -9 * pi^2 * W
        q: lap(q) + (2 + sin(2 * pi * x)) * dx(q) = lap(W) + (2 + sin(2 * pi * x)) * dx(W)
        a' = p; b' = q ]],
      initial = { a = 0, b = 0 }, boundary = { x = "periodic", y = "periodic", z = "neumann" }]=],
    solutions = { wave, wave },
  },
}

describe("by differences", function()
  for name, case in tablex.sort(CASES) do
    it("the order is 2 " .. name, function()
      local function errors_with(factor)
        local shape = tablex.imap(function(points)
          return factor * points
        end, case.shape)
        local keys = domain(1, shape) .. "time = { 0, 1 }, " .. case.keys
        local found = running.end_state(keys, "--inner rk4 --rtol 1e-7")
        return errors(found, 1, shape, case.shift or { 0.5, 0.5 }, case.solutions)
      end
      local coarse, fine = errors_with(1), errors_with(2)
      for k in ipairs(case.solutions) do
        local found = ("field %d: errors %g and %g"):format(k, coarse[k], fine[k])
        assert.is_true(fine[k] < coarse[k] / 3.4, found)
      end
    end)
  end

  it("compilers accept the C", function()
    for _, more in ipairs({ 'scalar = "float"', 'scalar = "complex", threads = true' }) do
      assert_clean(domain(1, { 6, 6 }) .. more .. [=[, method = "merk2", boundary = "neumann",
        equations = "p: p - lap(p) = u; u' = x * mean(u * p) - p; total = integral(u)",
        observables = { "total" }]=])
    end
  end)

  it("no step passes over a pulse behind a mass operator or in a mean, in either space", function()
    for _, space in ipairs({ "differences", "fourier" }) do
      local keys = domain(1, { 4 })
        .. ("space = %q, "):format(space)
        .. [=[boundary = "periodic", initial = { u = 0, v = 0 }, time = { 0, 10 }, equations = [[
          u' - dx(u', 2) = 1000 * (t > 3 && t < 3.001)
          v' = mean(exp(-1e6 * (t - 7)^2) * u) * 1000 + sin(t * mean(u)) * (u > 2) ]]]=]
      local found = running.end_state(keys)
      assert.near(1, found[1], 1e-5)
      assert.near(math.sqrt(pi), found[5], 1e-4)
    end
  end)

  it("a source whose mean the walls forbid stops the run", function()
    local keys = domain(1, { 16 })
      .. [[boundary = "neumann", initial = { u = 1 }, time = { 0, 1 },
      equations = "p: lap(p) = u + cos(pi * x); u' = p; m = mean(p)", observables = { "m" }]]
    local result = running.on_problem(keys, "run p.lua --inner rk4")
    assert.equal(1, result.status)
    assert.matches("a mean that its walls forbid", result.errors)
    assert.matches("p.lua:2", result.errors)
  end)

  it("convection in a porous layer agrees with a program in NumPy", function()
    local keys = domain(1, { 64, 64 })
      .. [=[boundary = { psi = "dirichlet", T = { x = "neumann", y = "dirichlet" } },
      equations = [[
        psi: lap(psi) = -100 * dx(T)
        T' = lap(T) - dy(psi) * dx(T) + dx(psi) * dy(T) - dx(psi) ]],
      initial = { T = "0.01 * cos(pi * x) * sin(pi * y)" }, time = { 0, 0.5 }]=]
    local found = running.end_state(keys, "--rtol 1e-3 --atol 1e-5", "export CFLAGS=-O1;")
    assert.near(0.46740, tablex.reduce(worse, tablex.imap(math.abs, found)), 2e-5)
  end)
end)

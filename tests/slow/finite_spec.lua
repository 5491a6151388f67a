-- Formulas whose value or slope is finite, though a plain evaluation is not. Expected values are
-- closed forms, or come from SciPy's Radau at a tolerance of 1e-12.
local running = require("support.running")

local DRAG = [[equations = "s = sqrt(p^2 + q^2); p' = -1e4 * s * p; q' = -9.81 - 1e4 * s * q",
  initial = { 0, 0 }, time = { 0, 10 }]]
local SIGMOID = [[equations = "T' = 2 / (1 + exp((T - 20) / 0.01)) - 0.1 * (T - 5)",
  initial = { 30 }, time = { 0, 100 }]]
local HILL = [[parameters = { n = 0.8 }, initial = { 10, 0, 1 }, time = { 0, 5 },
  equations = "gut' = -gut; C' = gut - 0.5 * C; R' = 1 - (1 + C^n / (1 + C^n)) * R"]]
local TANK = [[equations = "h' = -sqrt(h); V' = sqrt(h)", initial = { 1, 0 }, time = { 0, 3 }]]
local GATE = [[equations = "V' = 10; m' = 0.1 * (V + 40) / (1 - exp(-(V + 40) / 10)) * (1 - m)",
  initial = { -40, 0 }, time = { 0, 1 }]]
local IN_X = [[domain = { x = { from = -1, to = 1, points = 4 } }, boundary = "neumann",
  equations = "u' = x > 0 ? -sqrt(x) * u : 0", initial = { u = 1 }, time = { 0, 1 }]]
-- Only the last point moves, towards its neighbour, at the rate sqrt(0.5) / 0.5^2.
local IN_FLUX = IN_X:gsub("x > 0 .- : 0", "x > 0.6 ? dx(sqrt(x) * dx(u)) : 0")
  :gsub("u = 1", 'u = "x"')
local FLUX_END = { -0.75, -0.25, 0.25, 0.25 + 0.5 * math.exp(-math.sqrt(8)) }
local IN_TAU = [[domain = { x = { from = 0, to = 1, points = 4 } }, boundary = "periodic",
  parameters = { tau = 0 }, equations = "u' = dx(u, 2) + (tau > 0 ? -u / tau : 0)",
  initial = { u = 1 }, time = { 0, 1 }]]
local TINY = [[scalar = "float", parameters = { h = 1e-34, m = 1e-30, E = 1e-38 },
  equations = "u' = -h^2 / m / E * u^2; v' = -v^2 * h^2 / m / E", initial = { 1, 1 },
  time = { 0, 1 }]]
local SINK = [[parameters = { k = 1 }, equations = "u' = k * (v - u); v' = k * (u - v) - 1e-3 * v",
  initial = { 1, 1 }, time = { 0, 1000 }]]
local FLOAT, COMPLEX = 'scalar = "float", ', 'scalar = "complex", '

local function last_row(keys, flags)
  local result = running.on_problem(keys, "run p.lua " .. flags)
  assert.equal(0, result.status, result.errors)
  local row = {}
  for value in result.output:match("[^\n]+\n$"):gmatch(",([^,\n]+)") do
    row[#row + 1] = tonumber(value)
  end
  return row
end

-- A title, the problem, the flags, and the last values of the last row.
local CASES = {
  { "drag from rest", DRAG, "--method merb6s", { -math.sqrt(9.81e-4) } },
  { "a steep sigmoid", SIGMOID, "--method merb6s", { 20 + 0.01 * math.log(2 / 1.4989043 - 1) } },
  { "a steep sigmoid in float", FLOAT .. SIGMOID, "--method merb4", { 19.989043 } },
  { "a Hill function from 0", HILL, "--method merb6s", { 0.61377915 } },
  { "a tank that empties", TANK, "", { 0, 1 } },
  { "a tank that empties, by MERB", TANK, "--method merb4", { 0, 1 } },
  {
    "a tank that empties, in a batch",
    "parameters = { k = 1 }, " .. TANK,
    "--sweep k=1:2:2",
    { 1 },
  },
  { "a gate at its 0 / 0", GATE, "", { 0.72126803 } },
  { "a complex gate, by MERB", COMPLEX .. GATE, "--method merb4", { 0.72126803, 0 } },
  { "a branch in x", IN_X, "", { 1, 1, math.exp(-0.5), math.exp(-math.sqrt(0.75)) } },
  { "a branch around a flux", IN_FLUX, "", FLUX_END },
  { "a branch around a flux, by MERB", IN_FLUX, "--method merb4", FLUX_END },
  { "a branch in a parameter", IN_TAU, "", { 1 } },
  { "that branch in Fourier series", 'space = "fourier", ' .. IN_TAU, "", { 1 } },
  { "tiny parameters in float", TINY, "", { 0.5, 0.5 } },
  { "tiny parameters in float, by MERB", TINY, "--method merb4", { 0.5, 0.5 } },
  { "a sink that a batch makes weak", SINK, "--sweep k=1:1e13:2", { math.exp(-0.5) } },
}

describe("a run is right", function()
  for _, case in ipairs(CASES) do
    it("with " .. case[1], function()
      local row, wanted = last_row(case[2], case[3]), case[4]
      for k, value in ipairs(wanted) do
        assert.near(value, row[#row - #wanted + k], 2e-5 * math.max(1, value))
      end
    end)
  end

  for _, method in ipairs({ "merk4", "merb5" }) do
    it("with a front that enters a dry domain, by " .. method, function()
      local keys = [[domain = { x = { from = 0, to = 1, points = 100 } }, time = { 0, 0.1 },
        boundary = { low = { value = 1 }, high = "neumann" },
        equations = "u' = dx(sqrt(u) * dx(u))", initial = { u = 0 }]]
      local sum = 0
      for _, value in ipairs(last_row(keys, "--method " .. method)) do
        sum = sum + value
      end
      assert.near(0.3123, sum / 100, 2e-4)
    end)
  end
end)

describe("a run that fails names the equation", function()
  for _, case in ipairs({
    {
      "where the argument of a root is truly negative",
      [[equations = "u' = -1; v' = sqrt(u)", initial = { 1, 0 }, time = { 0, 2 }]],
      "failed at t = 1.0000.*\np.lua:1: the equation of v is not finite",
    },
    {
      "and the point at which it has no value",
      [[domain = { x = { from = 0, to = 1, points = 5 } }, boundary = "neumann", time = { 0, 1 },
      equations = "u' = dx(u, 2); v' = log(0.6 - u)", initial = { u = "x", v = 0 }]],
      "the equation of v is not finite at x = 0.7,",
    },
    {
      "and the place where a film ruptures",
      [[domain = { x = { from = 0, to = 10, points = 41 } }, boundary = "neumann", method = "merb5",
      equations = "h' = -dx(h^3 * dx(h, 3)) - dx(dx(h) / h)",
      initial = { h = "1 + 0.1 * cos(2 * pi * x / 10)" }, time = { 0, 6 }]],
      "t = 4.2.*h changes fastest at x = 5,",
    },
  }) do
    it(case[1], function()
      local result = running.on_problem(case[2], "run p.lua")
      assert.equal(1, result.status)
      assert.matches(case[3], result.errors)
    end)
  end
end)

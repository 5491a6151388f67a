-- No step passes over a jump, a kink or a pulse that the equations hold.
local merkgen = require("merkgen")
local problems = require("support.problems")
local running = require("support.running")
local utils = require("pl.utils")

local STRICT = "-std=c99 -Wall -Wextra -Wshadow -Wconversion -Wvla -pedantic -Werror"
local SEEDS = os.getenv("PULSE_SEEDS") or "1"

local function succeed(command)
  local ok, _, printed, complaint = utils.executeex(command)
  assert(ok, command .. "\n" .. complaint)
  return printed, complaint
end

describe("seeded pulses and trains are within 30 tolerances each, alone and in a batch,", function()
  for _, name in ipairs(require("merkgen.method").shipped().methods) do
    local problem = merkgen.load("tests/slow/pulses/problem.lua", { method = name })
    if problem.method.family ~= "mis" then
      it("with " .. name, function()
        problems.with_files({}, function(folder)
          merkgen.write(merkgen.compile(problem).files, folder)
          local build = "cc %s -I@ @/p.c tests/slow/pulses/trains.c -o @/a -lm"
          succeed((build:format(STRICT):gsub("@", folder)))
          for seed in SEEDS:gmatch("%d+") do
            local worst, failures = succeed(("%s/a %d"):format(folder, seed + 100 * name:byte(-1)))
            assert.is_true((tonumber(worst) or math.huge) <= 30, failures)
          end
        end)
      end)
    end
  end
end)

-- The last row of a run, and all that it has printed.
local function last_row(keys, flags)
  local result =
    running.on_problem(keys, "run p.lua " .. (flags or ""), "CFLAGS='" .. STRICT .. "'")
  assert.equal(0, result.status, result.errors)
  local rows = running.rows(result.output)
  return rows[#rows], result.errors, rows
end

local function ode(equations, initial, span, more)
  local template = "equations = [[%s]], initial = { %s }, time = { %s }, %s"
  return template:format(equations, initial, span, more or "")
end

local SQUARE = ode("u' = -u + (fmod(t, P) < P / 2 ? 1 : -1)", 0, "0, 20", "parameters = { P = 1 }")
local DOSES = "u' = fmod(t, 24) < 0.5 ? 200 : 0"
local BELL = "exp(-((t - 7) / 1e-4)^2) / (1e-4 * sqrt(pi))"
local LINE = "domain = { x = { from = 0, to = 1, points = 4 } }, "

-- The name, the problem, the flags, a column, its value at the end, and how near. Values are closed
-- forms, except those from SciPy at a tight tolerance: the smooth train and the rectifier.
-- stylua: ignore
local CASES = {
  { "daily doses", ode(DOSES, 0, "0, 240"), "", "u", 1000, 1e-6 },
  { "daily doses, backwards", ode(DOSES, 1000, "240, 0"), "", "u", 0, 1e-6 },
  { "daily doses in float", ode(DOSES, 0, "0, 240", 'scalar = "float"'), "", "u", 1000, 1e-2 },
  { "daily doses with a fixed step",
    ode(DOSES, 0, "0, 240"), "--method mis_kw3 --step 7", "u", 1000, 1e-6 },
  { "daily doses on a late clock", ode(DOSES, 0, "24e6, 24e6 + 240"), "", "u", 1000, 1e-3 },
  { "an infusion", ode("u' = (fmod(t, 24) < 4 ? 25 : 0) - 0.05 * u", 0, "0, 240"),
    "--method merb6s", "u", 47.713414, 1e-4 },
  { "a square wave", SQUARE, "--set P=0.53 --inner rk4 --kernel stages", "u", -0.00125178, 1e-6 },
  { "a square wave, linearised", SQUARE, "--method merb4", "u", -0.24491866, 1e-6 },
  { "a smooth train", ode("u' = -0.3 * u + exp(40 * (cos(2 * pi * t / 0.7) - 1))", 0, "0, 20"),
    "--method merb4", "u", 0.20688438, 1e-5 },
  { "a rectifier",
    ode("v' = (max(10 * sin(100 * pi * t) - v - 0.7, 0) / 5 - v / 1e5) / 1e-3", 0, "0, 2"),
    "", "v", 9.2707276, 1e-4 },
  { "a window that a state opens",
    ode("c' = 1; u' = abs(t + c - 14) < 1e-5 ? 1e5 : 0", "0, 0", "0, 10"),
    "", "u", 1, 1e-4 },
  { "a bell beside a large wave", ode("u' = 1e3 * cos(t / 10) + " .. BELL, 0, "0, 10"),
    "--rtol 1e-9", "u", 1e4 * math.sin(1) + 1, 1e-3 },
  { "a bell whose square is multiplied out",
    ode("u' = exp(-(t^2 - 14 * t + 49) / 1e-4)", 0, "0, 10"),
    "", "u", 0.01 * math.sqrt(math.pi), 1e-6 },
  { "powers of a wave", ode("u' = ((sin(pi * t)^8)^8)^8 + cos(t * pi / 5)^8", 0, "0, 100"),
    "", "u", 100 * (0.03524463 + 35 / 128), 1e-3 },
  { "a complex bell",
    ode("u' = exp(-((t - 7) / 1e-4)^2 + I * t) * 1e4", 0, "0, 10", 'scalar = "complex"'),
    "", "u_re", math.sqrt(math.pi) * math.cos(7), 1e-5 },
  { "a switch that no range decides", ode("u' = abs(sin(t) - t) + (t > 1 && t < 1.001)", 0, "0, 2"),
    "", "u", 1 + math.cos(2) + 0.001, 1e-5 },
  { "a pulse at a wall", ode("u' = dx(u, 2)", "u = 0", "0, 30", LINE
    .. 'boundary = { low = "neumann", high = { slope = "t > 3 && t < 3.001 ? 1e3 : 0" } }'),
    "", "u_0", 1, 1e-5 },
  { "a bell at a wall", ode("u' = dx(u, 2)", "u = 0", "0, 30", LINE
    .. ('boundary = { low = "neumann", high = { slope = "%s" } }'):format(BELL)),
    "", "u_0", 1, 1e-5 },
  { "a bell that runs through a field",
    ode("u' = 1e4 * exp(-((t - 3 - 4 * x) / 1e-4)^2)", "u = 0", "0, 10",
    LINE .. 'boundary = "periodic", space = "fourier"'), "", "u_2", math.sqrt(math.pi), 1e-4 },
  { "a start that is too steep for t",
    ode("c' = 1e50 / c", 1e6, "1, 2"), "", "c", 2 ^ 0.5 * 1e25, 1e20 },
  { "a sunrise",
    ode("r' = (t > 21600 ? 1e6 : 0) - 7e8 * r; s' = 7e8 * r - 5 * s", "0, 0", "0, 43200"),
    "--method merb6s", "s", 2e5, 0.1 },
  { "a rest", ode("u' = 50 * (u - 1)", 1, "0, 1"), "", "u", 1, 0 },
  { "a rest beside a decay", ode("u' = 50 * u^2 - 50 * u; v' = u - 2 * v", "1, 0", "0, 5"),
    "", "v", (1 - math.exp(-10)) / 2, 1e-6 },
  { "a rest with a fixed step", ode("u' = 50 * (u - 1)", 1, "0, 2"), "--step 0.1", "u", 1, 0 },
  { "a rest that ends", ode("u' = 1 - u + " .. BELL, 1, "0, 8"), "", "u", 1 + math.exp(-1), 1e-5 },
}

describe("a run is right for", function()
  for _, case in ipairs(CASES) do
    local name, keys, flags, column, value, margin = table.unpack(case)
    it(name, function()
      assert.is_true(math.abs(last_row(keys, flags)[column] - value) <= margin)
    end)
  end

  it("every member of a sweep", function()
    local _, _, rows = last_row(SQUARE, "--time 0:5 --sweep P=1.9:2.1:3")
    assert.near(0.46523088, rows[2].u, 1e-6)
    local rest = ode("u' = k * (u - 1)", 1, "0, 1", "parameters = { k = 50 }")
    assert.equal(1, last_row(rest, "--sweep k=40:50:3").u)
  end)

  it("a paced cell, which spikes at each of ten stimuli", function()
    local cell = [[
      am = 0.1 * (V + 40) / (1 - exp(-(V + 40) / 10)); bm = 4 * exp(-(V + 65) / 18)
      ah = 0.07 * exp(-(V + 65) / 20); bh = 1 / (1 + exp(-(V + 35) / 10))
      an = 0.01 * (V + 55) / (1 - exp(-(V + 55) / 10)); bn = 0.125 * exp(-(V + 65) / 80)
      stim = t >= 50 && fmod(t - 50, 100) < 0.5 ? 20 : 0
      V' = stim - 120 * m^3 * h * (V - 50) - 36 * n^4 * (V + 77) - 0.3 * (V + 54.387)
      m' = am * (1 - m) - bm * m; h' = ah * (1 - h) - bh * h; n' = an * (1 - n) - bn * n]]
    local keys = ode(cell, "-65, 0.0529, 0.5961, 0.3177", "0, 1000")
    local _, _, rows = last_row(keys, "--method merb6s --outputs 10001")
    local spikes = 0
    for k = 2, #rows do
      spikes = spikes + (rows[k - 1].V < 0 and rows[k].V >= 0 and 1 or 0)
    end
    assert.equal(10, spikes)
  end)

  it("an N in C that turns with L, where a lucky step would meet the tolerance", function()
    local keys = [[dimension = 2, L = { dense = { { 0, 7e4 }, { -7e4, 0 } } }, initial = { 0, 2 },
      time = { 0, 3 }, N = "out[0] = -u[0] / 2; out[1] = -u[1] / 2;"]]
    local row = last_row(keys, "--rtol 1e-2 --atol 1e-2")
    assert.near(2 * math.exp(-1.5), (row.u0 ^ 2 + row.u1 ^ 2) ^ 0.5, 30 * 1e-2)
  end)
end)

describe("a jump at a known time", function()
  it("costs at most three steps", function()
    local function tries(period)
      local _, report = last_row(SQUARE, "--set P=" .. period)
      local steps, rejected = report:match("(%d+) steps, (%d+) rejected")
      return steps + rejected
    end
    assert.is_true(tries(0.1) - tries(100) <= 3 * 400)
  end)
end)

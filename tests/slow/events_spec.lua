-- The events, tables and observables of a problem file, through `run`, against closed forms.
local running = require("support.running")

local function rows_of(keys, flags)
  local result = running.on_problem(keys, "run p.lua " .. (flags or ""))
  assert.equal(0, result.status, result.errors)
  return running.rows(result.output), result.errors
end

local function last_of(keys, flags)
  local rows = rows_of(keys, flags)
  return rows[#rows]
end

-- The doses fall on rows, though 3 * 0.1 is not quite the row's 0.3.
local DOSES =
  [[parameters = { k = 2, gap = 0.1 }, observables = { "half" }, rtol = 1e-7, atol = 1e-9,
  equations = "gut' = -k * gut; A' = k * gut - slow(A); half = A / 2", initial = { 0, 0 },
  events = { { at = 0, every = "gap", count = 8, set = "gut = gut + 1" } }, time = { 0, 1 }]]

local function dosed(t, gap)
  local gut, A = 0, 0
  for dose = 0, math.min(7, math.floor(t / gap + 1e-9)) do
    local age = t - dose * gap
    gut, A = gut + math.exp(-2 * age), A + 2 * (math.exp(-age) - math.exp(-2 * age))
  end
  return gut, A
end

-- It fires each log(drive / (drive - 1)).
local NEURON = [[parameters = { drive = 2 }, equations = "V' = drive - V; spikes' = 0",
  events = { { when = "V > 1", set = "V = 0; spikes = spikes + 1" } }, initial = { 0, 0 },
  time = { 0, 50 }]]

local function fired(drive)
  local period = math.log(drive / (drive - 1))
  return drive * (1 - math.exp(-(50 % period))), 50 // period
end

describe("doses", function()
  for _, case in ipairs({
    { "", "", 1e-6 },
    { "", "--method merb4", 1e-6 },
    { "", "--inner rk4 --step 0.03", 1e-6 },
    { 'scalar = "float", ', "--rtol 1e-5 --atol 1e-5", 1e-4 },
    { 'scalar = "complex", ', "", 1e-6, "_re" },
  }) do
    it("are in every row, also at their own times, with " .. case[1] .. case[2], function()
      local rows, part = rows_of(case[1] .. DOSES, "--outputs 21 " .. case[2]), case[4] or ""
      assert.equal(21, #rows)
      for _, row in ipairs(rows) do
        local gut, A = dosed(row.t, 0.1)
        assert.near(gut, row["gut" .. part], case[3])
        assert.near(A / 2, row["half" .. part], case[3])
      end
    end)
  end

  it("follow each member's parameters in a batch", function()
    local rows = rows_of(DOSES, "--sweep gap=0.05:0.5:10")
    assert.equal(10, #rows)
    for _, row in ipairs(rows) do
      local gut, A = dosed(1, row.gap)
      assert.near(gut, row.gut, 1e-6)
      assert.near(A / 2, row.half, 1e-6)
    end
  end)
end)

describe("a condition", function()
  it("resets a neuron, alone and in a batch", function()
    local rows = rows_of(NEURON, "--sweep drive=1.1:9:12")
    rows[13] = last_of(NEURON, "--method merb4")
    for _, row in ipairs(rows) do
      local V, spikes = fired(row.drive or 2)
      assert.near(V, row.V, 1e-9)
      assert.equal(spikes, row.spikes)
    end
  end)

  local BALL = [[equations = "y' = v; v' = -2", initial = { 1, 0 },
    events = { { when = "y < 0", set = "v = -v / 2" } }, time = { 0, %g }]]

  it("bounces a ball, until the bounces pile up at t = 3", function()
    assert.near(1 / 16, last_of(BALL:format(2.25)).y, 1e-12)
    local result = running.on_problem(BALL:format(4), "run p.lua")
    assert.equal(1, result.status)
    assert.matches("t = 2.9999.*pile up", result.errors)
  end)

  it("fires as it leaves its edge, when a jump makes it true, and in a short pulse", function()
    local row = last_of([[equations = "u' = 1; a' = 0; b' = 0; c' = 0; d' = 0", time = { 0, 10 },
      initial = { 0, 1, 2, 0, 0 }, events = {
        { when = "u > 0", set = "a = b; b = a" },
        { when = "u > 50 && !(a < 0)", set = "c = t" },
        { at = 4, set = "u = 100" },
        { when = "fmod(t + 1, 2) < 1e-5", set = "d = d + 1" },
      }]])
    assert.same({ 2, 1, 4, 5 }, { row.a, row.b, row.c, row.d })
  end)

  it("stops a run, whose last row is at the event, and a member, which has not failed", function()
    local keys = [[parameters = { k = 1 }, equations = "u' = -k * u", initial = { 1 },
      events = { { when = "u < 0.5", stop = true } }, time = { 0, 1 }]]
    local rows, errors = rows_of(keys, "--outputs 3")
    assert.equal(3, #rows)
    assert.near(math.log(2), rows[3].t, 1e-13)
    assert.matches("an event stopped the run at t = 0.693", errors)
    rows = rows_of(keys, "--sweep k=0.5:1:2")
    assert.same({ 0, 1 }, { rows[1].status, rows[2].status })
    assert.near(0.5, rows[2].u, 1e-13)
  end)

  it("that events turn true without end is an error", function()
    local result = running.on_problem(
      [[equations = "u' = 1", initial = { 0 }, time = { 0, 2 }, events = {
        { when = "u > 1", set = "u = -2" }, { when = "u < -1", set = "u = 2" } }]],
      "run p.lua"
    )
    assert.matches("t = 1.*pile up", result.errors)
  end)
end)

describe("a table", function()
  -- A spike of area 1 on a level of 1, and a rate that falls with u from 2 to 1.
  local KEYS = [[parameters = { k = 1 }, equations = "q' = k * inflow(t); u' = rate(u)",
    tables = { inflow = { { 7, 1 }, { 7.0001, 10001 }, { 7.0002, 1 } },
      rate = { { 0, 2 }, { 1, 1 } } },
    initial = { 0, 0 }, time = { 0, 10 }, rtol = 1e-7]]
  for _, flags in ipairs({ "", "--method merb4", "--sweep k=2:1:2" }) do
    it("has no row that a step passes over, with " .. flags, function()
      local row = last_of(KEYS, flags)
      assert.near(11, row.q, 1e-6)
      assert.near(11 - math.log(2), row.u, 3e-5)
    end)
  end

  for _, space in ipairs({ "differences", "fourier" }) do
    it("serves fields in " .. space, function()
      local row = last_of(([[domain = { x = { from = 0, to = 1, points = 8 } }, space = %q,
        boundary = "periodic", tables = { f = { { 0, 0 }, { 1, 2 } } }, time = { 0, 2 },
        equations = "u' = f(t) + f(x) + f(v); v' = dx(v, 2)", initial = { u = "f(x)", v = 0.25 }
      ]]):format(space))
      assert.near(3 + 3 * 2 * 0.5 + 1, row.u_4, 1e-6)
    end)
  end
end)

describe("study and bench", function()
  it("compare only with solvers that fire the events", function()
    local keys = 'inner = "rk4", ' .. DOSES
    local study = running.on_problem(keys, "study p.lua --method merk3 -o out")
    assert.equal(0, study.status, study.errors)
    assert.not_matches("single%-rate", study.output .. study.errors)
    local bench = running.on_problem(keys, "bench p.lua --kernel stages")
    assert.matches("generic.*no events", bench.output)
  end)
end)

describe("noise()", function()
  it("is the same in a sweep as in a run", function()
    local keys = [[parameters = { k = 1 }, equations = "u' = 0; v' = 0", time = { 0, 1 },
      initial = { u = "k * noise()", v = "noise()" }]]
    local alone, swept = last_of(keys, "--seed 5"), last_of(keys, "--seed 5 --sweep k=0:1:2")
    assert.same({ alone.u, alone.v }, { swept.u, swept.v })
    assert.not_equal(alone.u, alone.v)
  end)
end)

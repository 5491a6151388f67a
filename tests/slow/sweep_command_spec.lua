-- run --sweep, through the executable. Expected values are closed forms.
local npy = require("merkgen.input.npy")
local path = require("pl.path")
local running = require("support.running")
local utils = require("pl.utils")

local DECAY = [=[equations = "u' = source - k * u", parameters = { k = 4, source = 1, start = 2 },
  initial = { u = "start * k" }, time = { 0, 1 }]=]

local function decay(k, source, first)
  return source / k + (first - source / k) * math.exp(-k)
end

-- u = 1 / (1 - k t), which ends at t = 1 / k.
local BLOW_UP = [=[dimension = 1, parameters = { k = 1 }, L = { diagonal = { 0 } },
  N = "out[0] = k * u[0] * u[0];", initial = { 1 }, time = { 0, 1 }, states = { "=a,b" }]=]

local function rows_of(result)
  assert.equal(0, result.status, result.errors)
  return running.rows(result.output)
end

describe("merkgen run --sweep", function()
  it("warns that few steps for each member may miss a pulse", function()
    local keys = [=[dimension = 1, L = { diagonal = { -1 } }, N = "out[0] = fabs(t - at) < 0.01;",
      parameters = { at = 1 }, initial = { 0 }, time = { 0, 10 }]=]
    assert.matches("can go unseen", running.on_problem(keys, "run p.lua --sweep at=1:4:50").errors)
  end)

  it("makes a grid whose last axis runs fastest, with initial values that follow it", function()
    local words = "run p.lua --sweep k=0.1:10:3:log --sweep source=1:-1:101 --set start=3"
    local result = running.on_problem(DECAY, words)
    local rows = rows_of(result)
    assert.matches("^k,source,status,u\n0.1,1,0,[%d.]+\n0.1,0.98,0,", result.output)
    assert.equal(303, #rows)
    for i, row in ipairs(rows) do
      local k, source = ({ 0.1, 1, 10 })[(i - 1) // 101 + 1], (50 - (i - 1) % 101) / 50
      assert.same({ k, source, 0 }, { row.k, row.source, row.status })
      assert.near(decay(k, source, 3 * k), row.u, 1e-6)
    end
  end)

  it("gives every row when some members fail, and leaves those out of the array", function()
    running.with_problem(BLOW_UP, function(merkgen, folder)
      local result = merkgen("run p.lua --sweep k=-0.5:2.5:4")
      assert.equal(1, result.status)
      assert.matches("2 of 4 members failed. The first has k = 1.5, .* t = 0.666", result.errors)
      local rows = running.rows((result.output:gsub('^k,status,"\'=a,b"\n', "k,status,u\n")))
      assert.near(2, rows[2].u, 1e-4)
      assert.same({ 0, 0 }, { rows[1].status, rows[2].status })
      assert.is_true(rows[3].status < 0 and rows[4].status < 0)

      assert.equal("", merkgen("run p.lua --sweep k=-0.5:2.5:4 --frames ends.npy").output)
      local ends = npy.read(utils.readfile(path.join(folder, "ends.npy"), true), { file = "ends" })
      assert.same({ 4, 1 }, ends.shape)
      assert.equal(rows[2].u, (ends.at(1)))
      assert.is_true(ends.at(2) ~= ends.at(2))
    end)
  end)

  it("takes the members of a large problem one at a time", function()
    local keys = [=[equations = "u' = D * dx(u, 2)", parameters = { D = 1, height = 1 },
      domain = { x = { from = 0, to = 2 * math.pi, points = 200 } }, boundary = "periodic",
      initial = { u = "height * cos(x)" }, time = { 0, 0.1 }]=]
    local result = running.on_problem(keys, "run p.lua --sweep D=1:2:2 --sweep height=1:3:2")
    local rows, rate = rows_of(result), (math.sin(math.pi / 200) / (math.pi / 200)) ^ 2
    assert.matches("4 members one at a time", result.errors)
    for _, row in ipairs(rows) do
      assert.near(-row.height * math.exp(-0.1 * row.D * rate), row.u_100, 1e-5)
    end
  end)

  it("turns the gallery's qubit by the area of its pulse", function()
    local words = "run examples/gallery/rabi.lua --sweep length=0.2:0.5:7 --set lifetime=1e12"
    local result = running.merkgen(words)
    assert.matches("7 members", result.errors)
    for _, row in ipairs(rows_of(result)) do
      local area = row.length - 2 * 0.005 * math.log(2) -- each edge loses rise ln 2
      assert.near(-math.sin(math.pi * 10 * area), row.excited_im, 1e-5)
    end
  end)

  it("refuses what it cannot serve, by name", function()
    running.with_problem(DECAY, function(merkgen)
      for words, message in pairs({
        ["k=1:2"] = "takes NAME=FROM:TO:COUNT",
        ["k=1:2:0.5"] = "a COUNT that is a whole number",
        ["k=0:2:5:log"] = "above 0 with :log",
        ["k=1:1e999:5"] = "'k' is infinite",
        ["sorce=1:2:5"] = "did you mean 'source'",
        ["k=1:2:5 --sweep k=3:4:5"] = "also given by another --sweep",
        ["k=1:2:5 --set k=3"] = "also given by --set",
        ["k=1:2:1e6 --sweep start=1:2:1e6"] = "the grid has 1e+12 members",
        ["k=1:2:5 --outputs 3"] = "leave --outputs out",
        ["k=1:2:5 --plot a.gif"] = "nothing to animate",
        ["k=1:2:1 --plot a.png"] = "two or more different values of 'k'",
        ["k=1:2:2 --sweep start=1:2:2 --sweep source=1:2:2 --plot a.png"] = "parameters, not 3",
      }) do
        local result = merkgen("run p.lua --sweep " .. words)
        assert.is_true(result.status ~= 0 and result.output == "", words)
        assert.matches(message, result.errors, 1, true)
      end
    end)
  end)
end)

-- What the commands do where a file leaves `inner` open.
local running = require("support.running")
local utils = require("pl.utils")

-- Heat on a fine ring: u = 1 - exp(-t), and micro steps would have to be shorter than 1e-7.
local RING = [=[dimension = "runtime", initial = { 0, 0, 0, 0, 0, 0 }, time = { 0, 1 },
  L = { stencil = { 1e7, -2e7, 1e7 }, boundary = "periodic" },
  N = "for (size_t i = 0; i < n; ++i) out[i] = 1 - u[i];"]=]

local MILD = RING:gsub("e7", "")

describe("with inner open", function()
  it("run solves a stiff problem exactly, unless m is given", function()
    local result = running.on_problem(RING, "run p.lua --outputs 2")
    assert.matches("exact fast solves", result.errors)
    assert.near(1 - math.exp(-1), running.rows(result.output)[2].u3, 1e-5)
    result = running.on_problem(RING, "run p.lua --outputs 2 --step 0.5 --substeps 1")
    assert.not_matches("exact fast solves", result.errors)
  end)

  it("generate has a note on a stiff problem, and on no other", function()
    assert.matches(
      '^p.lua: note: inner = "exact"',
      running.on_problem(RING, "generate p.lua").errors
    )
    assert.equal("", running.on_problem(RING, "generate p.lua --inner rk4").errors)
    assert.equal("", running.on_problem(MILD, "generate p.lua").errors)
  end)

  it("study tries both kinds of fast solve", function()
    running.with_problem(MILD, function(merkgen, folder)
      local result = merkgen("study p.lua --method krogstad4 --levels 2 --plots none")
      assert.equal(0, result.status, result.errors)
      local rows = running.rows(utils.readfile(folder .. "/p-study/rates.csv"))
      assert.same({ "subcycled", "exact" }, { rows[1].fast_solves, rows[2].fast_solves })
      assert.near(4, rows[2].rate, 0.2)
    end)
  end)

  it("bench times a kernel that only solves exactly", function()
    local result = running.on_problem(MILD, "bench p.lua --kernel polynomial")
    local difference = result.output:match("polynomial[^\n]*x +(%S+)")
    assert.near(0, tonumber(difference), 1e-7)
  end)
end)

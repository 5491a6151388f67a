-- The programs behind run, study and bench serve a problem of any name. <unistd.h> has R_OK, W_OK,
-- X_OK and F_OK; `min` and `max` make functions that are named as options are; `merkgen` is the
-- programs' own prefix. Here u' = -k u + 1, so u = (1 - exp(-k t)) / k.
local problems = require("support.problems")
local running = require("support.running")

local PROBLEM = [=[return { name = "@", dimension = 1, parameters = { k = 4 },
  L = { diagonal = { "-k" } }, N = "out[0] = (@_scalar)1;", initial = { 0 }, time = { 0, 1 },
  prelude = "double distance(double x) { return 1 - exp(-x); }",
  exact = "out[0] = (@_scalar)(distance(k * t) / k);", method = "merk2", kernel = "stages" }]=]

local function succeed(name, command, flags)
  return problems.with_files({ ["p.lua"] = PROBLEM:gsub("@", name) }, function(folder)
    local result = running.merkgen(("%s p.lua %s"):format(command, flags), "cd " .. folder .. ";")
    assert.equal(0, result.status, result.errors)
    return result.output
  end)
end

describe("a problem named", function()
  for _, name in ipairs({ "x", "r", "W", "f", "min", "merkgen" }) do
    it(name .. " runs", function()
      local rows = running.rows(succeed(name, "run", "--outputs 2 --rtol 1e-8 --atol 1e-8"))
      assert.near((1 - math.exp(-4)) / 4, rows[2].u0, 1e-6)
    end)
  end

  it("x is swept", function()
    local rows = running.rows(succeed("x", "run", "--sweep k=1:2:2 --rtol 1e-8 --atol 1e-8"))
    assert.same({ 2, 0 }, { rows[2].k, rows[2].status })
    assert.near((1 - math.exp(-2)) / 2, rows[2].u0, 1e-6)
  end)

  it("r is studied against its exact solution", function()
    assert.matches("exact solution", succeed("r", "study", "--method merk2 --levels 2"))
  end)

  it("w is timed against the generic integrator", function()
    assert.matches("generic", succeed("w", "bench", "--step 0.1 --substeps 4"))
  end)
end)

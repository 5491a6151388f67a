-- bench, through the executable. Times are not judged.
local running = require("support.running")

-- Each kernel's difference from the generic answer.
local function differences(result)
  assert.equal(0, result.status, result.errors)
  local found = {}
  for name, difference in result.output:gmatch("\n  (%a+) +%d+ +%S+ %a+ +%S+x +(%S+)") do
    found[name] = tonumber(difference)
  end
  return found
end

describe("merkgen bench", function()
  it("compares every kernel with the generic integrator, and marks auto's", function()
    local result = running.merkgen("bench examples/brusselator.lua --set eps=0.02")
    local found = differences(result)
    for _, kernel in ipairs({ "stages", "fused", "propagator" }) do
      assert.near(0, found[kernel], 1e-11)
    end
    assert.matches("merk4 with rk4, H = %S+, m = %d+\nCompiled with .* %-O0", result.output)
    assert.equal(
      result.output:match("(%a+): picked by auto"),
      result.output:match("(%a+)[^\n]*<%- auto")
    )
  end)

  it("says why a kernel does not apply, here to a complex state of run-time size", function()
    local keys = [=[dimension = "runtime", scalar = "complex", method = "mis_kw3", time = { 0, 1 },
      L = { stencil = { 1, { -2, 1 }, 3 }, boundary = "periodic" }, initial = { 1, 2, { 0, 3 }, 4 },
      N = "for (size_t i = 0; i < n; i++) out[i] = -u[i] * cabs(u[i]);"]=]
    local result = running.on_problem(keys, "bench p.lua --step 0.05 --substeps 3")
    local found = differences(result)
    assert.near(0, found.stages, 1e-11)
    assert.near(0, found.fused, 1e-11)
    assert.matches("H = 0.05, m = 3\n.*\npropagator does not apply: ", result.output)
  end)
end)

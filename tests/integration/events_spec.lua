-- A file's events, tables and observables, from C, Python and Fortran.
local Workspace = require("integration.workspace")

-- The closed form for fixtures/events_test.lua.
local function state(t, k, inflow)
  local A = inflow * (1 - math.exp(-k * t)) / k
  for dose = 0, math.min(t, 2) do
    A = A + math.exp(-k * (t - dose))
  end
  return { A, 2 * (1 - math.exp(-(t % math.log(2)))) }
end

-- Each program pauses on the dose at t = 1 and goes on to 4. It then starts again with an inflow of
-- 3, and takes a batch with k = 1 and k = 2 the same way.
local function expect_closed_forms(output)
  Workspace.expect(output, "paused", state(1, 0.5, 0), 1e-9)
  Workspace.expect(output, "ended", state(4, 0.5, 0), 1e-9)
  Workspace.expect(output, "conc", { state(4, 0.5, 0)[1] / 4 }, 1e-9)
  Workspace.expect(output, "fed", state(4, 0.5, 3), 1e-9)
  Workspace.expect(output, "first", state(4, 1, 3), 1e-9)
  Workspace.expect(output, "second", state(4, 2, 3), 1e-9)
end

describe("a file's events, tables and observables", function()
  local here = Workspace.installed(lazy_setup, lazy_teardown)

  lazy_setup(function()
    here:run(([[
      cp "$CHECKOUT"/tests/integration/fixtures/events_test.* .
      merkgen generate events_test.lua -o . --fortran --python
      cc %s -shared -fPIC drug.c -o libdrug.so -lm
    ]]):format(Workspace.STRICT))
  end)

  it("work from C", function()
    local build = "cc %s -fsanitize=address,undefined events_test.c drug.c -lm -o test; ./test"
    expect_closed_forms(here:run(build:format(Workspace.STRICT)))
  end)

  it("work from Python", function()
    expect_closed_forms(here:run(Workspace.PYTHON .. " -B -W error events_test.py"))
  end)

  it("work from Fortran", function()
    local build = "gfortran -std=f2008 -fcheck=all -Wall -Wextra -Werror drug.f90 events_test.f90"
    expect_closed_forms(here:run(build .. " ./libdrug.so -o test; ./test"))
  end)
end)

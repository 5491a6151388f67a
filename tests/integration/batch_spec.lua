-- integrate_many through the Python wrapper and the Fortran module.
local Workspace = require("integration.workspace")

local PROBLEMS = {
  swept = [[parameters = { k = 3, growth = 0.5 },
    equations = "u' = -k * u + growth * t * u \n v' = u - v"]],
  bare = [[dimension = 1, L = { diagonal = { 0 } }, N = "out[0] = u[0] * u[0];"]],
}

local SCALARS = {
  { "double", "-D'SCALAR=real(c_double)' -DSTART=1", threads = true },
  { "float", "-D'SCALAR=real(c_float)' -DSTART=1" },
  { "complex", "-D'SCALAR=complex(c_double_complex)' -D'START=(1,2)'" },
}

describe("a batch", function()
  local here = Workspace.installed(lazy_setup, lazy_teardown)

  for _, scalar in ipairs(SCALARS) do
    describe("in " .. scalar[1], function()
      lazy_setup(function()
        for name, keys in pairs(PROBLEMS) do
          local file = "return { name = %q, scalar = %q, batch = true, threads = %s, %s }"
          here:write(name .. ".lua", file:format(name, scalar[1], scalar.threads == true, keys))
          here:run((([[
            merkgen generate @.lua -o . --fortran --python
            cc -fopenmp -shared -fPIC @.c -o lib@.so -lm
            gfortran -std=f2008 -fcheck=all -Wall -Wextra -Werror -c @.f90
          ]]):gsub("@", name)))
        end
      end)

      it("works from Python", function()
        here:run('cp "$CHECKOUT/tests/integration/fixtures/batch_test.py" .')
        assert.matches("\nOK\n", here:run(Workspace.PYTHON .. " -B -W error batch_test.py"))
      end)

      it("works from Fortran", function()
        local build =
          'gfortran -fcheck=all %s "$CHECKOUT/tests/integration/fixtures/batch_test.F90"'
        here:run(build:format(scalar[2]) .. " swept.o bare.o ./libswept.so ./libbare.so -o test")
        assert.equal("passed\n", here:run("./test 2>/dev/null"))
      end)
    end)
  end
end)

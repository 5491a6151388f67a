-- The orders on a stiff problem, of which the proof of a method's classical order says nothing. It
-- is the test of Hochbruck and Ostermann (SIAM J. Numer. Anal. 43, 2005), on their 200 points. Its
-- solution x (1 - x) e^t also solves the difference equations exactly.
local compilers = require("support.compilers")
local kernels = require("support.kernels")
local utils = require("pl.utils")

local SIZE = 200
local WEIGHT = (SIZE + 1) ^ 2
local PARABOLIC = {
  dimension = SIZE,
  L = { stencil = { WEIGHT, -2 * WEIGHT, WEIGHT }, boundary = "dirichlet" },
  N = [[
    const double e = exp(t);
    for (size_t i = 0; i < n; i++) {
      const double x = (double)(i + 1) / (double)(n + 1), v = x * (1 - x) * e;
      out[i] = 1 / (1 + u[i] * u[i]) + v + 2 * e - 1 / (1 + v * v);
    }
  ]],
  inner = "exact",
  kernel = "polynomial",
}

-- Prints the order between STEPS steps to t = 1 and twice as many.
local MAIN = [[
#include "p.h"
#include "worse.h"
#include <math.h>
#include <stdio.h>

static double error_with(int steps) {
  p_options options = p_default_options();
  options.step = 1.0 / steps;
  options.fast_tolerance = 1e-15;
  double start[P_DIMENSION], u[P_DIMENSION], t = 0, error = 0;
  for (int i = 0; i < P_DIMENSION; ++i) {
    const double x = (i + 1.0) / (P_DIMENSION + 1);
    u[i] = start[i] = x * (1 - x);
  }
  p_solver *solver = NULL;
  if (p_create(&solver, &options) != P_OK || p_integrate(solver, &t, 1, u) != P_OK)
    return NAN;
  p_destroy(solver);
  for (int i = 0; i < P_DIMENSION; ++i)
    error = worse(error, fabs(u[i] - start[i] * exp(1)));
  return error;
}

int main(void) {
  printf("%.3f", log2(error_with(STEPS) / error_with(2 * STEPS)));
  return 0;
}
]]

-- The method, its classical order if it keeps that, and the first number of steps.
-- stylua: ignore
local CASES = {
  { "merk2", 2, 32 }, { "merk3", 3, 32 }, { "merk3q", 3, 32 }, { "mis_kw3", nil, 32 },
  { "merk4", 4, 32 }, { "krogstad4", 4, 32 }, { "merk5", 5, 32 }, { "merk5s", 5, 32 },
  { "merk6", nil, 8 }, { "merk6s", nil, 8 },
}

describe("on a parabolic problem", function()
  local manual = assert(utils.readfile("docs/methods.md")):match("## Orders on a stiff problem.*")
  for _, case in ipairs(CASES) do
    local method, order, steps = case[1], case[2], case[3]
    it(method .. " has the order that the manual gives", function()
      local files = kernels.compile(PARABOLIC, { method = method }).files
      files[#files + 1] = { name = "worse.h", text = utils.readfile("tests/support/worse.h") }
      files[#files + 1] = { name = "main.c", text = MAIN:gsub("STEPS", steps) }
      local printed = compilers.run(files)
      local measured = assert(tonumber(printed), printed)
      assert.near(tonumber(manual:match("| `" .. method .. "` | %d | ([%d.]+) |")), measured, 0.1)
      assert.is_true(not order or measured > order - 0.15, printed)
    end)
  end
end)

-- The C for fields by differences: its L u + N on random equations, and its order in space.
local compilers = require("support.compilers")
local fields = require("support.fields")
local merkgen = require("merkgen")
local problems = require("support.problems")
local running = require("support.running")
local tablex = require("pl.tablex")
local worse = require("support.worse")

local PRINT_RATES = [[
#include "p.h"
#include <complex.h>
#include <math.h>
#include <stdio.h>

int main(void) {
  static p_scalar u[P_DIMENSION], fast[P_DIMENSION], slow[P_DIMENSION];
  p_solver *solver = NULL;
  p_options options = p_default_options();
  const p_parameters wanted = options.parameters;
  for (size_t i = 0; i < P_DIMENSION; ++i)
    u[i] = (p_scalar)sin((double)(i * i % 1009) + 1);
  options.parameters.k = 7;
  if (p_create(&solver, &options) || p_set_parameters(solver, &wanted) ||
      p_apply_fast(solver, u, fast) || p_apply_slow(solver, 0.375, u, slow))
    return 1;
  for (size_t i = 0; i < P_DIMENSION; ++i)
    printf("%.17g\n", creal((double complex)(fast[i] + slow[i])));
  p_destroy(solver);
  return 0;
}
]]

describe("the C of random field equations", function()
  for trial, more in ipairs({
    "",
    'scalar = "float"',
    'scalar = "complex"',
    "threads = true",
    'unroll = "none"',
    "threads = true",
  }) do
    it(("gives L u + N of a direct evaluation, trial %d"):format(trial), function()
      math.randomseed(trial)
      local keys, expected = fields.random(trial % 3 + 1, 2, trial == 5, trial == 4)
      local files = merkgen.compile(problems.load(keys .. ', method = "merk2", ' .. more)).files
      assert.equal("", compilers.complaints(files))
      files[#files + 1] = { name = "main.c", text = PRINT_RATES }
      local printed, found, size = compilers.run(files), {}, 1
      for line in printed:gmatch("[^\n]+") do
        found[#found + 1] = assert(tonumber(line), printed)
        size = math.max(size, math.abs(expected[#found]))
      end
      assert.equal(#expected, #found)
      for i, rate in ipairs(expected) do
        assert.near(rate, found[i], (more:find("float") and 1e-5 or 1e-12) * size, keys)
      end
    end)
  end
end)

-- The largest error of each field at t = 0.1 on the unit line, square or box. Its definition
-- NAME_exact is its solution, and the function of that name in `case.solutions` is the same in Lua.
local function errors(case, points)
  local domain, initial = {}, {}
  for k = 1, case.dimensions do
    domain[k] = ("%s = { from = 0, to = 1, points = %d }"):format(("xyz"):sub(k, k), points)
  end
  for k, solution in ipairs(case.solutions) do
    initial[k] = ('%s = "%s_exact"'):format(solution[1], solution[1])
  end
  local keys = ("domain = { %s }, initial = { %s }, boundary = %s, equations = [[%s]]"):format(
    table.concat(domain, ", "),
    table.concat(initial, ", "),
    case.boundary,
    case.equations
  )
  local result = running.on_problem(
    keys,
    "run p.lua --time 0:0.1 --outputs 2 --rtol 1e-7 --atol 1e-7 " .. (case.flags or "")
  )
  assert.equal(0, result.status, result.errors)
  local numbers, largest = {}, {}
  for word in result.output:match("^.*\n(.+)\n$"):gmatch("[^,]+") do
    numbers[#numbers + 1] = tonumber(word)
  end
  local count = points ^ case.dimensions // 1 | 0
  assert.equal(1 + #case.solutions * count, #numbers)
  for k, solution in ipairs(case.solutions) do
    largest[k] = 0
    for i = 0, count - 1 do
      local function position(axis)
        return (i // points ^ (axis - 1) % points + (axis == case.periodic and 0 or 0.5)) / points
      end
      local exact = solution[2](position(1), position(2), position(3))
      largest[k] = worse(largest[k], math.abs(numbers[2 + (k - 1) * count + i] - exact))
    end
  end
  return largest
end

local T, exp, sin, cos, pi = 0.1, math.exp, math.sin, math.cos, math.pi

-- A value and a slope of a field's solution, on each side in turn.
local function mixed(name, axis, first, second)
  local conditions = {
    value = ('{ value = "%s_exact" }'):format(name),
    slope = ('{ slope = "d%s(%s_exact)" }'):format(axis, name),
  }
  return ("%s = { low = %s, high = %s }"):format(axis, conditions[first], conditions[second])
end

local function by_field(list)
  return "{ "
    .. table.concat(
      tablex.imap(function(item)
        return ("%s = { %s }"):format(item[1], table.concat(item, ", ", 2))
      end, list),
      ", "
    )
    .. " }"
end

-- Where an equation has no closed form, a source makes one: the exact derivatives of the solution.
local CASES = {
  ["stencils on a line"] = {
    dimensions = 1,
    points = 16,
    equations = [[
      a_exact = exp(-t) * sin(x + 1)
      b_exact = exp(x + 2 * t)
      c_exact = exp(-pi^4 * t / 50) * cos(pi * x)
      d_exact = exp(x / 2 - t / 16)
      a' = lap(a)
      b' = lap(b) + dx(b)
      c' = -dx(c, 4) / 50
      d' = -dx(d, 4)]],
    boundary = by_field({
      { "a", mixed("a", "x", "value", "slope") },
      { "b", mixed("b", "x", "slope", "value") },
      { "c", "slope = 0" },
      { "d", 'value = "d_exact"', 'curvature = "d_exact / 4"' },
    }),
    solutions = {
      {
        "a",
        function(x)
          return exp(-T) * sin(x + 1)
        end,
      },
      {
        "b",
        function(x)
          return exp(x + 2 * T)
        end,
      },
      {
        "c",
        function(x)
          return exp(-pi ^ 4 * T / 50) * cos(pi * x)
        end,
      },
      {
        "d",
        function(x)
          return exp(x / 2 - T / 16)
        end,
      },
    },
  },
  ["coupled and nonlinear fields on a line"] = {
    dimensions = 1,
    points = 16,
    equations = [[
      a_exact = 1 + x^2 + 4 * t
      b_exact = 2 + sin(x + t)
      c_exact = exp(t - x)
      a' = dx(x * dx(a)) / x
      b' = dx(b * dx(b)) + a + cos(x + t) - dx(b_exact * dx(b_exact)) - a_exact
      c' = lap(c^2) / 2 - dx(b * c) + c_exact - lap(c_exact^2) / 2 + dx(b_exact * c_exact)]],
    boundary = by_field({
      { "a", mixed("a", "x", "slope", "value") },
      { "b", mixed("b", "x", "value", "slope") },
      { "c", mixed("c", "x", "slope", "value") },
    }),
    solutions = {
      {
        "a",
        function(x)
          return 1 + x ^ 2 + 4 * T
        end,
      },
      {
        "b",
        function(x)
          return 2 + sin(x + T)
        end,
      },
      {
        "c",
        function(x)
          return exp(T - x)
        end,
      },
    },
  },
  ["mixed derivatives and waves on a rectangle"] = {
    dimensions = 2,
    points = 12,
    equations = [[
      a_exact = exp(x - y + t)
      b_exact = sin(x + y + t)
      c_exact = cos(x + y + t)
      D = 1 + x * y
      a' = dx(D * dx(a)) + dy(a, 2) + dx(dy(a)) / 2 + a_exact / 2 - dx(D * dx(a_exact))
      b' = c + lap(b) / 4 + b_exact / 2
      c' = lap(b) / 2 + lap(c) + 2 * c_exact]],
    boundary = by_field({
      { "a", mixed("a", "x", "value", "slope"), mixed("a", "y", "slope", "value") },
      { "b", mixed("b", "x", "slope", "slope"), mixed("b", "y", "slope", "slope") },
      { "c", 'value = "c_exact"' },
    }),
    solutions = {
      {
        "a",
        function(x, y)
          return exp(x - y + T)
        end,
      },
      {
        "b",
        function(x, y)
          return sin(x + y + T)
        end,
      },
      {
        "c",
        function(x, y)
          return cos(x + y + T)
        end,
      },
    },
  },
  ["grids in a box, by micro steps"] = {
    dimensions = 3,
    points = 8,
    periodic = 2,
    flags = "--inner rk4 --kernel fused",
    equations = [[
      a_exact = exp(x + z + (2 - 4 * pi^2) * t / 10) * cos(2 * pi * y)
      b_exact = exp(-2 * t) * sin(x + 1) * cos(z + 1)
      a' = lap(a) / 10
      b' = lap(b)]],
    boundary = by_field({
      {
        "a",
        mixed("a", "x", "value", "slope"),
        'y = "periodic"',
        mixed("a", "z", "value", "value"),
      },
      {
        "b",
        mixed("b", "x", "slope", "slope"),
        'y = "periodic"',
        mixed("b", "z", "slope", "value"),
      },
    }),
    solutions = {
      {
        "a",
        function(x, y, z)
          return exp(x + z + (2 - 4 * pi ^ 2) * T / 10) * cos(2 * pi * y)
        end,
      },
      {
        "b",
        function(x, _, z)
          return exp(-2 * T) * sin(x + 1) * cos(z + 1)
        end,
      },
    },
  },
  ["varying coefficients in a box"] = {
    dimensions = 3,
    points = 8,
    periodic = 1,
    equations = [[
      a_exact = exp(t + y - z) * (2 + cos(2 * pi * x))
      a' = dx(a, 2) + dy(exp(z) * dy(a)) + dz((1 + y * z) * dz(a)) + source
      source = a_exact - dx(a_exact, 2) - exp(z) * a_exact - dz((1 + y * z) * dz(a_exact))]],
    boundary = by_field({
      {
        "a",
        'x = "periodic"',
        mixed("a", "y", "slope", "value"),
        mixed("a", "z", "value", "slope"),
      },
    }),
    solutions = {
      {
        "a",
        function(x, y, z)
          return exp(T + y - z) * (2 + cos(2 * pi * x))
        end,
      },
    },
  },
}

describe("differences are of second order", function()
  for name, case in tablex.sort(CASES) do
    it("for " .. name, function()
      local coarse, fine = errors(case, case.points), errors(case, 2 * case.points)
      for k, solution in ipairs(case.solutions) do
        local order = math.log(coarse[k] / fine[k], 2)
        local found = ("%s: errors %g and %g"):format(solution[1], coarse[k], fine[k])
        assert.is_true(order > 1.8 and order < 2.3, found)
      end
    end)
  end
end)

describe("the C for fields", function()
  it("has nothing idle, where a field or a point needs little", function()
    local axis = "{ from = 0, to = 1, points = 20 }"
    for _, axes in ipairs({ "x = @", "x = @, y = @" }) do
      local problem = problems.load(([[domain = { %s }, boundary = { value = "t" }, unroll = "none",
        equations = "u' = 0; v' = u + lap(v) - v * dx(v)"]]):format((axes:gsub("@", axis))))
      assert.equal("", compilers.complaints(merkgen.compile(problem).files))
    end
  end)
end)

describe("a value that depends on t", function()
  it("is followed to the tolerance, in as many steps on many points as on few", function()
    local steps = tablex.imap(function(points)
      local keys = ([[domain = { x = { from = 0, to = 1, points = %d } }, time = { 0, 1 },
        boundary = { value = "line" }, initial = { u = "line" },
        equations = "line = sin(5 * t) * (1 + x); u' = lap(u) + 5 * cos(5 * t) * (1 + x)"]]):format(
        points
      )
      local result = running.on_problem(keys, "run p.lua --outputs 2 --rtol 1e-6 --atol 1e-6")
      local last = running.rows(result.output)[2]
      for i = 0, points - 1 do -- differences are exact for a line
        assert.near(sin(5) * (1 + (i + 0.5) / points), last["u_" .. i], 1e-5)
      end
      return tonumber(result.errors:match("(%d+) steps"))
    end, { 100, 2000 })
    assert.is_true(steps[2] < 1.2 * steps[1])
  end)
end)

describe("coupled fields", function()
  local function on_square(equations, boundary)
    local axis = "{ from = 0, to = 1, points = 8 }"
    local template =
      'domain = { x = %s, y = %s }, boundary = "%s", method = "merk2", kernel = "stages", '
    return problems.load(
      template:format(axis, axis, boundary) .. ("equations = %q"):format(equations)
    )
  end

  local function bounds(problem)
    local header, source = table.unpack(merkgen.compile(problem).files)
    local main = [[
      #include <stdio.h>
      int main(void) {
        p_solver *solver = NULL;
        if (p_create(&solver, NULL) || learn_spectrum(solver))
          return 1;
        printf("%.17g %.17g", solver->bounds.radius, solver->bounds.imaginary);
        p_destroy(solver);
        return 0;
      }
    ]]
    local printed = compilers.run({ header, { name = "p.c", text = source.text .. main } })
    local radius, imaginary = printed:match("^(%S+) (%S+)$")
    return assert(tonumber(radius), printed), tonumber(imaginary)
  end

  it("bound the frequency of waves closely", function()
    local radius, imaginary = bounds(on_square("u' = v; v' = lap(u)", "periodic"))
    local highest = 8 * math.sqrt(8) -- of the checkerboard
    assert.is_true(imaginary > highest * (1 - 1e-12) and radius < 1.01 * highest)
  end)

  it("know that diffusion does not oscillate", function()
    local equations = "u' = dx(exp(x * y) * dx(u)) + dy(u, 2) - lap(lap(u)) + v; v' = u"
    local radius, imaginary = bounds(on_square(equations, "neumann"))
    assert.near(0, imaginary, 1e-14 * radius)
  end)

  it("bound the norm of L's skew part, with the rows beside walls", function()
    local equations = "u' = lap(u) + x * dx(u) + y * dx(dy(v)); v' = lap(v) + dy(x * y * u)"
    local problem, norm = on_square(equations, "dirichlet"), 0
    local rows = problems.dense(problem.L)
    for i, row in ipairs(rows) do
      local sum = 0
      for j, value in ipairs(row) do
        sum = sum + math.abs(value - rows[j][i]) / 2
      end
      norm = worse(norm, sum)
    end
    local _, imaginary = bounds(problem)
    assert.is_true(imaginary > norm * (1 - 1e-12) and imaginary < 2 * norm)
  end)
end)

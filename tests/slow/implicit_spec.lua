local merkgen = require("merkgen")
local probing = require("support.probing")
local problems = require("support.problems")
local utils = require("pl.utils")
local worse = require("support.worse")

local error_of, with_solver = probing.error_of, probing.with_solver

-- A seeded matrix with some entries in each row, whose diagonal makes it decay. With `grows`, each
-- diagonal entry cancels the 1 of I - L / 4 instead.
local function random_L(size, in_a_row, imaginary, grows)
  math.randomseed(size + in_a_row)
  local entries = {}
  for i = 1, size do
    local row, sum = {}, 0
    for k = 1, in_a_row do
      local j, value = k == 1 and i % size + 1 or math.random(size), 10 ^ (3 * math.random() - 1)
      row[j], sum = math.random() < 0.3 and -value or value, sum + value
    end
    row[i] = grows and 4 or -2 * sum
    local cells = {}
    for j = 1, size do
      cells[j] = row[j] and imaginary and ("{ %g, %g }"):format(row[j], row[j] / 3)
        or ("%g"):format(row[j] or 0)
    end
    entries[i] = "{ " .. table.concat(cells, ", ") .. " }"
  end
  return ("dimension = %d, N = [[ (void)u; ]], L = { dense = { %s } }"):format(
    size,
    table.concat(entries, ", ")
  )
end

describe("a real LU", function()
  local ring = "dimension = 150, N = [[ (void)u; ]], "
    .. 'L = { stencil = { -9, 40, -70, 45, -6 }, boundary = "periodic" }'
  local fields = [=[ equations = [[ u' = lap(u) - u + x * v; v' = lap(v) / 9 - dx(u) ]],
    domain = { x = { from = 0, to = 1, points = 7 }, y = { from = 0, to = 1, points = 6 } },
    boundary = "neumann" ]=]
  for _, case in ipairs({
    { "written out", random_L(12, 2), "const scalar e1 =" },
    { "written out, complex", 'scalar = "complex", ' .. random_L(9, 2, true), "const scalar e1 =" },
    { "by tables", random_L(170, 4), "x[LU_COLUMNS" },
    { "by tables, float", 'scalar = "float", ' .. random_L(150, 5), "x[LU_COLUMNS", bound = 1e-5 },
    { "dense", random_L(40, 120), "always pivots", pivots = { 1, 1, 1 } },
    { "by KLU", 'solve = "klu", ' .. random_L(60, 4, false, true), "klu_tsolve", bound = 1e-9 },
    { "of a band", ring, "the band LU" },
    { "of fields", fields, "add_to_listed" },
    {
      "with a small pivot",
      random_L(12, 2, false, true),
      "const scalar e1 =",
      pivots = { 0, 1, 0 },
    },
    {
      "with one in tables",
      random_L(170, 4, false, true),
      "LU_PLACES",
      pivots = { 0, 1 },
      bound = 1e-9,
    },
  }) do
    it("agrees with Gaussian elimination: " .. case[1], function()
      local files = merkgen.compile(problems.load(case[2], {}, { inner = "implicit" })).files
      assert.matches(case[3], files[2].text, 1, true)
      problems.with_files({}, function(folder)
        merkgen.write(files, folder)
        local command = "gcc -std=c99 -Wall -Wextra -Wshadow -Wconversion -Werror "
          .. "-fsanitize=address -I@ tests/slow/fixtures/real_solves.c -o @/x -lklu -lm && @/x"
        local lines = utils.split(probing.succeed((command:gsub("@", folder))), "\n")
        for k, pivots in ipairs(case.pivots or { 0, 0, 0 }) do
          local difference, pivoted = lines[k]:match("(%S+) (%d)")
          assert.near(0, tonumber(difference), case.bound or 1e-11)
          assert.equal(pivots, tonumber(pivoted))
        end
      end)
    end)
  end
end)

describe("implicit solves", function()
  -- Hochbruck and Ostermann's parabolic problem. Exact solves in short steps are the reference.
  local parabolic = [=[ equations = [[ w = x * (1 - x) * exp(t)
    u' = lap(u) + 1 / (1 + u^2) + w + 2 * exp(t) - 1 / (1 + w^2) ]], boundary = "dirichlet",
    domain = { x = { from = 0, to = 1, points = 199 } }, initial = { u = "x * (1 - x)" },
    time = { 0, 1 } ]=]
  local exact
  lazy_setup(function()
    with_solver(problems.load(parabolic, {}, { method = "merk5s", inner = "exact" }), function(run)
      exact = run({ step = 1 / 400, tolerance = 1e-13 })
    end)
  end)
  for _, case in ipairs({ { "merk4", 3.7, 8 }, { "merk5s", 4.2, 4 }, { "merb6s", 5.5, 2 } }) do
    it("keep their order on a parabolic problem: " .. case[1], function()
      local problem = problems.load(parabolic, {}, { method = case[1], inner = "implicit" })
      with_solver(problem, function(run)
        local coarse, fine = run({ step = 1 / case[3] }), run({ step = 0.25 / case[3] })
        local order = math.log(error_of(coarse, exact) / error_of(fine, exact), 4)
        assert.is_true(order > case[2], order)
        assert.near(0, error_of(run({ tolerance = 1e-7 }), exact), 3e-7)
      end)
    end)
  end

  for _, method in ipairs({ "merb4", "merb5", "merb6s" }) do
    it("meet the tolerance, also inside a step and at an event: " .. method, function()
      local keys, at = probing.kpr(-1e6, 2)
      with_solver(problems.load(keys, {}, { method = method, inner = "implicit" }), function(run)
        for _, tolerance in ipairs({ 1e-4, 1e-7, 1e-10 }) do
          local got = run({ tolerance = tolerance })
          local error = worse(error_of(got, at(5)), error_of(got.inside, at(0.51 * 5)))
          assert.near(0, error, 5 * tolerance)
          assert.near(math.pi / 2, run({ tolerance = tolerance, level = 1 }).t, 40 * tolerance)
        end
      end)
    end)
  end
end)

describe("a MERB method that leaves inner open", function()
  local function load(file, overrides)
    overrides = overrides or {}
    overrides.name = "p"
    return merkgen.load(file, overrides)
  end

  it("gives POLLU's published state to seven digits", function()
    -- The Test Set for IVP Solvers (Mazzia and Magherini, University of Bari).
    -- stylua: ignore
    local published = {
      5.646255480e-02, 1.342484130e-01, 4.139734331e-09, 5.523140207e-03, 2.018977262e-07,
      1.464541863e-07, 7.784249119e-02, 3.245075353e-01, 7.494013384e-03, 1.622293157e-08,
      1.135863833e-08, 2.230505976e-03, 2.087162883e-04, 1.396921017e-05, 8.964884857e-03,
      4.352846369e-18, 6.899219696e-03, 1.007803037e-04, 1.772146514e-06, 5.682943292e-05,
    }
    with_solver(load("examples/stiff/pollu.lua"), function(run)
      local got = run({ tolerance = 1e-8, atol = 1e-14 })
      for i, value in ipairs(published) do
        assert.near(1, got[i] / value, 1e-7)
      end
    end)
  end)

  it("keeps a network's total to round-off", function()
    local problem = load("bench/problems/network.lua")
    with_solver(problem, function(run)
      local got, change, total = run({ tolerance = 1e-7 }), 0, 0
      for i, value in ipairs(problem.initial) do
        change, total = change + got[i] - value, total + value
      end
      assert.equal("success", got.status)
      assert.near(0, change / total, 1e-11)
    end)
  end)

  it("solves a fixed step exactly, and changes to that for a fast oscillation", function()
    local keys = [[ method = "merb6s", equations = "x' = 1e4 * y; y' = -1e4 * x; w' = -w^2",
      initial = { 1, 0, 1 }, time = { 0, 10 } ]]
    local exact, fixed = { math.cos(1e5), -math.sin(1e5), 1 / 11 }, nil
    with_solver(problems.load(keys, {}, { inner = false }), function(run)
      local got = run({ tolerance = 1e-8 })
      assert.near(0, error_of(got, exact), 1e-6)
      assert.is_true(got.steps < 500, got.steps)
      fixed = run({ step = 0.5 })
    end)
    with_solver(problems.load(keys, {}, { inner = "exact" }), function(run)
      assert.same(fixed, run({ step = 0.5 }))
    end)
  end)
end)

-- The polynomial kernel on large problems with closed forms, and on what could mislead it.
local compilers = require("support.compilers")
local exact = require("support.exact")
local kernels = require("support.kernels")
local merkgen = require("merkgen")
local problems = require("support.problems")
local tablex = require("pl.tablex")
local utils = require("pl.utils")

local SANITIZED = "-fsanitize=address,undefined -fno-sanitize-recover=all"
local POLYNOMIAL = { inner = "exact", kernel = "polynomial" }
local HEAT = { "a", "-2 * a", "a" }

local function with_kernel(keys)
  return tablex.union(keys, POLYNOMIAL)
end

-- What exact_probe.c samples, for u' = a u_xx between fixed ends, from the sine series.
local function heat_samples(size, a, time)
  local samples, angle = tablex.new(6 * size, 0), math.pi / (size + 1)
  for mode = 1, size do
    local amplitude = 0
    for i = 0, size - 1 do
      amplitude = amplitude + math.sin(i * i % 1009 + 1) * math.sin(mode * (i + 1) * angle)
    end
    for row, part in ipairs({ 0.37, 0.5, 1 }) do
      local left = 2 / (size + 1) * math.exp(-4 * a * part * time * math.sin(mode * angle / 2) ^ 2)
      for i = 0, size - 1 do
        local place = 2 * ((row - 1) * size + i) + 1
        samples[place] = samples[place] + left * amplitude * math.sin(mode * (i + 1) * angle)
      end
    end
  end
  return samples
end

describe("the polynomial kernel", function()
  local ROD = { dimension = "runtime", parameters = { a = 1 }, N = "(void)out;", method = "merk2" }
  ROD.L = { stencil = HEAT, boundary = "dirichlet" }

  it("solves a diffusion for the root of its stiffness, and through a deep decay", function()
    local runs = tablex.imap(function(case)
      return { size = case[1], step = 1, time = 1, parameters = { a = case[2] } }
    end, { { 530, 1e2 }, { 530, 1e4 }, { 1, 0.3 }, { 2, 100 }, { 9, 2000 } })
    local results = exact.run(with_kernel(ROD), "-O1", runs)
    for k, run in ipairs(runs) do
      local found, expected = results[k], heat_samples(run.size, run.parameters.a, 1)
      assert.is_true(exact.difference(found, expected) < 1e-10, "run " .. k)
      local last = #found - 1
      assert.near(1, found[last] / expected[last], 1e-7)
    end
    assert.is_true(results[2].fast_evals < 12 * results[1].fast_evals)
  end)

  it("does so in float", function()
    local keys = tablex.union(ROD, { scalar = "float" })
    local run = { size = 300, step = 0.25, time = 1, parameters = { a = 500 } }
    local found = exact.run(with_kernel(keys), "", { run })[1]
    assert.is_true(exact.difference(found, heat_samples(300, 500, 1)) < 1e-4)
  end)

  -- Slabs of every kind: long and short, wrapped and walled, beside blocks that have none.
  local lopsided, wide = { "1.5 * a", "-2.25 * a", "0.625 * a" }, { -0.5, 3, "-5 - a", 3, -0.5 }
  local BLOCKS = {
    { size = 9000, stencil = lopsided, boundary = "periodic" },
    { size = 700, stencil = wide, boundary = "neumann" },
    { dense = { { 0, "a" }, { "-4 * a", 0 } } },
    { grid = { 120, 150 }, stencil = { x = lopsided, y = wide }, boundary = "periodic" },
    { grid = { 4, 3, 11 }, stencil = { x = HEAT, y = HEAT, z = lopsided }, boundary = "odd" },
    { grid = { 3, 1 }, stencil = { x = HEAT, y = HEAT }, boundary = "even" },
  }

  it("blocks in time without changing a bit, for any number of threads", function()
    local keys = { dimension = 27837, parameters = { a = 3 }, L = { blocks = BLOCKS } }
    keys.method, keys.threads = "merk3", true
    local run = { step = 0.2, substeps = 60, time = 0.2, parameters = {} }
    local expected =
      exact.run(tablex.union(keys, { kernel = "stages", inner = "verner6" }), "-O1", { run })[1]
    local runs = {}
    for _, step in ipairs({ 0.2, 0 }) do
      for threads = 1, 2 do
        runs[#runs + 1] = tablex.union(run, { step = step, tolerance = 1e-2, threads = threads })
      end
    end
    local found = exact.run(with_kernel(keys), "-O1 -fopenmp " .. SANITIZED, runs)
    assert.is_true(exact.difference(found[1], expected) < 1e-9)
    assert.equal(0, exact.difference(found[2], found[1]))
    assert.equal("success", found[3].status)
    assert.equal(0, exact.difference(found[4], found[3]))
  end)

  it("keeps the bits of a complex state too, where its loops are vectorised", function()
    local L = { stencil = { "I * a", "-2 * I * a - 1", "I * a" }, boundary = "periodic" }
    local keys = { dimension = 17001, scalar = "complex", parameters = { a = 20 }, L = L }
    keys.method, keys.threads = "merk2", true
    local runs = tablex.imap(function(threads)
      return { step = 0.2, time = 0.2, parameters = {}, threads = threads }
    end, { 1, 2 })
    local found =
      exact.run(with_kernel(keys), "-O3 -march=native -ffp-contract=fast -fopenmp", runs)
    assert.equal("success", found[1].status)
    assert.equal(0, exact.difference(found[2], found[1]))
  end)

  for _, scalar in ipairs({ "double", "complex" }) do
    it("serves a callback whatever its bound and its split, in " .. scalar, function()
      local keys = { name = "p", dimension = "runtime", L = "callback", scalar = scalar }
      local source = "return " .. require("pl.pretty").write(with_kernel(keys), "")
      local files = problems.with_files({ ["p.lua"] = source }, function(folder)
        return merkgen.compile(merkgen.load(folder .. "/p.lua")).files
      end)
      local text = assert(utils.readfile("tests/slow/fixtures/misleading.c"))
      files[#files + 1] = { name = "main.c", text = text }
      assert.equal("all 40 runs are right\n", compilers.run(files))
    end)
  end

  it("names a step that would never end", function()
    local run = { size = 5, step = 1, time = 1, parameters = { a = 1e18 } }
    assert.matches("stiff", exact.run(with_kernel(ROD), "", { run })[1].status)
  end)

  it("is what auto falls back on", function()
    assert.equal(
      "polynomial",
      kernels.compile({ dimension = 9, L = "callback", inner = "exact" }).kernel
    )
  end)
end)

-- Every kernel must give the numbers of `stages`, on seeded random operators.
local expand = require("merkgen.problem.expand")
local kernels = require("support.kernels")
local tablex = require("pl.tablex")

local SANITIZED = "-fsanitize=address,undefined -fno-sanitize-recover=all"
local VECTORS = { "-march=native", "", "-DP_PORTABLE" }
local BOUNDARIES = { "dirichlet", "neumann", "periodic" }
local SCHEMES = {
  { method = "merk4" },
  { method = "merk5", inner = "cash_karp5" },
  { method = "merk2" },
  { method = "mis_kw3" },
  { method = "merk3q", inner = "dormand_prince5" },
  { method = "merk6" },
}
local REFERENCE = { kernel = "stages", unroll = "none" }

local function random_list(count)
  return tablex.imap(function()
    return math.random(-40, 40) / 8
  end, tablex.range(1, count))
end

local function random_sparse(size, count)
  return tablex.imap(function()
    return { math.random(size), math.random(size), math.random(-40, 40) / 8 }
  end, tablex.range(1, count))
end

local function random_bands(size, offsets)
  local entries = {}
  for row = 1, size do
    for _, offset in ipairs(offsets) do
      local inside = row + offset >= 1 and row + offset <= size
      entries[#entries + 1] = inside and { row, row + offset, math.random(40) / -8 } or nil
    end
  end
  return entries
end

local function random_dense(size)
  return tablex.imap(function()
    return random_list(size)
  end, tablex.range(1, size))
end

-- L u for the probe's state, from the definition of L's entries.
local function product(form)
  local entries, result = expand.entries(form), tablex.new(2 * form.size, 0)
  for k, value in ipairs(entries.values) do
    local place, column = 2 * entries.rows[k] - 1, entries.columns[k] - 1
    result[place] = result[place] + value * math.sin(column * column % 1009 + 1)
  end
  return result
end

local function assert_agree(keys, variants, runs, flags)
  local compiled, problem = kernels.compile(keys, REFERENCE)
  local expected = kernels.probe(compiled, "", runs)
  if problem.dimension and not keys.parameters and not keys.scalar then
    assert.is_true(kernels.difference(expected[1], product(problem.L)) < 1e-13)
  end
  for _, variant in ipairs(variants) do
    local found = kernels.probe(kernels.compile(keys, variant), flags or SANITIZED, runs)
    for k, run in ipairs(runs) do
      local difference = kernels.difference(found[k], expected[k])
      local label = ("%s, %s, run %s: %g"):format(variant.kernel, variant.unroll, run, difference)
      assert.is_true(#expected[k] > 0 and #found[k] == #expected[k], label)
      assert.is_true(difference < (keys.scalar == "float" and 1e-4 or 1e-11), label)
    end
  end
end

local FUSED, PROPAGATOR = { kernel = "fused" }, { kernel = "propagator" }
local LOOPED = { { kernel = "fused", unroll = "none" }, { kernel = "propagator", unroll = "none" } }

describe("every kernel matches stages", function()
  before_each(function()
    math.randomseed(2020)
  end)

  for k, boundary in ipairs(BOUNDARIES) do
    it(("on lopsided %s stencils of any size"):format(boundary), function()
      for pass, width in ipairs({ 3, 5 }) do
        local L = { stencil = random_list(width), boundary = boundary }
        local keys = tablex.update({ dimension = "runtime", L = L }, SCHEMES[2 * k + pass - 2])
        local runs = tablex.imap(function(size)
          return size .. " 0.05 1 7 23"
        end, { 1, 2, 3, 7, 13, 31, 64, 257 })
        tablex.insertvalues(runs, { "4101 0.05 1 7", "4090 0.05 150" })
        assert_agree(keys, { FUSED }, runs, SANITIZED .. " " .. VECTORS[(k + pass) % 3 + 1])
      end
    end)

    it(("on %s grids"):format(boundary), function()
      local flat = { x = random_list(3), y = random_list(k == 2 and 5 or 3) }
      local solid = { x = random_list(5), y = random_list(3), z = random_list(3) }
      local blocks = {
        { grid = { 5, 171 }, stencil = flat, boundary = boundary },
        { grid = { 1, 2 }, stencil = flat, boundary = BOUNDARIES[k % 3 + 1] },
        { grid = { 3, 4, 2 }, stencil = solid, boundary = boundary },
      }
      local keys = tablex.update({ dimension = 881, L = { blocks = blocks } }, SCHEMES[k])
      assert_agree(keys, { FUSED }, { "881 0.02 1 7 29" })
    end)
  end

  it("on walls between the points, which differ by axis and side", function()
    local mixed, flipped = { low = "odd", high = "even" }, { low = "neumann", high = "odd" }
    local flat = { x = random_list(5), y = random_list(5) }
    local solid = { x = random_list(3), y = random_list(3), z = random_list(3) }
    local blocks = {
      { size = 1, stencil = { 1, 2, -3, 2, 1 }, boundary = mixed },
      { size = 37, stencil = { 1, 2, -3, 2, 1 }, boundary = "even" },
      { size = 4200, stencil = { 2, -3, 2 }, boundary = mixed },
      { grid = { 5, 71 }, stencil = flat, boundary = { x = mixed, y = "odd" } },
      { grid = { 2, 1 }, stencil = flat, boundary = { x = "periodic", y = mixed } },
      { grid = { 3, 4, 2 }, stencil = solid, boundary = { x = "even", y = flipped, z = mixed } },
    }
    local keys = { dimension = 4619, L = { blocks = blocks }, method = "merk3" }
    assert_agree(keys, { FUSED }, { "4619 0.02 1 7" })
  end)

  it("on small matrices, singular ones among them, for each method", function()
    for k, scheme in ipairs(SCHEMES) do
      local size = k + 1
      local keys =
        tablex.update({ dimension = size, L = { sparse = random_sparse(size, k + 2) } }, scheme)
      local variants = { { kernel = "stages" }, FUSED, PROPAGATOR, LOOPED[k % 2 + 1] }
      assert_agree(keys, variants, { size .. " 0.05 1 7 60" }, k > 1 and "" or SANITIZED)
    end
  end)

  it("when L is zero", function()
    assert_agree(
      { dimension = 2, L = { diagonal = { 0, 0 } } },
      { { kernel = "stages" }, FUSED, PROPAGATOR },
      { "2 0.1 3" },
      ""
    )
  end)

  it("on a long diagonal and a dense matrix", function()
    assert_agree({ dimension = 37, L = { diagonal = random_list(37) } }, LOOPED, { "37 0.05 1 11" })
    assert_agree({ dimension = 14, L = { dense = random_dense(14) } }, LOOPED, { "14 0.02 1 11" })
  end)

  it("on blocks of every form", function()
    local blocks = {
      { size = 20, stencil = { 1, -2, 1 }, boundary = "neumann" },
      { size = 30, sparse = random_bands(30, { -7, 0, 2 }) },
      { diagonal = random_list(5) },
      { size = 9, stencil = random_list(5), boundary = "periodic" },
      { dense = random_dense(6) },
      { grid = { 4, 3 }, stencil = { y = { 1, -1, 0 } }, boundary = "dirichlet" },
      { size = 25, sparse = random_sparse(25, 40) },
    }
    assert_agree({ dimension = 107, L = { blocks = blocks } }, { FUSED }, { "107 0.02 1 29" })
    tablex.insertvalues(blocks, { { dense = random_dense(2) }, { dense = random_dense(3) } })
    assert_agree({ dimension = 112, L = { blocks = blocks } }, { FUSED }, { "112 0.02 5" })
  end)

  it("on a symmetric stencil, whose mirrored ends need no rows of their own", function()
    local L = { stencil = { -0.5, 3, -5.25, 3, -0.5 }, boundary = "neumann" }
    local runs = { "1 0.05 7", "2 0.05 7", "5 0.05 1 7", "131 0.05 23", "4100 0.05 7" }
    assert_agree({ dimension = "runtime", L = L }, { FUSED }, runs, SANITIZED .. " -march=native")
  end)

  it("on a stencil too wide to fuse into one", function()
    local L = { stencil = random_list(15), boundary = "neumann" }
    assert_agree({ dimension = 50, L = L }, { FUSED, PROPAGATOR }, { "50 0.01 1 29" })
  end)

  it("with m fixed and no loop left", function()
    local keys = { dimension = 3, L = { dense = random_dense(3) }, substeps = 7 }
    assert_agree(
      keys,
      tablex.imap(function(kernel)
        return { kernel = kernel, unroll = "full" }
      end, { "stages", "fused", "propagator" }),
      { "3 0.05 7" },
      ""
    )
  end)

  for scalar, weight in tablex.sort({ float = "-2 * a", complex = "-2 * a + I" }) do
    it(("in %s, with a parameter in L"):format(scalar), function()
      local L = { stencil = { "a", weight, 0.25 }, boundary = "neumann" }
      local keys = { dimension = 5, scalar = scalar, parameters = { a = 1.5 }, L = L }
      local flags = "-march=native " .. SANITIZED
      assert_agree(keys, { FUSED, PROPAGATOR, LOOPED[1] }, { "5 0.05 1 11" }, flags)
      keys.dimension, keys.L =
        60, { grid = { 12, 5 }, stencil = { x = L.stencil, y = L.stencil }, boundary = "periodic" }
      assert_agree(keys, { FUSED }, { "60 0.05 11" }, flags)
    end)
  end
end)

describe("threads", function()
  for _, kernel in ipairs({ "stages", "fused" }) do
    it(("do not change a bit of %s"):format(kernel), function()
      local stencil = { 1.5, -2.25, 0.625 }
      local blocks = {
        { size = 17001, stencil = stencil, boundary = "neumann" },
        { grid = { 90, 190 }, stencil = { x = stencil, y = stencil }, boundary = "periodic" },
      }
      local keys = {
        dimension = 34101,
        L = { blocks = blocks },
        threads = true,
        kernel = kernel,
        method = "merk2",
      }
      local found =
        kernels.probe(kernels.compile(keys), "-O2 -march=native -ffp-contract=fast -fopenmp", {
          "OMP_NUM_THREADS=1 34101 0.05 9",
          "OMP_NUM_THREADS=3 34101 0.05 9",
        })
      assert.is_true(#found[1] > 0)
      assert.equal(0, kernels.difference(found[2], found[1]))
    end)
  end
end)

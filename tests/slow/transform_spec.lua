-- The transform kernel must give the numbers of finely subcycled `stages`, on seeded random
-- stencils with every pair of ends that it serves. Blocks put many of them in one program.
local exact = require("support.exact")
local tablex = require("pl.tablex")

local SANITIZED = "-fsanitize=address,undefined -fno-sanitize-recover=all"
local N = [[
  for (size_t i = 0; i < n; ++i)
    out[i] = (p_scalar)(cos(t) + sin(creal(u[i] + u[(i + 1) % n] / 4)));
]]
local TRANSFORM = { kernel = "transform", inner = "exact" }
-- stylua: ignore
local ENDS = {
  "periodic", "dirichlet", "neumann", "even", "odd",
  { low = "even", high = "odd" }, { low = "odd", high = "even" },
  { low = "neumann", high = "dirichlet" }, { low = "dirichlet", high = "neumann" },
}

local function weights_for(ends, is_complex, is_even)
  local function draw()
    local re, im = (math.random(-16, 40) + 0.5) / 8, math.random(-40, 40) / 8
    return is_complex and ("a * (%g + %g * I)"):format(re, im) or ("a * %g"):format(re)
  end
  local has_zero = ends == "dirichlet" or ends.low == "dirichlet" or ends.high == "dirichlet"
  local weights = { -math.random(80) / 8 }
  for _ = 1, has_zero and 1 or math.random(2) do
    table.insert(weights, 1, draw())
    table.insert(weights, ends == "periodic" and not is_even and draw() or weights[1])
  end
  return weights
end

local function random_block(ends, is_complex, is_even, shape)
  local block = { size = 1, grid = {}, stencil = {}, boundary = {} }
  for k, axis in ipairs({ table.unpack({ "x", "y", "z" }, 1, #ends) }) do
    block.grid[k] = shape and shape[k] or math.random(2, #ends == 3 and 5 or 19)
    block.stencil[axis], block.boundary[axis] = weights_for(ends[k], is_complex, is_even), ends[k]
    block.size = block.size * block.grid[k]
  end
  return #ends > 1 and block or { size = block.size, stencil = block.stencil.x, boundary = ends[1] }
end

local function problem_of(blocks, keys)
  local size = 0
  for _, block in ipairs(blocks) do
    size = size + block.size
  end
  local body = keys.scalar == "complex" and N or N:gsub("creal", "")
  return tablex.update(
    { dimension = size, L = { blocks = blocks }, N = body, parameters = { a = 1 } },
    keys
  )
end

-- Lines with all the ends from `first` on, and grids with some of them.
local function mixture(first, keys, is_even)
  local blocks, is_complex = {}, keys.scalar == "complex"
  local function any()
    return ENDS[math.random(first, #ENDS)]
  end
  for k = first, #ENDS do
    for _, ends in ipairs({ { ENDS[k] }, { ENDS[k], ENDS[first] }, { ENDS[first], ENDS[k] } }) do
      blocks[#blocks + 1] = random_block(ends, is_complex, is_even)
    end
    blocks[#blocks + 1] = random_block({ ENDS[k], any(), any() }, is_complex, is_even)
  end
  blocks[#blocks + 1] = random_block({ ENDS[first], ENDS[first], ENDS[first] }, is_complex, is_even)
  blocks[#blocks + 1] = random_block({ ENDS[first], ENDS[first] }, is_complex, is_even, { 38, 27 })
  return problem_of(blocks, keys)
end

local function assert_agrees(keys, limit, flags, sizes)
  local runs = {}
  for k, size in ipairs(sizes or { false, false }) do
    runs[k] =
      { size = size or nil, parameters = { a = 1 / k }, step = 0.1, time = 0.26, substeps = 40 }
  end
  local reference = tablex.union(keys, { kernel = "stages", inner = "verner6", unroll = "none" })
  local expected = exact.run(reference, "", runs)
  for k, found in ipairs(exact.run(tablex.union(keys, TRANSFORM), SANITIZED .. flags, runs)) do
    assert.equal("success", found.status)
    assert.near(0, exact.difference(found, expected[k]), limit)
  end
end

describe("the transform kernel", function()
  before_each(function()
    math.randomseed(12)
  end)

  it("serves every pair of ends", function()
    assert_agrees(mixture(1, { method = "merk4" }), 1e-10, "")
  end)

  it("serves walls alone, with an MIS method", function()
    assert_agrees(mixture(2, { method = "mis_kw3" }), 1e-10, " -march=native")
  end)

  it("serves complex weights", function()
    assert_agrees(
      mixture(1, { method = "merk5s", scalar = "complex" }, true),
      1e-10,
      " -DP_PORTABLE"
    )
  end)

  it("serves floats", function()
    assert_agrees(
      mixture(1, { method = "krogstad4", scalar = "float" }, true),
      2e-5,
      " -march=native"
    )
  end)

  it("serves fields that L couples, between walls", function()
    local side = { from = 0, to = 6, points = 7 }
    assert_agrees({
      domain = { x = side, y = side },
      boundary = "neumann",
      parameters = { a = 1 },
      equations = "u' = v - a * lap(lap(u)) / 10\nv' = lap(u) - a * v + sin(u + t)",
      N = false,
    }, 1e-10, "")
  end)

  it("serves a dimension that is given at run time", function()
    local keys = problem_of({}, { dimension = "runtime", method = "merk2" })
    keys.L = { stencil = weights_for("neumann"), boundary = "neumann" }
    assert_agrees(keys, 1e-10, "", { 1, 2, 3, 64, 101 })
  end)

  it("gives the same products within the pass along x as outside it, on any threads", function()
    local function run(factor, flags, runs)
      local function axis(points)
        return { from = 0, to = 20, points = points }
      end
      -- The root is 0 / 0 in a lane that has no row.
      local equations = "u' = lap(u) + %s * u / sqrt(u^2 + v^2) - a * v * dy(u) / 9\n"
        .. "v' = lap(v) + 20 + cos(t) * sin(u)"
      return exact.run({
        domain = { x = axis(36), y = axis(21), z = axis(22) },
        boundary = "periodic",
        space = "fourier",
        threads = true,
        method = "merk3",
        parameters = { a = 1 },
        equations = equations:format(factor),
        N = false,
      }, flags, runs)
    end
    local steps = { parameters = {}, step = 0.01, time = 0.025 }
    local fused =
      run("1", SANITIZED .. " -fopenmp", { steps, tablex.union(steps, { threads = 3 }) })
    assert.equal("success", fused[1].status)
    assert.equal(0, exact.difference(fused[1], fused[2]))
    assert.near(0, exact.difference(fused[1], run("(x > -1)", "", { steps })[1]), 1e-12)
  end)

  it("adapts with each kind of witness, and gives any number of threads the same bits", function()
    local block =
      { size = 144 * 120, grid = { 144, 120 }, boundary = { x = "periodic", y = "even" } }
    block.stencil = { x = { "3 * a", -4, 1 }, y = { 50, -100, 50 } }
    local small = { size = 12, stencil = { 3, -4, 1 }, boundary = "periodic" }
    for _, method in ipairs({ "krogstad4", "merk3", "merk4", "merk6s" }) do
      local keys = problem_of({ method == "krogstad4" and block or small }, TRANSFORM)
      local run = { parameters = {}, time = 0.2, tolerance = 1e-6 }
      local fine = tablex.union(run, { step = 1e-3 })
      local runs = { run, tablex.union(run, { threads = 3 }), fine }
      keys.method, keys.threads = method, true
      local found = exact.run(keys, "-O1 -fopenmp", runs)
      assert.equal("success", found[1].status)
      assert.equal(0, exact.difference(found[1], found[2]))
      assert.near(0, exact.difference(found[1], found[3]), 1e-5)
    end
  end)
end)

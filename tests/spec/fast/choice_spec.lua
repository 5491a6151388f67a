local kernels = require("support.kernels")
local problems = require("support.problems")
local tablex = require("pl.tablex")

local HEAT = { stencil = { 1, -2, 1 }, boundary = "dirichlet" }
local SMALL = { dimension = 3, L = { dense = { { -1, 2, 0 }, { 3, -4, 5 }, { 6, 0, -7 } } } }

local function refusal(...)
  return problems.refusal(kernels.compile, ...)
end

describe("auto", function()
  for what, case in
    tablex.sort({
      ["a small matrix"] = { "propagator", SMALL },
      ["a small stencil"] = { "propagator", { dimension = 5, L = HEAT } },
      ["a long diagonal"] = {
        "propagator",
        { dimension = 500, L = { diagonal = tablex.range(1, 500) } },
      },
      ["a stencil"] = { "fused", { dimension = 1000, L = HEAT } },
      ["a stencil of any size"] = { "fused", { dimension = "runtime", L = HEAT } },
      ["the most work allowed"] = { "fused", { dimension = 1e9, substeps = 1e9, L = HEAT } },
      ["a callback"] = { "fused", { dimension = 3, L = "callback" } },
      ["a grid"] = {
        "fused",
        {
          dimension = 900,
          L = {
            grid = { 30, 30 },
            stencil = { x = HEAT.stencil, y = HEAT.stencil },
            boundary = "periodic",
          },
        },
      },
    })
  do
    it(("picks %s for %s"):format(case[1], what), function()
      local compiled = kernels.compile(case[2])
      assert.equal(case[1], compiled.kernel)
      assert.matches("^picked by auto", compiled.reason)
      assert.not_matches("%-%d", compiled.reason)
    end)
  end
end)

describe("a kernel that cannot serve", function()
  it("says why", function()
    local propagator = { kernel = "propagator" }
    assert.matches(
      "propagator kernel cannot.*entries of L",
      refusal({ dimension = 3, L = "callback" }, propagator)
    )
    assert.matches("fixed dimension", refusal({ dimension = "runtime", L = HEAT }, propagator))
    assert.matches(
      "up to 2048 rows.*connects 2049",
      refusal({ dimension = 2049, L = HEAT }, propagator)
    )
    assert.matches(
      'fused kernel cannot.*kernel = "polynomial" can',
      refusal(SMALL, { kernel = "fused", inner = "exact" })
    )
    assert.matches(
      'polynomial kernel cannot.*use inner = "exact"',
      refusal(SMALL, { kernel = "polynomial" })
    )
  end)
end)

describe("a stencil's code", function()
  it("does not grow with its dimension", function()
    for _, kernel in ipairs({ "stages", "fused" }) do
      local function bytes(dimension)
        return #kernels.compile({ dimension = dimension, L = HEAT, kernel = kernel }).files[2].text
      end
      assert.is_true(bytes(1e9) < bytes(100) + 100)
    end
  end)
end)

describe('unroll = "full" with substeps', function()
  for _, kernel in ipairs({ "stages", "fused", "propagator" }) do
    it(("leaves no loop and no call of a solver in the step of %s"):format(kernel), function()
      local source =
        kernels.compile(SMALL, { kernel = kernel, unroll = "full", substeps = 5 }).files[2].text
      local step = source:match("\nstatic int take_step%b()(.-\n})"):gsub("/%*.-%*/", "")
      assert.matches("u_next%[2%] =", step)
      for _, word in ipairs({ "for", "while", "do", "goto", "solve_[%w_]+", "advance" }) do
        assert.not_matches("%f[%w_]" .. word .. "%f[^%w_]", step)
      end
    end)
  end

  it("is refused where the code would be too large", function()
    for _, keys in ipairs({
      tablex.union(SMALL, { substeps = 1e6, kernel = "stages" }),
      tablex.union(SMALL, { substeps = 1e9, kernel = "fused" }),
      { dimension = 1e6, L = HEAT, substeps = 1 },
      { dimension = 1e9, L = HEAT, substeps = 1e9 },
      { dimension = 5000, L = { diagonal = tablex.range(1, 5000) }, substeps = 1 },
      { dimension = 201, L = { diagonal = tablex.range(1, 201) }, substeps = 1 },
      { dimension = 201, L = { diagonal = tablex.range(1, 201) }, inner = "exact" },
      { dimension = 100, L = HEAT, substeps = 1, scalar = "complex" },
    }) do
      assert.matches("limit of %d+ %(unrolled_%a+%)", refusal(keys, { unroll = "full" }))
    end
  end)
end)

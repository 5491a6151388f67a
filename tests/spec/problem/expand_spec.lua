local expand = require("merkgen.problem.expand")
local problems = require("support.problems")

local function stencil(size, weights, low, high)
  local ends = { low = low, high = high or low }
  return { kind = "stencil", size = size, weights = weights, ends = { ends } }
end

describe("expand", function()
  it("applies each boundary", function()
    for boundary, rows in pairs({
      dirichlet = { { 2, 4, 0 }, { 1, 2, 4 }, { 0, 1, 2 } },
      neumann = { { 2, 5, 0 }, { 1, 2, 4 }, { 0, 5, 2 } },
      even = { { 3, 4, 0 }, { 1, 2, 4 }, { 0, 1, 6 } },
      odd = { { 1, 4, 0 }, { 1, 2, 4 }, { 0, 1, -2 } },
      periodic = { { 2, 4, 1 }, { 1, 2, 4 }, { 4, 1, 2 } },
    }) do
      assert.same(rows, problems.dense(stencil(3, { 1, 2, 4 }, boundary)))
    end
  end)

  it("reflects and wraps again and again for a stencil wider than the domain", function()
    local wide = { 1, 2, 4, 8, 16, 32, 64 }
    assert.same(
      { { 8, 85, 34 }, { 68, 42, 17 }, { 34, 85, 8 } },
      problems.dense(stencil(3, wide, "neumann"))
    )
    assert.same({ { 42, 85 }, { 85, 42 } }, problems.dense(stencil(2, wide, "periodic")))
    assert.same({ { 127 } }, problems.dense(stencil(1, wide, "neumann")))
    -- Around u, the images are u, -u, -u | u | u, -u, -u.
    assert.same(
      { { 1 - 2 - 4 + 8 + 16 - 32 - 64 } },
      problems.dense(stencil(1, wide, "odd", "even"))
    )
    assert.same({ { 8 } }, problems.dense(stencil(1, wide, "dirichlet")))
  end)

  it("sorts the entries and drops those that cancel", function()
    assert.same(
      { size = 3, rows = { 2, 2 }, columns = { 1, 3 }, values = { -1, 1 } },
      expand.entries(stencil(3, { -1, 0, 1 }, "neumann"))
    )
  end)

  it("sums the axes of a grid, with x running fastest", function()
    local weights = { { 1, 2, 3 }, { 0 }, { 10, 20, 30 } }
    local zero = { low = "dirichlet", high = "dirichlet" }
    local grid = {
      kind = "grid",
      size = 4,
      shape = { 2, 1, 2 },
      weights = weights,
      ends = { zero, zero, zero },
    }
    assert.same(
      { { 22, 3, 30, 0 }, { 1, 22, 0, 30 }, { 10, 0, 22, 3 }, { 0, 10, 1, 22 } },
      problems.dense(grid)
    )
  end)

  it("puts blocks along the diagonal", function()
    local blocks = { stencil(1, { 7 }, "periodic"), stencil(2, { 1, 2, 3 }, "dirichlet") }
    assert.same(
      { { 7, 0, 0 }, { 0, 2, 3 }, { 0, 1, 2 } },
      problems.dense({ kind = "blocks", size = 3, blocks = blocks })
    )
  end)
end)

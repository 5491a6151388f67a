local kernels = require("support.kernels")
local problems = require("support.problems")

local TRANSFORM = { kernel = "transform", inner = "exact", dimension = 40 }

describe("the transform kernel", function()
  -- stylua: ignore
  for _, case in ipairs({
    { "not symmetric", { stencil = { 1, -1, 0 }, boundary = "neumann" } },
    { "reaches over one point", { stencil = { -1, 4, -6, 4, -1 }, boundary = "dirichlet" } },
    { 'a "neumann" end and a "odd" one',
      { stencil = { 1, -2, 1 }, boundary = { low = "neumann", high = "odd" } } },
    { "not made of constant stencils", { sparse = { { 1, 7, 1 }, { 30, 2, 1 } } } },
    { "not made of constant stencils", "callback" },
  }) do
    it("names another for an L that is " .. case[1], function()
      local message = problems.refusal(kernels.compile, TRANSFORM, { L = case[2] })
      assert.matches(case[1], message)
      assert.matches('kernel = "polynomial"', message)
    end)
  end

  it("needs no library", function()
    local keys = { inner = "exact", dimension = 4096 }
    keys.L = { stencil = { 1e9, -2e9, 1e9 }, boundary = "periodic" }
    local compiled = kernels.compile(keys, { kernel = "transform", scalar = "float" })
    assert.same({ "m" }, compiled.libraries)
    assert.is_nil((compiled.files[1].text .. compiled.files[2].text):lower():find("fftw"))
  end)
end)

describe("auto, with exact solves", function()
  local SIDE = { from = 0, to = 100, points = 128 }

  local function kernel_for(initial)
    return kernels.compile({
      domain = { x = SIDE, y = SIDE },
      boundary = "neumann",
      equations = "u' = lap(u) + u * (1 - u)",
      initial = initial and { u = initial },
      N = false,
      inner = "exact",
    }).kernel
  end

  it("picks transform for a constant grid", function()
    assert.equal("transform", kernel_for("sin(pi * x / 10) * sin(pi * y / 10)"))
  end)

  it("keeps round-off out of the empty region ahead of a front", function()
    assert.equal("polynomial", kernel_for("exp(-x^2 - y^2)"))
    assert.equal("polynomial", kernel_for("0"))
    assert.equal("polynomial", kernel_for(nil))
    local keys = { inner = "exact", dimension = 4096, initial = {} }
    keys.L = { stencil = { 1e9, -2e9, 1e9 }, boundary = "periodic" }
    for i = 1, keys.dimension do
      keys.initial[i] = 1
    end
    assert.equal("transform", kernels.compile(keys).kernel)
    for i = 3000, keys.dimension do
      keys.initial[i] = 0
    end
    assert.not_equal("transform", kernels.compile(keys).kernel)
  end)
end)

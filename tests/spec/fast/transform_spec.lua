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

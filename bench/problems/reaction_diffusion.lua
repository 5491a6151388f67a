-- examples/reaction_diffusion.lua on a finer grid. bench.mk sets `size`.
local size = 4001

local weight = 0.01 * ((size - 1) / 5) ^ 2

return {
  name = "reaction_diffusion",
  dimension = size,
  L = { stencil = { weight, -2 * weight, weight }, boundary = "neumann" },
  N = [[
    for (size_t i = 0; i < n; i++) {
      out[i] = u[i] * u[i] * (1 - u[i]);
    }
  ]],
}

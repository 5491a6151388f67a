-- The equation of examples/reaction_diffusion.lua on a longer line. bench.mk sets `size`.
local size = 10000

return {
  name = "stencil",
  dimension = size,
  L = { stencil = { 400, -800, 400 }, boundary = "neumann" },
  N = [[
    for (size_t i = 0; i < n; i++) {
      out[i] = u[i] * u[i] * (1 - u[i]);
    }
  ]],
}

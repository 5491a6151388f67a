-- u_t = 0.01 lap(u) + u - u^3 on the periodic unit square. bench.mk sets `size`.
local size = 512

local weight = 0.01 * size ^ 2
local second_difference = { weight, -2 * weight, weight }

return {
  name = "allen_cahn",
  dimension = size * size,
  L = {
    grid = { size, size },
    stencil = { x = second_difference, y = second_difference },
    boundary = "periodic",
  },
  N = [[
    for (size_t i = 0; i < n; i++) {
      out[i] = u[i] - u[i] * u[i] * u[i];
    }
  ]],
}

-- The equations of examples/gray_scott.lua on a finer grid, with threads. bench.mk sets `size`.
local size = 512

local function diffusion(coefficient)
  local weight = coefficient * size ^ 2
  local second_difference = { weight, -2 * weight, weight }
  return {
    size = size * size,
    grid = { size, size },
    stencil = { x = second_difference, y = second_difference },
    boundary = "periodic",
  }
end

return {
  name = "gray_scott",
  dimension = 2 * size * size,
  threads = true,
  parameters = { feed = 0.037, removal = 0.06 },
  L = { blocks = { diffusion(2e-5), diffusion(1e-5) } },
  N = [[
    const size_t cells = n / 2;
    const double *v = u + cells;
    #ifdef _OPENMP
    #pragma omp parallel for simd
    #endif
    for (size_t i = 0; i < cells; i++) {
      const double reaction = u[i] * v[i] * v[i];
      out[i] = feed * (1 - u[i]) - reaction;
      out[cells + i] = reaction - (feed + removal) * v[i];
    }
  ]],
}

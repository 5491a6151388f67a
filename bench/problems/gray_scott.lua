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

-- As gray_scott.h sets it. `auto` looks at the start before it picks `transform`.
local initial, turn = {}, 2 * math.pi / size
for field = 0, 1 do
  for i = 0, size * size - 1 do
    local v = math.exp(3 * (math.sin(3 * turn * (i % size)) + math.cos(2 * turn * (i // size)) - 2))
      / 3
    initial[#initial + 1] = field == 0 and 1 - 2 * v or v
  end
end

return {
  name = "gray_scott",
  initial = initial,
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

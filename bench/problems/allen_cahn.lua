-- u_t = 0.01 lap(u) + u - u^3 on the periodic unit square. bench.mk sets `size`.
local size = 512

local weight = 0.01 * size ^ 2
local second_difference = { weight, -2 * weight, weight }

-- As square.h sets it. `auto` looks at the start before it picks `transform`.
local initial, turn = {}, 2 * math.pi / size
for i = 0, size * size - 1 do
  local x, y = turn * (i % size), turn * (i // size)
  local growth = math.exp(6 * (math.sin(x) * math.cos(y) + 0.4 * math.cos(2 * x + y) + 0.2))
  initial[i + 1] = (growth - 1) / (growth + 1)
end

return {
  name = "allen_cahn",
  dimension = size * size,
  initial = initial,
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

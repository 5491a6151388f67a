-- The Gray-Scott reaction on a periodic unit square, with the constants of Pearson (Science 261,
-- 1993): u_t = 2e-5 lap u - u v^2 + feed (1 - u), v_t = 1e-5 lap v + u v^2 - (feed + removal) v.
-- A few drops of v grow into a maze. The state holds the whole of u, and then the whole of v.
local side = 64
local cells = side * side

local function diffusion(coefficient)
  local weight = coefficient * side ^ 2
  local second_difference = { weight, -2 * weight, weight }
  return {
    size = cells,
    grid = { side, side },
    stencil = { x = second_difference, y = second_difference },
    boundary = "periodic",
  }
end

local drops = { { 0.25, 0.3 }, { 0.7, 0.2 }, { 0.55, 0.6 }, { 0.2, 0.8 }, { 0.8, 0.75 } }
local initial = {}
for i = 0, cells - 1 do
  local x, y, v = i % side / side, i // side / side, 0
  for _, drop in ipairs(drops) do
    v = v + math.exp(-((x - drop[1]) ^ 2 + (y - drop[2]) ^ 2) / 0.05 ^ 2) / 3
  end
  initial[1 + i], initial[1 + cells + i] = 1 - 2 * v, v
end

return {
  name = "gray_scott",
  dimension = 2 * cells,
  method = "merk4",
  inner = "rk4",
  parameters = { feed = 0.037, removal = 0.06 },
  L = { blocks = { diffusion(2e-5), diffusion(1e-5) } },
  N = [[
    const size_t cells = n / 2;
    const double *v = u + cells;
    for (size_t i = 0; i < cells; i++) {
      const double reaction = u[i] * v[i] * v[i];
      out[i] = feed * (1 - u[i]) - reaction;
      out[cells + i] = reaction - (feed + removal) * v[i];
    }
  ]],
  initial = initial,
  time = { 0, 1500 },
}

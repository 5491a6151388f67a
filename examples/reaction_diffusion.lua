-- A travelling wave, from Luan, Chinomona and Reynolds (2020):
-- u_t = u_xx / 100 + u^2 (1 - u) on 0 <= x <= 5, with u_x = 0 at both ends.
local length, intervals = 5, 1000
local weight = (intervals / length) ^ 2 / 100

local initial, states = {}, {}
for i = 0, intervals do
  local x = length * i / intervals
  initial[i + 1] = 1 / (1 + math.exp(5 * math.sqrt(2) * (x - 1)))
  states[i + 1] = "u" .. i
end

return {
  name = "reaction_diffusion",
  dimension = intervals + 1,
  method = "merk4",
  inner = "rk4",
  L = { stencil = { weight, -2 * weight, weight }, boundary = "neumann" },
  N = [[
    for (size_t i = 0; i < n; i++) {
      out[i] = u[i] * u[i] * (1 - u[i]);
    }
  ]],
  initial = initial,
  time = { 0, 3 },
  states = states,
}

-- allen_cahn.lua with a diffusivity that varies. bench.mk sets `size`.
local size = 512

local axis = { from = 0, to = 1, points = size }

return {
  name = "varying_allen_cahn",
  domain = { x = axis, y = axis },
  boundary = "periodic",
  equations = [[
    D = 0.01 * (1 + sin(2 * pi * x) * sin(2 * pi * y) / 2)
    u' = dx(D * dx(u)) + dy(D * dy(u)) + slow(u - u^3)
  ]],
}

-- The front of reaction_diffusion.lua, with a diffusivity that varies. bench.mk sets `size`.
local size = 16001

return {
  name = "varying_front",
  domain = { x = { from = 0, to = 5, points = size } },
  boundary = "neumann",
  equations = "u' = dx(0.01 * (1 + sin(2 * pi * x) / 2) * dx(u)) + u^2 * (1 - u)",
}

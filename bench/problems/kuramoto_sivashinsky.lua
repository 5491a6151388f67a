-- The Kuramoto-Sivashinsky equation. bench.mk sets `size`.
local size = 512

local side = { from = 0, to = 32 * math.pi, points = size }
return {
  name = "kuramoto_sivashinsky",
  domain = { x = side },
  boundary = "periodic",
  space = "fourier",
  equations = "u' = -dx(u, 2) - dx(u, 4) - dx(u^2) / 2",
}

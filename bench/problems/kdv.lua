-- The Korteweg-de Vries equation. bench.mk sets `size`.
local size = 512

local side = { from = -20, to = 20, points = size }
return {
  name = "kdv",
  domain = { x = side },
  boundary = "periodic",
  space = "fourier",
  equations = "u' = -dx(u, 3) - dx(u^2) / 2",
}

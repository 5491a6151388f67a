-- The Swift-Hohenberg equation. bench.mk sets `size`.
local size = 256

local side = { from = 0, to = 32 * math.pi, points = size }
return {
  name = "swift_hohenberg",
  domain = { x = side, y = side },
  boundary = "periodic",
  space = "fourier",
  equations = "u' = -0.7 * u - 2 * lap(u) - lap(lap(u)) - u^3",
}

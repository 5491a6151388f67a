-- The Swift-Hohenberg equation: rolls of wavelength 2 pi grow from a few bumps, and meet.
local side = { from = -50, to = 50, points = 128 }
return {
  name = "swift_hohenberg",
  domain = { x = side, y = side },
  boundary = "periodic",
  space = "fourier",
  parameters = { r = 0.3 },
  equations = "u' = (r - 1) * u - 2 * lap(u) - lap(lap(u)) - u^3",
  initial = { u = "exp(-hypot(x + 18, y + 9)^2 / 8) - exp(-hypot(x - 21, 0.4 * y - 6)^2 / 8)" },
  method = "merk5s",
  time = { 0, 150 },
}

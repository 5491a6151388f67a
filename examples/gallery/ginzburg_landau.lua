-- The complex Ginzburg-Landau equation: a spiral wave winds up round a point where u = 0.
-- which u is zero, are born and die in pairs.
local side = { from = 0, to = 24 * math.pi, points = 128 }
return {
  name = "ginzburg_landau",
  scalar = "complex",
  domain = { x = side, y = side },
  boundary = "periodic",
  space = "fourier",
  parameters = { b = 1, c = -1.5 },
  equations = "u' = (1 + b * I) * lap(u) + u - (1 + c * I) * abs(u)^2 * u",
  initial = { u = "sin(x / 4 + 3 * cos(y / 6)) + I * sin(y / 4 + 2 * sin(x / 12 + 1))" },
  method = "merk5s",
  time = { 0, 30 },
}

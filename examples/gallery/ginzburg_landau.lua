-- The complex Ginzburg-Landau equation: a spiral wave winds up, and others break off it.
local side = { from = -50, to = 50, points = 128 }
return {
  name = "ginzburg_landau",
  scalar = "complex",
  domain = { x = side, y = side },
  boundary = "periodic",
  space = "fourier",
  parameters = { c = 1.3 },
  equations = "u' = lap(u) + u - (1 + c * I) * abs(u)^2 * u",
  initial = { u = "(y + I * x) * exp(-0.03 * (x^2 + y^2))" },
  time = { 0, 40 },
}

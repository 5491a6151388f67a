-- The Cahn-Hilliard equation: a mixture parts into two phases, and their pattern coarsens.
local side = { from = 0, to = 2 * math.pi, points = 128 }
return {
  name = "cahn_hilliard",
  domain = { x = side, y = side },
  boundary = "periodic",
  space = "fourier",
  parameters = { width = 0.07 },
  equations = "u' = lap(u^3 - u - width^2 * lap(u))",
  initial = { u = "0.1 * sin(9 * x + 4 * cos(2 * y)) + 0.1 * sin(8 * y + 5 * sin(x + 1) + 2 * x)" },
  method = "merk5s",
  time = { 0, 0.5 },
}

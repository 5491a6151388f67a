-- Burgers' equation: waves steepen into a shock, which swallows the rest.
return {
  name = "burgers",
  domain = { x = { from = 0, to = 2 * math.pi, points = 1024 } },
  boundary = "periodic",
  space = "fourier",
  dealias = true,
  parameters = { viscosity = 0.01 },
  equations = "u' = viscosity * dx(u, 2) - dx(u^2) / 2",
  initial = { u = "sin(x) + 0.6 * sin(3 * x + 1) + 0.4 * cos(5 * x)" },
  time = { 0, 3 },
}

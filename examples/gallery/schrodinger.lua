-- The nonlinear Schrodinger equation: a bound state of three solitons, which breathes.
return {
  name = "schrodinger",
  scalar = "complex",
  domain = { x = { from = -10, to = 10, points = 512 } },
  boundary = "periodic",
  space = "fourier",
  equations = "u' = I * dx(u, 2) / 2 + I * abs(u)^2 * u",
  initial = { u = "3 / cosh(x)" },
  time = { 0, math.pi },
}

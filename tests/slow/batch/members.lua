-- Functions, comparisons and a stop, with a parameter in L and another in N.
return {
  name = "p",
  batch = true,
  inner = "rk4",
  parameters = { a = 1, b = 1 },
  stops = { 0.5 },
  equations = [[
    x' = -a * x + b * sin(y) + (t > 0.5 ? 1 : 0)
    y' = z + exp(-x^2)
    z' = -9 * y - tanh(z) + fmax(z, -9) / 9 + sqrt(1 + y^2) * (y < 9 && !(z > 9))
  ]],
}

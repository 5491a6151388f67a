-- Van der Pol's oscillator, from Hairer and Wanner, Solving Ordinary Differential Equations II.
return {
  name = "vdpol",
  method = "merb6s",
  parameters = { eps = 1e-6 },
  equations = [[
    x' = v
    v' = ((1 - x^2) * v - x) / eps
  ]],
  initial = { x = 2, v = 0 },
  time = { 0, 2 },
}

-- The sine-Gordon equation, u_tt = u_xx - sin u: a kink and an antikink pass through each other,
-- and each comes back from a wall as the other.
return {
  name = "sine_gordon",
  domain = { x = { from = -20, to = 20, points = 512 } },
  boundary = "neumann",
  equations = [[
    pair = 4 * atan(sinh(0.75 * (t - 15)) / (0.6 * cosh(1.25 * x)))   # at the speed 0.6
    u' = v
    v' = dx(u, 2) - sin(u)
  ]],
  initial = { u = "pair", v = "5 * cosh(0.75 * (t - 15)) / cosh(1.25 * x) * cos(pair / 4)^2" },
  time = { 0, 100 },
}

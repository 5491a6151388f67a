-- The Oregonator, from Hairer and Wanner, Solving Ordinary Differential Equations II, IV.10.
return {
  name = "orego",
  method = "merb6s",
  equations = [[
    a' = 77.27 * (b + a * (1 - 8.375e-6 * a - b))
    b' = (c - (1 + a) * b) / 77.27
    c' = 0.161 * (a - c)
  ]],
  initial = { a = 1, b = 2, c = 3 },
  time = { 0, 360 },
}

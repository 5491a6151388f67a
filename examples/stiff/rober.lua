-- Robertson's reactions, from Hairer and Wanner, Solving Ordinary Differential Equations II, IV.10.
return {
  name = "rober",
  method = "merb6s",
  equations = [[
    a' = -0.04 * a + 1e4 * b * c
    b' = 0.04 * a - 1e4 * b * c - 3e7 * b^2
    c' = 3e7 * b^2
  ]],
  initial = { a = 1, b = 0, c = 0 },
  time = { 0, 1e5 },
}

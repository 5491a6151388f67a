-- HIRES, a plant's response to light, from Hairer and Wanner, Solving Ordinary Differential
-- Equations II, IV.10.
return {
  name = "hires",
  method = "merb6s",
  equations = [[
    binding = 280 * u6 * u8
    u1' = -1.71 * u1 + 0.43 * u2 + 8.32 * u3 + 0.0007
    u2' = 1.71 * u1 - 8.75 * u2
    u3' = -10.03 * u3 + 0.43 * u4 + 0.035 * u5
    u4' = 8.32 * u2 + 1.71 * u3 - 1.12 * u4
    u5' = -1.745 * u5 + 0.43 * u6 + 0.43 * u7
    u6' = -binding + 0.69 * u4 + 1.71 * u5 - 0.43 * u6 + 0.69 * u7
    u7' = binding - 1.81 * u7
    u8' = -binding + 1.81 * u7
  ]],
  initial = { 1, 0, 0, 0, 0, 0, 0, 0.0057 },
  time = { 0, 321.8122 },
}

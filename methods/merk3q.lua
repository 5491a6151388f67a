-- MERK3 as the authors' code runs it, and as the figures of Luan, Chinomona and Reynolds (2020)
-- show it: the last forcing is the quadratic through both D2 and D3. c2 is free.
return {
  name = "merk3q",
  order = 3,
  nodes = { c2 = "1/2", c3 = "2/3" },
  define = {
    alpha2 = "c3 / (c2 * (c3 - c2))",
    alpha3 = "c2 / (c3 * (c2 - c3))",
    beta2 = "2 / (c2 * (c2 - c3))",
    beta3 = "2 / (c3 * (c2 - c3))",
  },
  groups = {
    { stages = { 2 } },
    { stages = { 3 }, forcing = "N + s / c2 * D2" },
  },
  final = { forcing = "N + s * (alpha2 * D2 + alpha3 * D3) + s^2 / 2 * (beta2 * D2 - beta3 * D3)" },
  implicit = { gamma = "1/4", solves = { 2, 3, 4 } },
}

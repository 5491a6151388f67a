-- MERK4 of Luan, Chinomona and Reynolds (2020), doi:10.1137/19M125621X, from expRK4s6.
-- Order 4 ties c5 to c6; the other nodes are free.
return {
  name = "merk4",
  order = 4,
  nodes = {
    c2 = "1/2",
    c3 = "1/2",
    c4 = "1/3",
    c5 = "(4 * c6 - 3) / (6 * c6 - 4)",
    c6 = "1/3",
  },
  define = {
    alpha3 = "c4 / (c3 * (c4 - c3))",
    alpha4 = "c3 / (c4 * (c3 - c4))",
    alpha5 = "c6 / (c5 * (c6 - c5))",
    alpha6 = "c5 / (c6 * (c5 - c6))",
    beta3 = "2 / (c3 * (c3 - c4))",
    beta4 = "2 / (c4 * (c3 - c4))",
    beta5 = "2 / (c5 * (c5 - c6))",
    beta6 = "2 / (c6 * (c5 - c6))",
  },
  groups = {
    { stages = { 2 } },
    { stages = { 3, 4 }, forcing = "N + s / c2 * D2" },
    {
      stages = { 5, 6 },
      forcing = "N + s * (alpha3 * D3 + alpha4 * D4) + s^2 / 2 * (beta3 * D3 - beta4 * D4)",
    },
  },
  final = { forcing = "N + s * (alpha5 * D5 + alpha6 * D6) + s^2 / 2 * (beta5 * D5 - beta6 * D6)" },
  implicit = { gamma = "1/4", solves = { 2, 3, 4, 5 } },
}

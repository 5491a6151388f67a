-- MERK5 of Luan, Chinomona and Reynolds (2020), doi:10.1137/19M125621X, from expRK5s10.
-- Order 5 ties c8 to c9 and c10; the other nodes are free.
-- The paper misprints beta4 as beta3 in the forcing of stages 5 to 7.
return {
  name = "merk5",
  order = 5,
  nodes = {
    c2 = "1/2",
    c3 = "1/2",
    c4 = "1/3",
    c5 = "1/2",
    c6 = "1/3",
    c7 = "1/4",
    c8 = "(12 - 15 * (c9 + c10) + 20 * c9 * c10) / (15 - 20 * (c9 + c10) + 30 * c9 * c10)",
    c9 = "1/2",
    c10 = "2/3",
  },
  define = {
    alpha3 = "c4 / (c3 * (c4 - c3))",
    alpha4 = "c3 / (c4 * (c3 - c4))",
    alpha5 = "c6 * c7 / (c5 * (c5 - c6) * (c5 - c7))",
    alpha6 = "c5 * c7 / (c6 * (c6 - c5) * (c6 - c7))",
    alpha7 = "c5 * c6 / (c7 * (c7 - c5) * (c7 - c6))",
    alpha8 = "c9 * c10 / (c8 * (c8 - c9) * (c8 - c10))",
    alpha9 = "c8 * c10 / (c9 * (c9 - c8) * (c9 - c10))",
    alpha10 = "c8 * c9 / (c10 * (c10 - c8) * (c10 - c9))",
    beta3 = "2 / (c3 * (c3 - c4))",
    beta4 = "2 / (c4 * (c3 - c4))",
    beta5 = "2 * (c6 + c7) / (c5 * (c5 - c6) * (c5 - c7))",
    beta6 = "2 * (c5 + c7) / (c6 * (c6 - c5) * (c6 - c7))",
    beta7 = "2 * (c5 + c6) / (c7 * (c7 - c5) * (c7 - c6))",
    beta8 = "2 * (c9 + c10) / (c8 * (c8 - c9) * (c8 - c10))",
    beta9 = "2 * (c8 + c10) / (c9 * (c9 - c8) * (c9 - c10))",
    beta10 = "2 * (c8 + c9) / (c10 * (c10 - c8) * (c10 - c9))",
    gamma5 = "6 / (c5 * (c5 - c6) * (c5 - c7))",
    gamma6 = "6 / (c6 * (c6 - c5) * (c6 - c7))",
    gamma7 = "6 / (c7 * (c7 - c5) * (c7 - c6))",
    gamma8 = "6 / (c8 * (c8 - c9) * (c8 - c10))",
    gamma9 = "6 / (c9 * (c9 - c8) * (c9 - c10))",
    gamma10 = "6 / (c10 * (c10 - c8) * (c10 - c9))",
  },
  groups = {
    { stages = { 2 } },
    { stages = { 3, 4 }, forcing = "N + s / c2 * D2" },
    {
      stages = { 5, 6, 7 },
      forcing = "N + s * (alpha3 * D3 + alpha4 * D4) + s^2 / 2 * (beta3 * D3 - beta4 * D4)",
    },
    {
      stages = { 8, 9, 10 },
      forcing = [[
        N + s * (alpha5 * D5 + alpha6 * D6 + alpha7 * D7)
          - s^2 / 2 * (beta5 * D5 + beta6 * D6 + beta7 * D7)
          + s^3 / 6 * (gamma5 * D5 + gamma6 * D6 + gamma7 * D7)
      ]],
    },
  },
  final = {
    forcing = [[
      N + s * (alpha8 * D8 + alpha9 * D9 + alpha10 * D10)
        - s^2 / 2 * (beta8 * D8 + beta9 * D9 + beta10 * D10)
        + s^3 / 6 * (gamma8 * D8 + gamma9 * D9 + gamma10 * D10)
    ]],
  },
  implicit = { gamma = "19/100", solves = { 2, 3, 4, 5, 6 } },
}

-- expRK4s6, typed as Luan, Chinomona and Reynolds (2020) print it. docs/new-method.md explains it.
return {
  name = "exprk4s6",
  order = 4,
  nodes = { c2 = "1/2", c3 = "1/2", c4 = "1/3", c5 = "5/6", c6 = "1/3" },
  groups = {
    { stages = { 2 } },
    { stages = { 3, 4 }, exprk = "phi(2, c) * c^2 / c2 * D2" },
    {
      stages = { 5, 6 },
      exprk = [[
        phi(2, c) * c^2 / (c3 - c4) * (-c4 / c3 * D3 + c3 / c4 * D4)
        + phi(3, c) * 2 * c^3 / (c3 - c4) * (D3 / c3 - D4 / c4)
      ]],
    },
  },
  final = {
    exprk = [[
      phi(2) / (c5 - c6) * (-c6 / c5 * D5 + c5 / c6 * D6)
      + phi(3) * 2 / (c5 - c6) * (D5 / c5 - D6 / c6)
    ]],
  },
}

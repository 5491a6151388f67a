-- MERK3 as printed by Luan, Chinomona and Reynolds (2020), doi:10.1137/19M125621X. c2 is free.
return {
  name = "merk3",
  order = 3,
  nodes = { c2 = "1/2", c3 = "2/3" },
  groups = {
    { stages = { 2 } },
    { stages = { 3 }, forcing = "N + s / c2 * D2" },
  },
  final = { forcing = "N + s / c3 * D3" },
  implicit = { gamma = "1/4", solves = { 2, 3, 4 } },
}

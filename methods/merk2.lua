-- MERK2 of Luan, Chinomona and Reynolds (2020), doi:10.1137/19M125621X. c2 is free.
return {
  name = "merk2",
  order = 2,
  nodes = { c2 = "1/2" },
  groups = {
    { stages = { 2 } },
  },
  final = { forcing = "N + s / c2 * D2" },
  implicit = { gamma = "1/4", solves = { 2, 3 } },
}

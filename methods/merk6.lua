-- A sixth-order MERK on the nodes of ExpRK6s16 (Luan and Alhsmy, arXiv:2311.08600).
-- Each forcing interpolates through the group before it. All the nodes are free.
return {
  name = "merk6",
  order = 6,
  -- stylua: ignore
  nodes = {
    c2 = "1/2",
    c3 = "1/2", c4 = "1/3",
    c5 = "1/2", c6 = "1/5", c7 = "1/4",
    c8 = "1/2", c9 = "1/5", c10 = "1/4", c11 = "1/3",
    c12 = "1/2", c13 = "1/5", c14 = "1/4", c15 = "1/3", c16 = "1",
  },
  groups = {
    { stages = { 2 } },
    { stages = { 3, 4 } },
    { stages = { 5, 6, 7 } },
    { stages = { 8, 9, 10, 11 } },
    { stages = { 12, 13, 14, 15, 16 } },
  },
  implicit = { gamma = "21/100", solves = { 2, 3, 4, 5, 6, 7 } },
}

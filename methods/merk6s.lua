-- A sixth-order MERK with its nodes spread over the step, for exact fast solves. Each forcing
-- interpolates through the group before it, and none extrapolates far.
-- Order 6 ties the last group's nodes together; the other nodes are free.
return {
  name = "merk6s",
  order = 6,
  -- stylua: ignore
  nodes = {
    c2 = "1/2",
    c3 = "1/2", c4 = "1",
    c5 = "1/4", c6 = "2/3", c7 = "1",
    c8 = "1/5", c9 = "2/5", c10 = "3/4", c11 = "1",
    c12 = "1/6", c13 = "1/2", c14 = "5/6", c15 = "1",
  },
  groups = {
    { stages = { 2 } },
    { stages = { 3, 4 } },
    { stages = { 5, 6, 7 } },
    { stages = { 8, 9, 10, 11 } },
    { stages = { 12, 13, 14, 15 } },
  },
  implicit = { gamma = "21/100", solves = { 2, 3, 4, 5, 6, 7 } },
}

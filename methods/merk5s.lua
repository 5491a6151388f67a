-- A fifth-order MERK with its nodes spread over the step, for exact fast solves. Each forcing
-- interpolates through the group before it, and none extrapolates far.
-- Order 5 ties the last group's nodes together; the other nodes are free.
return {
  name = "merk5s",
  order = 5,
  -- stylua: ignore
  nodes = {
    c2 = "1/2",
    c3 = "1/2", c4 = "1",
    c5 = "1/3", c6 = "2/3", c7 = "1",
    c8 = "1/4", c9 = "7/10", c10 = "1",
  },
  groups = {
    { stages = { 2 } },
    { stages = { 3, 4 } },
    { stages = { 5, 6, 7 } },
    { stages = { 8, 9, 10 } },
  },
  implicit = { gamma = "19/100", solves = { 2, 3, 4, 5, 6 } },
}

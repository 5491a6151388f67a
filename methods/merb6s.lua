-- MERB6 with its nodes spread over the step, for stiff problems and exact fast solves.
-- All the nodes are free.
return {
  name = "merb6s",
  family = "merb",
  order = 6,
  nodes = { c2 = "1/2", c3 = "9/10", c4 = "1/4", c5 = "1/2", c6 = "3/4", c7 = "1" },
  groups = { { stages = { 2, 3 } }, { stages = { 4, 5, 6, 7 } } },
  implicit = { gamma = "4/25", solves = { 3, 5, 8 } },
}

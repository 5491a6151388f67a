-- MERB3 of Luan, Chinomona and Reynolds, "Multirate exponential Rosenbrock methods"
-- (arXiv:2106.05385). c2 is free.
return {
  name = "merb3",
  family = "merb",
  order = 3,
  nodes = { c2 = "1/2" },
  groups = { { stages = { 2 } } },
  implicit = { gamma = "1/4", solves = { 3, 4 } },
}

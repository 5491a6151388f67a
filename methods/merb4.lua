-- MERB4 of Luan, Chinomona and Reynolds, "Multirate exponential Rosenbrock methods"
-- (arXiv:2106.05385). Order 4 needs this c2.
return {
  name = "merb4",
  family = "merb",
  order = 4,
  nodes = { c2 = "3/4" },
  groups = { { stages = { 2 } } },
  implicit = { gamma = "1/4", solves = { 3, 5 } },
}

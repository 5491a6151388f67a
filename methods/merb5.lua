-- MERB5 of Luan, Chinomona and Reynolds, "Multirate exponential Rosenbrock methods"
-- (arXiv:2106.05385). Order 5 ties c4 to c3; c2 is free.
return {
  name = "merb5",
  family = "merb",
  order = 5,
  nodes = { c2 = "1/4", c3 = "1/4", c4 = "3 * (5 * c3 - 4) / (5 * (4 * c3 - 3))" },
  groups = { { stages = { 2 } }, { stages = { 3, 4 } } },
  implicit = { gamma = "21/100", solves = { 3, 4, 7 } },
}

-- MERB6 of Luan, Chinomona and Reynolds, "Multirate exponential Rosenbrock methods"
-- (arXiv:2106.05385). Its small nodes keep the fast span short, but its forcings extrapolate so
-- far that it is unfit for stiff problems. All the nodes are free.
return {
  name = "merb6",
  family = "merb",
  order = 6,
  nodes = { c2 = "1/9", c3 = "1/10", c4 = "1/7", c5 = "1/10", c6 = "1/9", c7 = "1/8" },
  groups = { { stages = { 2, 3 } }, { stages = { 4, 5, 6, 7 } } },
}

-- The last two groups share their nodes, so both forcings pass through the same values of N.
return {
  name = "shared_nodes",
  order = 4,
  nodes = { c2 = "1/2", c3 = "5/6", c4 = "1/3", c5 = "5/6", c6 = "1/3" },
  groups = { { stages = { 2 } }, { stages = { 3, 4 } }, { stages = { 5, 6 } } },
}

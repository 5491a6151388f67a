-- A second-order MERK method, with its node at 2/3.
return {
  name = "two_thirds",
  order = 2,
  nodes = { c2 = "2/3" },
  groups = { { stages = { 2 } } },
}

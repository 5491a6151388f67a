-- As matrix.lua, for a diagonal L.
return {
  name = "diagonal",
  dimension = 3,
  parameters = { l11 = 0, l22 = 0, l33 = 0 },
  L = { diagonal = { "l11", "l22", "l33" } },
}

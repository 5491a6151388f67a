-- A porous medium. Its diffusion is not linear, so no constant L holds the stiffness. The exact
-- solution is Barenblatt's, whose fronts move at a finite speed; the differences err near them.
return {
  name = "porous",
  method = "merb5",
  domain = { x = { from = -6, to = 6, points = 400 } },
  boundary = "neumann",
  equations = "u' = dx(u^2, 2)",
  initial = { u = "max(1 - x^2 / 12, 0)" },
  time = { 1, 4 },
}

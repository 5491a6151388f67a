-- The Allen-Cahn equation: two phases, u = 1 and u = -1, part, and their borders straighten.
-- No flux crosses the walls of the square.
return {
  name = "allen_cahn",
  domain = { x = { from = 0, to = 1, points = 128 }, y = { from = 0, to = 1, points = 128 } },
  boundary = "neumann",
  parameters = { width = 0.01 },
  equations = "u' = width^2 * lap(u) + u - u^3",
  initial = { u = "0.1 * (sin(23 * x + 5 * y^2) * cos(19 * y) + sin(31 * x * y + 7 * y))" },
  time = { 0, 30 },
}

-- The Gray-Scott reaction (Pearson, Science 261, 1993): two drops of v grow into a maze.
return {
  name = "gray_scott",
  domain = { x = { from = 0, to = 1, points = 96 }, y = { from = 0, to = 1, points = 96 } },
  boundary = "periodic",
  parameters = { feed = 0.037, removal = 0.06 },
  equations = [[
    drops = exp(-400 * hypot(x - 0.4, y - 0.45)^2) + exp(-400 * hypot(x - 0.62, y - 0.6)^2)
    u' = 2e-5 * lap(u) - u * v^2 + feed * (1 - u)
    v' = 1e-5 * lap(v) + u * v^2 - (feed + removal) * v
  ]],
  initial = { u = "1 - drops / 2", v = "drops / 4" },
  time = { 0, 3000 },
  method = "merk5s",
}

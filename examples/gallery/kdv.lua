-- The Korteweg-de Vries equation: a cosine steepens into solitons, which pass through each other
-- (Zabusky and Kruskal, Phys. Rev. Lett. 15, 1965).
return {
  name = "kdv",
  domain = { x = { from = 0, to = 2, points = 256 } },
  boundary = "periodic",
  space = "fourier",
  parameters = { delta = 0.022 },
  equations = "u' = -delta^2 * dx(u, 3) - dx(u^2) / 2",
  initial = { u = "cos(pi * x)" },
  method = "merk5s",
  time = { 0, 5 },
}

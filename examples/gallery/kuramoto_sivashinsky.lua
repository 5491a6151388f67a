-- The Kuramoto-Sivashinsky equation: a smooth wave breaks into cells, which split and merge.
-- The start is that of Kassam and Trefethen (SIAM J. Sci. Comput. 26, 2005).
return {
  name = "kuramoto_sivashinsky",
  domain = { x = { from = 0, to = 32 * math.pi, points = 256 } },
  boundary = "periodic",
  space = "fourier",
  equations = "u' = -dx(u, 2) - dx(u, 4) - dx(u^2) / 2",
  initial = { u = "cos(x / 16) * (1 + sin(x / 16))" },
  time = { 0, 150 },
}

-- Convection in a porous layer that is heated from below: hot plumes rise, and cold ones sink.
return {
  name = "porous_convection",
  domain = { x = { from = 0, to = 2, points = 96 }, y = { from = 0, to = 1, points = 48 } },
  boundary = {
    psi = "dirichlet",
    T = { x = "neumann", y = { low = { value = 1 }, high = { value = 0 } } },
  },
  parameters = { Ra = 300 },
  equations = [[
    psi: lap(psi) = -Ra * dx(T)
    T' = lap(T) - dy(psi) * dx(T) + dx(psi) * dy(T)]],
  initial = { T = "1 - y + 0.01 * noise()" },
  time = { 0, 0.1 },
}

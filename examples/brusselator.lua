-- A stiff oscillating chemical reaction, from Luan, Chinomona and Reynolds (2020).
-- The catalyst w relaxes on the fast time scale eps.
return {
  name = "brusselator",
  dimension = 3,
  method = "merk4",
  inner = "rk4",
  parameters = { a = 1, b = 3.5, eps = 0.01 },
  L = { diagonal = { 0, 0, "-1 / eps" } },
  N = [[
    out[0] = a - (u[2] + 1) * u[0] + u[0] * u[0] * u[1];
    out[1] = u[2] * u[0] - u[0] * u[0] * u[1];
    out[2] = b / eps - u[2] * u[0];
  ]],
  initial = { 1.2, 3.1, 3 },
  time = { 0, 2 },
  states = { "u", "v", "w" },
}

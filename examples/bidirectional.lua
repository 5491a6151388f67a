-- A fast oscillator and a slow decay that drive each other, from Luan, Chinomona and
-- Reynolds (2020). The sign of v(0) is that of the authors' code; the paper prints it positive.
return {
  name = "bidirectional",
  dimension = 3,
  method = "merk4",
  inner = "rk4",
  L = {
    dense = {
      { 0, 100, 0 },
      { -100, 0, 0 },
      { 1, 0, 0 },
    },
  },
  N = [[
    out[0] = u[2];
    out[1] = 0;
    out[2] = -u[2];
  ]],
  initial = { 9001 / 10001, -100000 / 10001, 1000 },
  time = { 0, 2 },
  states = { "u", "v", "w" },
}

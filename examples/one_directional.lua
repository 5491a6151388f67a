-- A fast oscillator that drives a slow decay, from Luan, Chinomona and Reynolds (2020).
return {
  name = "one_directional",
  dimension = 3,
  method = "merk4",
  inner = "rk4",
  L = {
    dense = {
      { 0, -50, 0 },
      { 50, 0, 0 },
      { 1, 1, 0 },
    },
  },
  N = [[
    out[0] = 0;
    out[1] = 0;
    out[2] = -u[2];
  ]],
  initial = { 1, 0, 2 },
  time = { 0, 1 },
  states = { "u", "v", "w" },
  exact = [[
    out[0] = cos(50 * t);
    out[1] = sin(50 * t);
    out[2] = (5051 * exp(-t) - 49 * cos(50 * t) + 51 * sin(50 * t)) / 2501;
  ]],
}

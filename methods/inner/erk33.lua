-- Kutta's third-order method: ERK-3-3 in the MERK paper.
return {
  name = "erk33",
  order = 3,
  c = { "0", "1/2", "1" },
  a = {
    {},
    { "1/2" },
    { "-1", "2" },
  },
  b = { "1/6", "2/3", "1/6" },
}

-- The classical fourth-order method: ERK-4-4 in the MERK paper.
return {
  name = "rk4",
  order = 4,
  c = { "0", "1/2", "1/2", "1" },
  a = {
    {},
    { "1/2" },
    { "0", "1/2" },
    { "0", "0", "1" },
  },
  b = { "1/6", "1/3", "1/3", "1/6" },
}

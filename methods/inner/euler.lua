-- Euler's method.
return {
  name = "euler",
  order = 1,
  c = { "0" },
  a = {
    {},
  },
  b = { "1" },
}

-- Ralston's second-order method, with Euler's as its embedding.
return {
  name = "ralston2",
  order = 2,
  c = { "0", "2/3" },
  a = {
    {},
    { "2/3" },
  },
  b = { "1/4", "3/4" },
  embedding = {
    order = 1,
    b = { "1", "0" },
  },
}

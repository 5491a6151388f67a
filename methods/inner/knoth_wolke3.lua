-- The third-order method of Knoth and Wolke (1998).
return {
  name = "knoth_wolke3",
  order = 3,
  c = { "0", "1/3", "3/4" },
  a = {
    {},
    { "1/3" },
    { "-3/16", "15/16" },
  },
  b = { "1/6", "3/10", "8/15" },
}

-- Kutta's 3/8 rule: an inner tableau of one's own.
return {
  name = "three_eighths",
  order = 4,
  c = { 0, "1/3", "2/3", 1 },
  a = {
    {},
    { "1/3" },
    { "-1/3", 1 },
    { 1, -1, 1 },
  },
  b = { "1/8", "3/8", "3/8", "1/8" },
}

-- The MIS method that the 3/8 rule makes. It has order 3, though the tableau has order 4.
return {
  name = "mis_three_eighths",
  family = "mis",
  order = 3,
  tableau = "three_eighths.lua",
}

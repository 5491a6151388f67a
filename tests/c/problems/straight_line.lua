-- The bidirectional problem with m fixed in the code, so that its step holds no loop.
return {
  name = "straight_line",
  dimension = 3,
  substeps = 10,
  unroll = "full",
  L = { sparse = { { 1, 2, 100 }, { 2, 1, -100 }, { 3, 1, 1 } } },
}

-- A DC motor that drives a fan. Its current, u[0], is fast, and its speed, u[1], is slow.
return {
  name = "motor",
  dimension = 2,
  scalar = "float",
  method = "merk3",
  kernel = "stages",
  substeps = 6,
  unroll = "full",
  L = { dense = { { -500, -50 }, { 40, 0 } } },
  N = [[
    const float *voltage = user;
    out[0] = 1000 * *voltage;
    out[1] = -0.04f * u[1] * u[1];
  ]],
}

-- stencil.lua with its L hidden behind a callback. bench.mk sets `size`.
local size = 10000

return {
  name = "callback",
  dimension = size,
  L = "callback",
  N = [[
    for (size_t i = 0; i < n; i++) {
      out[i] = u[i] * u[i] * (1 - u[i]);
    }
  ]],
}

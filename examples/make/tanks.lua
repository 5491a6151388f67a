-- A dye mixes quickly between three tanks in a row, and slowly fades.
return {
  name = "tanks",
  dimension = 3,
  method = "tanks_method.lua",
  L = { file = "tanks.mtx" },
  parameters = { fading = 0.5 },
  N = [[
    for (size_t i = 0; i < n; i++) {
      out[i] = -fading * u[i];
    }
  ]],
}

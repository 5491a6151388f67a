-- Logistic growth, u' = rate u - u^2, of populations that the caller counts.
return {
  name = "growth",
  dimension = "runtime",
  parameters = { rate = 1 },
  L = { stencil = { "rate" }, boundary = "dirichlet" },
  N = [[
    for (size_t i = 0; i < n; i++) {
      out[i] = -u[i] * u[i];
    }
  ]],
}

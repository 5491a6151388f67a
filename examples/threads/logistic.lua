-- Logistic growth: u' = rate u - u^2.
return {
  name = "logistic",
  dimension = 1,
  parameters = { rate = 1 },
  L = { diagonal = { "rate" } },
  N = "out[0] = -u[0] * u[0];",
}

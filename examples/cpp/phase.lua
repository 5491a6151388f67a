-- A complex amplitude that turns quickly, and a little faster the larger it is.
return {
  name = "phase",
  dimension = 1,
  scalar = "complex",
  L = { diagonal = { "20 * I" } },
  N = "out[0] = I * u[0] * conj(u[0]) * u[0];",
}

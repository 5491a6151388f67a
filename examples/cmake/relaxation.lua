-- Prothero and Robinson's problem: u relaxes quickly to sin t.
return {
  name = "relaxation",
  dimension = 1,
  parameters = { rate = 50 },
  L = { diagonal = { "-rate" } },
  N = "out[0] = rate * sin(t) + cos(t);",
}

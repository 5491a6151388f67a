-- Heat spreads along a rod with cold ends, and leaks out through its side.
return {
  name = "rod",
  dimension = 99,
  scalar = "float",
  parameters = { leak = 0.5 },
  L = { stencil = { 100, -200, 100 }, boundary = "dirichlet" },
  N = [[
    for (size_t i = 0; i < n; i++) {
      out[i] = -leak * u[i];
    }
  ]],
}

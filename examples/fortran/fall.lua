-- A drop falls through air, which soon holds it to a steady speed. u is its height and velocity.
return {
  name = "fall",
  dimension = 2,
  parameters = { drag = 5, gravity = 9.81 },
  L = { dense = { { 0, 1 }, { 0, "-drag" } } },
  N = "out[1] = -gravity;",
}

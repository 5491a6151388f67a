-- A driven atom (STIRAP): two laser pulses carry it from level 1 to level 3, and hardly touch the
-- level between them. That level's fast phase and decay are linear, so they go into L.
return {
  name = "stirap",
  scalar = "complex",
  parameters = { rabi = 12, detuning = 20, decay = 1, delay = 1.5 },
  equations = [[
    pump = rabi * exp(-(t - delay)^2 / 8); stokes = rabi * exp(-(t + delay)^2 / 8)
    c1' = -I * pump * c2
    c2' = -I * (pump * c1 + detuning * c2 + stokes * c3) - decay * c2
    c3' = -I * stokes * c2
  ]],
  initial = { c1 = 1, c2 = 0, c3 = 0 },
  time = { -8, 8 },
}

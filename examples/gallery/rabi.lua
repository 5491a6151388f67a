-- A qubit under one microwave pulse, in the frame that turns with the drive. Frequencies are in MHz
-- and times in microseconds; t is the part of the pulse that has passed. Sweep detuning and length.
return {
  name = "rabi",
  scalar = "complex",
  parameters = { detuning = 0, length = 0.05, drive = 10, rise = 0.005, lifetime = 1 },
  equations = [[
    envelope = tanh(t * length / rise) * tanh((1 - t) * length / rise)
    coupling = -I * pi * drive * envelope
    ground' = length * coupling * excited
    excited' = length * (coupling * ground + (2 * pi * I * detuning - 0.5 / lifetime) * excited)
  ]],
  initial = { ground = 1, excited = 0 },
  time = { 0, 1 },
}

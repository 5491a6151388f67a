-- A qubit under one microwave pulse, in the frame that turns with the drive. Swept over the
-- detuning and the length of the pulse, it draws the chevron by which a qubit is calibrated:
--
--   merkgen run rabi.lua --sweep detuning=-30:30:401 --sweep length=0.01:0.5:300 --plot rabi.png
--
-- Frequencies are in MHz and times in microseconds. t is the part of the pulse that has passed.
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

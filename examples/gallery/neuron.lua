-- Hodgkin and Huxley's axon, in mV and ms, under a pulse of current in each period.
return {
  name = "neuron",
  parameters = { period = 10, current = 20 },
  equations = [[
    gate(x, opens, shuts) = opens * (1 - x) - shuts * x
    pulse = fmod(t, period) < 0.5 ? current : 0
    V' = pulse - 120 * m^3 * h * (V - 50) - 36 * n^4 * (V + 77) - 0.3 * (V + 54.4)
    m' = gate(m, 0.1 * (V + 40) / (1 - exp(-(V + 40) / 10)), 4 * exp(-(V + 65) / 18))
    h' = gate(h, 0.07 * exp(-(V + 65) / 20), 1 / (1 + exp(-(V + 35) / 10)))
    n' = gate(n, 0.01 * (V + 55) / (1 - exp(-(V + 55) / 10)), 0.125 * exp(-(V + 65) / 80))
  ]],
  initial = { V = -65, m = 0.053, h = 0.596, n = 0.318 },
  time = { 0, 100 },
}

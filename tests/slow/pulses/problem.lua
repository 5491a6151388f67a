-- A decay that is fed by pulses of area 1 and width w. The first begins at s, and P is the period.
return {
  name = "p",
  batch = true,
  parameters = { shape = 0, k = 0, s = 0, P = 1, w = 0.5 },
  equations = [[
    box = t >= s && fmod(t - s, P) < w ? 1 / w : 0
    stairs = (floor((t - s) / P) - floor((t - s - w) / P)) / w
    peak = max(1 - abs(t - s) / w, 0) / w
    bell = exp(-((t - s) / w)^2) / (w * sqrt(pi))
    plateau = (tanh(8 * (t - s) / w) - tanh(8 * (t - s - w) / w)) / (2 * w)
    e = w / P
    comb = e * sqrt(1 + e^2) / (e^2 + sin(pi * (t - s) / P)^2) / P
    smooth = shape == 3 ? bell : shape == 4 ? plateau : comb
    u' = (shape == 0 ? box : shape == 1 ? stairs : shape == 2 ? peak : smooth) - k * u
  ]],
}

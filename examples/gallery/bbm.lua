-- The Benjamin-Bona-Mahony equation for long waves: a tall soliton overtakes a low one.
return {
  name = "bbm",
  domain = { x = { from = 0, to = 200, points = 512 } },
  boundary = "periodic",
  space = "fourier",
  equations = [[
    u' - dx(u', 2) = -dx(u) - dx(u^2) / 2
    soliton(speed, start) = 3 * (speed - 1) * sech(sqrt(1 - 1 / speed) * (x - start) / 2)^2]],
  initial = { u = "soliton(2.5, 25) + soliton(1.4, 60)" },
  time = { 0, 65 },
}

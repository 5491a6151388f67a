-- Two-dimensional turbulence: from noise, vortices form, and those of one sign merge.
local side = { from = 0, to = 2 * math.pi, points = 192 }
return {
  name = "turbulence",
  domain = { x = side, y = side },
  boundary = "periodic",
  space = "fourier",
  dealias = true,
  equations = [[
    psi: lap(psi) = -w
    w' = 4e-4 * lap(w) - dy(psi) * dx(w) + dx(psi) * dy(w)]],
  initial = { w = "25 * noise()" },
  atol = 1e-2,
  time = { 0, 20 },
}

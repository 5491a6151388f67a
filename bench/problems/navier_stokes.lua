-- The Navier-Stokes equations for the vorticity. bench.mk sets `size`.
local size = 512

local side = { from = 0, to = 2 * math.pi, points = size }
return {
  name = "navier_stokes",
  domain = { x = side, y = side },
  boundary = "periodic",
  space = "fourier",
  dealias = true,
  equations = [[
    psi: lap(psi) = -w
    w' = 1e-3 * lap(w) - dy(psi) * dx(w) + dx(psi) * dy(w)
  ]],
}

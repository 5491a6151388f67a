-- The nonlinear Schroedinger equation, i psi_t + psi_xx / 2 + |psi|^2 psi = 0, on a ring.
-- u holds the Fourier modes of psi, in FFTW's order, so L is diagonal. N is the caller's.
local modes = 512

local diagonal = {}
for j = 0, modes - 1 do
  local k = 2 * math.pi * (j < modes // 2 and j or j - modes)
  diagonal[j + 1] = ("%.17g * I / (length * length)"):format(-k * k / 2)
end

return {
  name = "soliton",
  dimension = modes,
  scalar = "complex",
  method = "merk5",
  inner = "exact",
  parameters = { length = 60 },
  L = { diagonal = diagonal },
}

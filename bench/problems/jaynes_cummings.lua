-- The Lindblad equation for an atom in a leaky cavity, with a slow drive on the atom's frequency.
-- The state is the density matrix, row by row, over the atom's level times `size` plus the photons.
-- bench.mk sets `size`.
local size = 10

local levels, entries = 2 * size, {}
local frequency, coupling, leak, emission = 2 * math.pi, 0.1 * math.pi, 0.005, 0.05

local function add(row, column, from_row, from_column, re, im)
  local value = ("%.17g + %.17g * I"):format(re, im)
  entries[#entries + 1] = { row * levels + column + 1, from_row * levels + from_column + 1, value }
end

-- The level that trades a photon for the atom's excitation, and the Hamiltonian's entry for that.
local function partner(level)
  if level % (levels - 1) == 0 then
    return nil
  end
  local photons = level < size and level or level - size + 1
  return level < size and level + size - 1 or photons, coupling * math.sqrt(photons)
end

for r = 0, levels - 1 do
  for c = 0, levels - 1 do
    local decay = leak * (r % size + c % size) + emission * (r // size + c // size)
    add(r, c, r, c, -decay / 2, -frequency * (r % size + r // size - c % size - c // size))
    local row, row_entry = partner(r)
    local column, column_entry = partner(c)
    if row then
      add(r, c, row, c, 0, -row_entry)
    end
    if column then
      add(r, c, r, column, 0, column_entry)
    end
    if r % size < size - 1 and c % size < size - 1 then
      add(r, c, r + 1, c + 1, leak * math.sqrt((r % size + 1) * (c % size + 1)), 0)
    end
    if r < size and c < size then
      add(r, c, r + size, c + size, emission, 0)
    end
  end
end

return {
  name = "jaynes_cummings",
  scalar = "complex",
  dimension = levels * levels,
  L = { sparse = entries },
  prelude = ("enum { PHOTONS = %d, LEVELS = 2 * PHOTONS };"):format(size),
  N = [[
    const double drive = -0.1 * sin(t / 2);
    for (size_t i = 0; i < n; i++) {
      const double rate = drive * ((i >= n / 2) - (i % LEVELS >= PHOTONS));
      out[i] = rate * creal(u[i]) * I - rate * cimag(u[i]);
    }
  ]],
}

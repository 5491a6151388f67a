--- Fields as sums of waves: templates/operators/modes/. Where L only scales each
--- wave, or mixes the same wave of a few fields, its matrix for a wave is called its symbol.
local code = require("merkgen.emit.code")
local transforms = require("merkgen.emit.transforms")
local tuning = require("merkgen.tuning")

local modes = {}

--- The widest pack, which a grid's short axes are padded to.
local PACK = 8

---@class Basis some fields of one shape, one after another in u
---@field offset integer of the first, from 0
---@field shape integer[] a 0 stands for the dimension at run time
---@field ends Ends[]

---@class Modes how waves bring L to small blocks
---@field bases Basis[]
---@field coupled integer fields in each basis
---@field links table<integer, table<integer, true>> by row and column: the symbol's nonzero entries
---@field complex boolean whether the symbol is
---@field mirrored boolean whether it is even along each periodic last axis

--- The wave_family of templates/transform/types.c, for each pair of walls.
local WALLS = {
  dirichlet_dirichlet = { is_sine = 1, first = 2, start = 2, extra = 1 },
  neumann_neumann = { is_sine = 0, first = 0, start = 0, extra = -1 },
  dirichlet_neumann = { is_sine = 1, first = 1, start = 2, extra = 0 },
  neumann_dirichlet = { is_sine = 0, first = 1, start = 0, extra = 0 },
  odd_odd = { is_sine = 1, first = 2, start = 1, extra = 0 },
  even_even = { is_sine = 0, first = 0, start = 1, extra = 0 },
  odd_even = { is_sine = 1, first = 1, start = 1, extra = 0 },
  even_odd = { is_sine = 0, first = 1, start = 1, extra = 0 },
}

--- A line's symbol is padded to a multiple of this many modes. The series of a single number needs
--- several vectors to hide its latency, for which only the long lines of a grid have room.
---@param found Modes
---@return integer
function modes.lanes(found)
  return found.coupled == 1 and #found.bases[1].shape > 1 and 32 or 8
end

---@param ends Ends
---@return boolean
function modes.serves(ends)
  return ends.low == "periodic" or WALLS[ends.low .. "_" .. ends.high] ~= nil
end

---@param ends Ends
---@return string
local function waves_initializer(ends)
  local walls = WALLS[ends.low .. "_" .. ends.high]
  local template = "{.has_walls = 1, .is_sine = %d, .first = %d, .start = %d, .extra = %d},"
  return walls and template:format(walls.is_sine, walls.first, walls.start, walls.extra)
    or "{.has_walls = 0},"
end

---@param bases Basis[]
---@return string
local function bases_table(bases)
  local out = code.new()
  out:open("static const basis_shape SHAPES[BASIS_COUNT] =")
  for _, basis in ipairs(bases) do
    local head = "{.first_point = %d, .axis_count = %d, .points = {%s}, .waves ="
    out:open(head, basis.offset, #basis.shape, table.concat(basis.shape, ", "))
    for axis in ipairs(basis.shape) do
      out:line("%s", waves_initializer(basis.ends[axis]))
    end
    out:close("},")
  end
  out:close(";")
  return out:text()
end

--- The length that is transformed along an axis, but for factors of 2; or 0 if it is not known.
---@param basis Basis
---@param axis integer
---@return integer
local function cells_along(basis, axis)
  local points, ends = basis.shape[axis], basis.ends[axis]
  local walls = WALLS[ends.low .. "_" .. ends.high]
  return points > 0 and walls and math.max(points + walls.extra, 1) or points
end

--- Multiply-adds that take as long as a transform of all the fields.
---@param found Modes
---@param size integer stands for a dimension that is given at run time
---@return number
function modes.work(found, size)
  local total = 0
  for _, basis in ipairs(found.bases) do
    local points, each = found.coupled, 0
    for axis, length in ipairs(basis.shape) do
      local walls = WALLS[basis.ends[axis].low .. "_" .. basis.ends[axis].high]
      local stretch = walls and (2 - walls.start % 2) * (1 + walls.first % 2) or 1
      local _, has_chirp = transforms.primes({ cells_along(basis, axis) })
      length = length > 0 and length or size
      each = each + 1.25 * math.log(length + 1, 2) * stretch * (has_chirp and 4 or 1)
      each = each + (walls and (#basis.shape == 1 and 20 or 5) or 0)
      points = points * (#basis.shape > 1 and math.max(length, PACK) or length)
    end
    total = total + 1000 + points * each
  end
  return total
end

--- Declares the bases, their transforms, and room for the symbol.
---@param unit Unit
---@param found Modes
function modes.declare(unit, found)
  local flags, axes, has_period, lengths = unit.flags, 1, false, {}
  for _, basis in ipairs(found.bases) do
    axes = math.max(axes, #basis.shape)
    flags.WITH_FLAT_LINES = flags.WITH_FLAT_LINES or #basis.shape == 1
    for axis, ends in ipairs(basis.ends) do
      has_period = has_period or ends.low == "periodic"
      flags.WITH_WALLS = flags.WITH_WALLS or ends.low ~= "periodic"
      lengths[#lengths + 1] = cells_along(basis, axis)
    end
  end
  flags.WITH_SEVERAL_AXES = axes > 1
  flags.WITH_COMPLEX_MODES = has_period or unit.scalar == "complex"
  flags.WITH_COMPLEX_SYMBOL = found.complex
  flags.WITH_MIRRORED_SYMBOL = found.mirrored and has_period and axes > 1

  unit:constant("BASIS_COUNT", #found.bases, "sets of fields that are transformed alike")
  unit:constant("COUPLED_FIELDS", found.coupled, "in each")
  unit:constant("SYMBOL_ENTRIES", found.coupled * found.coupled, "of L, for one mode of them")
  unit:constant("SYMBOL_LANES", modes.lanes(found), "modes whose symbols are worked on together")
  unit:constant("MOST_AXES", axes, "of a field")
  unit:constant("THREADED_POINTS", tuning.threaded_points, "of a field that threads share")
  transforms.declare(unit, lengths)
  unit.declarations:blank()
  local sections = { bases = bases_table(found.bases) }
  unit.declarations:verbatim(unit:render("operators/modes/basis.c", sections))
  unit.fields:line("basis bases[BASIS_COUNT];")
  unit.fields:line("size_t mode_count, symbol_count; /* the first counts reals */")
  unit.fields:line("real *between;                   /* a grid between two passes */")
  unit.fields:line("workbench bench;                 /* the first thread's */")
  unit.fields:line("symbol_entry *symbol;")
  unit.reserve:line("reserve_bases(solver, memory);")
  unit:include("operators/modes/layout.c")
  unit:include("operators/modes/transforms.c")
end

--- A loop over `line` of `base`, shared among threads.
---@param unit Unit
---@param out Code
---@param body fun()
function modes.each_line(unit, out, body)
  if unit.flags.WITH_SEVERAL_AXES then
    unit:parallel(out, "base->points > THREADED_POINTS")
  end
  out:open("for (size_t line = 0; line < base->lines; ++line)")
  body()
  out:close()
end

return modes

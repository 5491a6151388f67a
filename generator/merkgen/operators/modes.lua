--- Fields as sums of waves, through FFTW: templates/operators/modes/. Where L only scales each
--- wave, or mixes the same wave of a few fields, its matrix for a wave is called its symbol.
local code = require("merkgen.emit.code")
local lanes = require("merkgen.emit.lanes")
local tuning = require("merkgen.tuning")

local modes = {}

--- A line's symbol is padded to a multiple of this many modes.
modes.LANES = 8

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

--- FFTW's transform for each pair of walls, its inverse, and the wave_family's shift and extra.
--- Those with a sign have a transform of our own.
local WALLS = {
  dirichlet_dirichlet = { "RODFT00", "RODFT00", 1, 1 },
  neumann_neumann = { "REDFT00", "REDFT00", 0, -1 },
  dirichlet_neumann = { "RODFT01", "RODFT10", 0.5, 0 },
  neumann_dirichlet = { "REDFT01", "REDFT10", 0.5, 0 },
  odd_odd = { sign = -1 },
  even_even = { sign = 1 },
  odd_even = { "RODFT11", "RODFT11", 0.5, 0 },
  even_odd = { "REDFT11", "REDFT11", 0.5, 0 },
}

---@param ends Ends
---@return boolean
function modes.serves(ends)
  return ends.low == "periodic" or WALLS[ends.low .. "_" .. ends.high] ~= nil
end

--- Multiply-adds that take as long as one point of a transform.
---@param points integer
---@return number
function modes.transform_work(points)
  return 1.5 * math.log(points + 1, 2)
end

---@param problem Problem
---@return string[]
function modes.libraries(problem)
  return { problem.scalar == "float" and "fftw3f" or "fftw3" }
end

---@param points integer
---@param ends Ends
---@return string
local function axis_initializer(points, ends)
  local walls = WALLS[ends.low .. "_" .. ends.high]
  local template = ".forward = FFTW_%s, .backward = FFTW_%s, .shift = %g, .extra = %d"
  if not walls then
    return ("{.points = %d},"):format(points)
  end
  local waves = walls.sign and ".sign = " .. walls.sign or template:format(table.unpack(walls))
  return ("{.points = %d, .waves = {.has_walls = 1, %s}},"):format(points, waves)
end

---@param bases Basis[]
---@return string
local function bases_table(bases)
  local out = code.new()
  out:open("static const basis BASES[BASIS_COUNT] =")
  for _, basis in ipairs(bases) do
    out:open("{.first_point = %d, .axis_count = %d, .axes =", basis.offset, #basis.shape)
    for axis, points in ipairs(basis.shape) do
      out:line("%s", axis_initializer(points, basis.ends[axis]))
    end
    out:close("},")
  end
  out:close(";")
  return out:text()
end

--- Declares the bases, their plans and transforms, and room for the symbol.
---@param unit Unit
---@param found Modes
function modes.declare(unit, found)
  local flags, axes, has_walls, has_period = unit.flags, 1, false, false
  for _, basis in ipairs(found.bases) do
    axes = math.max(axes, #basis.shape)
    for _, ends in ipairs(basis.ends) do
      has_period = has_period or ends.low == "periodic"
      has_walls = has_walls or ends.low ~= "periodic"
      flags.WITH_COSINES = flags.WITH_COSINES
        or (WALLS[ends.low .. "_" .. ends.high] or {}).sign ~= nil
    end
  end
  flags.WITH_FFTW, flags.WITH_WALLS, flags.WITH_SEVERAL_AXES = true, has_walls, axes > 1
  flags.WITH_COMPLEX_MODES = has_period or unit.scalar == "complex"
  flags.WITH_COMPLEX_SYMBOL = found.complex
  flags.WITH_MIRRORED_SYMBOL = found.mirrored and has_period and (axes > 1 or flags.WITH_COMPLEX)

  unit:constant("BASIS_COUNT", #found.bases, "sets of fields that are transformed alike")
  unit:constant("COUPLED_FIELDS", found.coupled, "in each")
  unit:constant("SYMBOL_ENTRIES", found.coupled * found.coupled, "of L, for one mode of them")
  unit:constant("SYMBOL_LANES", modes.LANES, "modes whose symbols are worked on together")
  unit:constant("MOST_AXES", axes, "of a field")
  unit:constant("THREADED_POINTS", tuning.threaded_points, "of a field that threads share")
  unit:constant(
    "MEASURED_POINTS",
    tuning.measured_points,
    "at most, of a line whose plans are timed"
  )
  unit:constant("HALVED_POINTS", tuning.halved_points, "at least, of a line that is halved")
  lanes.declare(unit)
  unit.declarations:blank()
  local sections = { bases = bases_table(found.bases) }
  unit.declarations:verbatim(unit:render("operators/modes/basis.c", sections))
  unit.fields:line("basis bases[BASIS_COUNT];")
  unit.fields:line("size_t mode_count, symbol_count, longest_line;")
  unit.fields:line(
    "mode *between[2], *bundles; /* a field between two axes; each thread's lines */"
  )
  unit.fields:line("symbol_entry *symbol;")
  unit.reserve:line("reserve_bases(solver, memory);")
  unit:include("operators/modes/packs.c")
  if flags.WITH_COMPLEX_MODES and not flags.WITH_COMPLEX then
    unit:include("operators/modes/halves.c")
  end
  if flags.WITH_COSINES then
    unit:include("operators/modes/cosines.c")
  end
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

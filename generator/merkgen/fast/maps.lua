--- Functions of small or dense matrices, for any kernel that needs them: templates/fast/maps/.
--- They work on a group of equal blocks at once, one in each lane of a vector.
local code = require("merkgen.emit.code")
local registers = require("merkgen.emit.lanes")
local number = require("merkgen.emit.number")
local rational = require("merkgen.exact.rational")

local maps = {}

--- A block with more rows than this is stored in panels, and a group holds only one.
maps.MOST_ROWS_IN_LANES = 12

--- These mirror the templates.
local TAYLOR_DEGREE, PANEL_REALS, PANEL_COLUMN_MULTIPLE = 12, 16, 4

--- Threads repay their start from this many rows.
local FEWEST_THREADED_ROWS = 192

---@class GroupShape
---@field rows integer of one block; 1 for a diagonal
---@field lanes integer blocks in a group
---@field complex boolean
---@field has_panels boolean
---@field height integer numbers in a group's vector, with any padding
---@field entries integer numbers in a group's matrix, with any padding

---@param count integer
---@param multiple integer
---@return integer
local function round_up(count, multiple)
  return (count + multiple - 1) // multiple * multiple
end

---@param rows integer
---@param lanes integer the most blocks that a group should hold
---@param complex boolean
---@return GroupShape
function maps.shape(rows, lanes, complex)
  local shape = { rows = rows, lanes = lanes, complex = complex, has_panels = false }
  shape.height = lanes == 1 and rows > 2 and not complex and round_up(rows, 4) or rows * lanes
  shape.entries = shape.height * rows
  if rows > maps.MOST_ROWS_IN_LANES then
    shape.lanes, shape.has_panels = 1, true
    shape.height = round_up(rows, PANEL_REALS // (complex and 2 or 1))
    shape.entries = shape.height * round_up(rows, PANEL_COLUMN_MULTIPLE)
  end
  return shape
end

--- Where an entry stands in a group's matrix: entry_place() in C. All count from 0.
---@param shape GroupShape
---@param row integer
---@param column integer
---@return integer
function maps.place(shape, row, column)
  if not shape.has_panels then
    return column * shape.height + row * shape.lanes
  end
  local panel = PANEL_REALS // (shape.complex and 2 or 1)
  return (row // panel * (shape.entries // shape.height) + column) * panel + row % panel
end

---@param terms integer
---@return string
local function taylor_table(terms)
  local out, row = code.new(), {}
  out:open("static const moments TAYLOR = {.degree = TAYLOR_DEGREE, .of =")
  for j = 1, TAYLOR_DEGREE do
    local literals = {}
    for d = 1, terms do
      row[d] = (row[d] or rational.ONE) / (j + d - 1)
      literals[d] = number.ratio(row[d])
    end
    out:line("{%s},", table.concat(literals, ", "))
  end
  out:close("};")
  return out:text()
end

--- Declares the types `map` and `block_group`, and what makes maps. Exact ones come from
--- phi_functions() for a diagonal, and else from measure_group() and map_exactly().
---@param unit Unit
---@param shape GroupShape
---@param terms integer FORCING_TERMS
---@param exact boolean or else the maps are of micro steps, whose `moments` must be declared
function maps.declare(unit, shape, terms, exact)
  local flags, is_diagonal = unit.flags, shape.rows == 1
  flags.WITH_COMPLEX_MAPS, flags.WITH_DIAGONAL_MAPS = shape.complex, is_diagonal
  flags.WITH_MAP_PANELS = shape.has_panels
  flags.WITH_MAP_THREADS = flags.WITH_THREADS and shape.rows >= FEWEST_THREADED_ROWS
  flags.WITH_PHI, flags.WITH_EXACT_MAP = exact and is_diagonal, exact and not is_diagonal
  if shape.has_panels then
    registers.declare(unit)
  end
  unit:constant("BLOCK_ROWS", shape.rows, "of a block on L's diagonal")
  unit:constant("MAP_LANES", shape.lanes, "blocks in a group, which is worked on as one")
  unit:constant("GROUP_ROWS", shape.height, "numbers in a group's vector")
  unit:constant("GROUP_ENTRIES", shape.entries, "numbers in a group's matrix")
  unit:include("fast/maps/map.c", { taylor = taylor_table(terms) })
end

return maps

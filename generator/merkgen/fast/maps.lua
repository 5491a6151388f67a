--- Functions of small or dense matrices, for any kernel that needs them: templates/fast/maps/.
--- They work on a group of equal blocks at once, one in each lane of a vector.
local registers = require("merkgen.emit.lanes")
local tuning = require("merkgen.tuning")

local maps = {}

--- A block with more rows than this is stored in panels, and a group holds only one.
maps.MOST_ROWS_IN_LANES = 12

--- These mirror the templates.
local PANEL_REALS, PANEL_COLUMN_MULTIPLE = 16, 4

---@class GroupShape
---@field rows integer of one block; 1 for a diagonal
---@field lanes integer blocks in a group
---@field complex boolean
---@field has_panels boolean
---@field varies boolean? L changes at every step, and is one block with no panels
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
---@param varies boolean?
---@return GroupShape
function maps.shape(rows, lanes, complex, varies)
  local shape =
    { rows = rows, lanes = lanes, complex = complex, has_panels = false, varies = varies }
  shape.height = lanes == 1 and rows > 2 and not complex and round_up(rows, 4) or rows * lanes
  shape.entries = shape.height * rows
  if rows > maps.MOST_ROWS_IN_LANES and not varies then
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

--- Declares the types `map` and `block_group`, and what makes maps. Exact ones come from
--- phi_functions() for a diagonal, and else from measure_group() and map_exactly().
---@param unit Unit
---@param shape GroupShape
---@param exact boolean or else the maps are of micro steps, whose `moments` must be declared
function maps.declare(unit, shape, exact)
  local flags, is_diagonal = unit.flags, shape.rows == 1 and not shape.varies
  flags.WITH_COMPLEX_MAPS, flags.WITH_DIAGONAL_MAPS = shape.complex, is_diagonal
  flags.WITH_MAP_PANELS = shape.has_panels
  flags.WITH_MAP_THREADS = flags.WITH_THREADS and shape.rows >= tuning.threaded_map_rows
  flags.WITH_PHI, flags.WITH_EXACT_MAP = exact and is_diagonal, exact and not is_diagonal
  flags.WITH_MAP_PACKS = shape.lanes == 1 and not (shape.complex or is_diagonal or shape.has_panels)
  registers.declare(unit)
  unit:constant("BLOCK_ROWS", shape.rows, "of a block on L's diagonal")
  unit:constant("MAP_LANES", shape.lanes, "blocks in a group, which is worked on as one")
  unit:constant("GROUP_ROWS", shape.height, "numbers in a group's vector")
  unit:constant("GROUP_ENTRIES", shape.entries, "numbers in a group's matrix")
  if not is_diagonal then
    unit:include("operators/rounding.c")
    unit:include("fast/maps/round_off.c")
  end
  unit:include("fast/maps/map.c")
end

--- The engine's names in the lanes of a batch, whose file may also hold it for a single solver.
local IN_LANES = {
  BLOCK_ROWS = "REALS",
  CHAIN_LEVELS = "LANE_CHAIN_LEVELS",
  GROUP_ENTRIES = "MATRIX_ENTRIES",
  GROUP_ROWS = "REALS",
  MAP_LANES = "1",
  anywhere = "in_any_lane",
  block_group = "lane_group",
  entries = "L",
  map = "lane_map",
  map_chain = "lane_chain",
  map_number = "lane_real",
  map_real = "lane_real",
  pick = "choose_in_lanes",
  size_of = "fabs_in_lanes",
}
local FUNCTIONS = [[add_to_diagonal aim_chain diagonal_place extend_map finish_series
  horner_step join_diagonals join_maps join_parts level_of make_links map_exactly map_leg
  map_of_step multiply_maps multiply_off_diagonals product_of sum_series]]
for name in FUNCTIONS:gmatch("%S+") do
  IN_LANES[name] = name .. "_in_lanes"
end

--- The sections of templates/batch/maps.c.
---@param unit Unit
---@return table<string, string>
function maps.in_lanes(unit)
  local micro = unit.flags.WITH_BATCH_SUBSTEPS and unit:render("fast/maps/micro.c", nil, IN_LANES)
  return {
    engine = unit:render("fast/maps/engine.c", nil, IN_LANES),
    chains = unit:render("fast/maps/links.c", nil, IN_LANES) .. "\n" .. (micro or ""),
  }
end

return maps

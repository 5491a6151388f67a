--- Finds the independent blocks of L, wherever their rows lie, and lays them out for the maps. All
--- get the size of the largest: smaller ones share the room of one. Equal blocks then go side by
--- side in groups, which vectorises whatever their size.
local expand = require("merkgen.problem.expand")
local limits = require("merkgen.limits")
local maps = require("merkgen.fast.maps")
local operators = require("merkgen.operators")
local tuning = require("merkgen.tuning")

local blocks = {}

---@class BlockLayout
---@field shape GroupShape
---@field count integer of blocks
---@field groups integer
---@field members integer[][]? the components of each block, from 0; nil for a diagonal

--- The sets of components that L's entries connect, in the order of their first.
---@param matrix Matrix
---@return integer[][]
local function connected_sets(matrix)
  local parent, sets, set_of = {}, {}, {}
  local function root_of(i)
    while parent[i] do
      parent[i], i = parent[parent[i]] or parent[i], parent[i]
    end
    return i
  end
  for k, row in ipairs(matrix.rows) do
    local a, b = root_of(row), root_of(matrix.columns[k])
    if a ~= b then
      parent[math.max(a, b)] = math.min(a, b)
    end
  end
  for i = 1, matrix.size do
    local root = root_of(i)
    if root == i then
      sets[#sets + 1] = {}
      set_of[i] = sets[#sets]
    end
    table.insert(set_of[root], i - 1)
  end
  return sets
end

--- Packs sets into blocks of `rows`: the larger first, each where it fits most tightly.
---@param sets integer[][]
---@param rows integer
---@return integer[][]
local function pack(sets, rows)
  local by_size, with_room, packed = {}, {}, {}
  for size = 0, rows do
    by_size[size], with_room[size] = {}, {}
  end
  for _, set in ipairs(sets) do
    table.insert(by_size[#set], set)
  end
  for size = rows, 1, -1 do
    for _, set in ipairs(by_size[size]) do
      local room = size
      while room < rows and #with_room[room] == 0 do
        room = room + 1
      end
      local block = table.remove(with_room[room]) or {}
      packed[#packed + 1] = #block == 0 and block or nil
      table.move(set, 1, size, #block + 1, block)
      table.insert(with_room[rows - #block], block)
    end
  end
  return packed
end

---@param rows integer
---@param dimension integer
---@return string? refusal
local function too_large(rows, dimension)
  if rows > limits.propagator_rows then
    local template = "its maps are dense, so it serves blocks of up to %d rows that L connects "
      .. "(propagator_rows), and this L connects %d"
    return template:format(limits.propagator_rows, rows)
  elseif rows * dimension > limits.propagator_entries then
    local template = "a map would hold %d entries, over the limit of %d (propagator_entries)"
    return template:format(rows * dimension, limits.propagator_entries)
  end
  return nil
end

---@param job Job
---@return BlockLayout?
---@return string? refusal
local function find(job)
  local problem, size = job.problem, job.size
  if not expand.serves(problem.L) then
    return nil, "the propagator needs a fixed dimension and the entries of L"
  end
  -- A form that does not list its entries, such as a grid, is not written out just to be refused.
  for _, block in ipairs(operators.blocks_of(problem.L)) do
    local refusal = not block.form.rows and too_large(block.form.size, size)
    if refusal then
      return nil, refusal
    end
  end

  local matrix, rows, members = job.entries(), 1, nil
  for k, row in ipairs(matrix.rows) do
    members = members or row ~= matrix.columns[k] and connected_sets(matrix) or nil
  end
  for _, set in ipairs(members or {}) do
    rows = math.max(rows, #set)
  end
  local refusal = too_large(rows, size)
  if refusal then
    return nil, refusal
  end
  members = members and pack(members, rows)
  local count = members and #members or size
  local lanes = members and tuning.block_lanes or tuning.diagonal_lanes
  while lanes >= 2 * count do
    lanes = lanes // 2
  end
  local shape = maps.shape(rows, lanes, problem.scalar == "complex")
  local groups = (count + shape.lanes - 1) // shape.lanes
  return { shape = shape, count = count, groups = groups, members = members }
end

---@type table<Form, table>
local found = setmetatable({}, { __mode = "k" })

---@param job Job
---@return BlockLayout?
---@return string? refusal
function blocks.of(job)
  found[job.problem.L] = found[job.problem.L] or { find(job) }
  return table.unpack(found[job.problem.L], 1, 2)
end

--- The entries that a map can have: those of some power of L, and the diagonal.
---@class Pattern
---@field count integer
---@field rows { column: integer, place: integer, is_one: boolean }[][] by component, from 0; an
--- entry `is_one` if it is 1 in the map of the start

--- The components that each one depends on, directly or not.
---@param matrix Matrix
---@param members integer[][]
---@return table<integer, table<integer, true>>
local function closure(matrix, members)
  local reaches = {}
  for i = 0, matrix.size - 1 do
    reaches[i] = {}
  end
  for k, row in ipairs(matrix.rows) do
    reaches[row - 1][matrix.columns[k] - 1] = true
  end
  for _, block in ipairs(members) do
    for _, via in ipairs(block) do
      for _, i in ipairs(block) do
        for _, j in ipairs(reaches[i][via] and block or {}) do
          reaches[i][j] = reaches[i][j] or reaches[via][j]
        end
      end
    end
  end
  return reaches
end

---@param layout BlockLayout of a small problem
---@param matrix Matrix
---@return Pattern
function blocks.pattern(layout, matrix)
  local members, shape, pattern = layout.members or {}, layout.shape, { count = 0, rows = {} }
  for i = 1, layout.members and 0 or matrix.size do
    members[i] = { i - 1 }
  end
  local reaches = closure(matrix, members)
  for b, block in ipairs(members) do
    local first = (b - 1) // shape.lanes * shape.entries + (b - 1) % shape.lanes
    for row, i in ipairs(block) do
      local entries = {}
      for column, j in ipairs(block) do
        if i == j or reaches[i][j] then
          local place = first + maps.place(shape, row - 1, column - 1)
          entries[#entries + 1] = { column = j, place = place, is_one = not reaches[i][j] }
        end
      end
      pattern.rows[i], pattern.count = entries, pattern.count + #entries
    end
  end
  return pattern
end

--- Whether row r of block b is component b * block_stride + r * row_stride.
---@param members integer[][]
---@param block_stride integer
---@param row_stride integer
---@return boolean
local function has_strides(members, block_stride, row_stride)
  for b, block in ipairs(members) do
    for r, i in ipairs(block) do
      if i ~= (b - 1) * block_stride + (r - 1) * row_stride then
        return false
      end
    end
  end
  return true
end

--- The body of component_at().
---@param unit Unit
---@param layout BlockLayout
---@param size integer
---@return string
local function component_rule(unit, layout, size)
  local members, rows = layout.members, layout.shape.rows
  if not members or has_strides(members, rows, 1) then
    return "return block * BLOCK_ROWS + row;"
  elseif rows * #members == size and has_strides(members, 1, #members) then
    return "return row * BLOCK_COUNT + block;"
  end
  local components = {}
  for b = 1, layout.groups * layout.shape.lanes do
    for r = 1, rows do
      components[#components + 1] = members[b] and members[b][r] or size
    end
  end
  unit.declarations:array("static const uint32_t BLOCK_COMPONENTS[]", components)
  return "return BLOCK_COMPONENTS[block * BLOCK_ROWS + row];"
end

--- Declares the maps' types, and the ways between the state and the groups.
---@param unit Unit
---@param job Job
---@param layout BlockLayout
function blocks.declare(unit, job, layout)
  local shape, full = layout.shape, 0
  while full < layout.count and (not layout.members or #layout.members[full + 1] == shape.rows) do
    full = full + 1
  end
  unit:constant("BLOCK_COUNT", layout.count, "independent blocks in L")
  unit:constant("GROUP_COUNT", layout.groups, "groups of them")
  unit:constant("FULL_GROUPS", full // shape.lanes, "the first so many have no empty row")
  maps.declare(unit, shape, job.problem.inner.exact)

  local is_long = layout.groups * shape.entries >= tuning.threaded_map_entries
  unit.flags.WITH_GROUP_THREADS = job.problem.threads and is_long and not shape.has_panels
  unit.fields:line("struct block_group *blocks;")
  unit.reserve:line("solver->blocks = reserve(memory, GROUP_COUNT, sizeof(block_group));")
  if shape.has_panels then
    unit:workspace("struct group_vectors", "group_vectors", 1)
  end
  unit:include("fast/propagator/groups.c", { component = component_rule(unit, layout, job.size) })
end

--- Declares the chain of doublings, and what follows it.
---@param unit Unit
function blocks.declare_chain(unit)
  unit.declarations:verbatim(unit:render("fast/propagator/stops.c"))
  unit.fields:line("struct map_chain *chain;")
  unit.reserve:line("solver->chain = reserve_uncleared(memory, 1, sizeof(map_chain));")
  unit:include("fast/propagator/chain.c")
end

--- Declares read_blocks(), for an L that is constant.
---@param unit Unit
---@param layout BlockLayout
---@param parts Operator[]
function blocks.declare_reader(unit, layout, parts)
  local columns = layout.count == 1 and #parts == 1 and parts[1].columns
    or #parts == 1 and parts[1].values
  unit.flags.WITH_LISTED_COLUMNS = columns and true or false
  if not columns then
    unit:vectors("probe", 2)
  end
  unit:include("fast/propagator/read.c", {
    column = ("const scalar *const values = %s + column * BLOCK_ROWS;"):format(columns),
  })
end

return blocks

--- Writes any form of L out as its entries. This is the definition of the three boundaries.
local entry = require("merkgen.problem.entry")
local matrix = require("merkgen.problem.matrix")

local expand = {}

---@alias Boundary "dirichlet"|"neumann"|"periodic"

---@type Boundary[]
expand.BOUNDARIES = { "dirichlet", "neumann", "periodic" }

--- The point that a stencil reads for an index, however far past an end; nil where it reads 0.
---@param index integer counted from 1
---@param size integer
---@param boundary Boundary
---@return integer?
local function point_read(index, size, boundary)
  if index >= 1 and index <= size then
    return index
  elseif boundary == "dirichlet" then
    return nil
  elseif boundary == "periodic" or size == 1 then
    return (index - 1) % size + 1
  end
  return size - math.abs((index - 1) % (2 * size - 2) - (size - 1))
end

--- One row of a stencil's matrix, by rising column. Weights that cancel leave a zero.
---@param weights Entry[]
---@param boundary Boundary
---@param size integer
---@param row integer
---@return integer[] columns
---@return table<integer, Entry> values by column
function expand.stencil_row(weights, boundary, size, row)
  local columns, values = {}, {}
  local reach = #weights // 2
  for i = 1, #weights do
    local column = point_read(row + i - 1 - reach, size, boundary)
    if column and values[column] then
      values[column] = entry.add(values[column], weights[i])
    elseif column then
      columns[#columns + 1], values[column] = column, weights[i]
    end
  end
  if row <= reach or row > size - reach then
    table.sort(columns)
  end
  return columns, values
end

---@param size integer
---@param shape integer[]
---@param weights Entry[][] for each axis
---@param boundary Boundary
---@return Matrix
local function grid_entries(size, shape, weights, boundary)
  local result, stride = matrix.new(size), 1
  for axis, length in ipairs(shape) do
    for place = 1, length do
      local columns, values = expand.stencil_row(weights[axis], boundary, length, place)
      for first = (place - 1) * stride + 1, size, length * stride do
        for row = first, first + stride - 1 do
          for _, column in ipairs(columns) do
            matrix.append(result, row, row + (column - place) * stride, values[column])
          end
        end
      end
    end
    stride = stride * length
  end
  return matrix.normalise(result)
end

--- The entries, sorted by row and then column, with no zero and none repeated.
---@param form Form of known size, and not a callback
---@return Matrix
function expand.entries(form)
  assert(form.size and form.kind ~= "callback", "this form has no entries to list")
  if form.kind == "stencil" then
    return grid_entries(form.size, { form.size }, { form.weights }, form.boundary)
  elseif form.kind == "grid" then
    return grid_entries(form.size, form.shape, form.weights, form.boundary)
  elseif form.kind == "blocks" then
    local blocks = {}
    for i, block in ipairs(form.blocks) do
      blocks[i] = expand.entries(block)
    end
    return matrix.block_diagonal(blocks)
  end
  return { size = form.size, rows = form.rows, columns = form.columns, values = form.values }
end

return expand

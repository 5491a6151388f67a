--- Writes any form of L out as its entries. This is the definition of the boundaries.
local entry = require("merkgen.problem.entry")
local matrix = require("merkgen.problem.matrix")
local mesh = require("merkgen.problem.mesh")

local expand = {}

--- Past an end, a stencil reads zero; the mirror image about the last point; the other end; or the
--- mirror image about a wall half a cell further out, as it is or negated.
---@alias Boundary "dirichlet"|"neumann"|"periodic"|"even"|"odd"

---@class Ends those of one axis; both are periodic, or neither
---@field low Boundary
---@field high Boundary

---@type Boundary[]
expand.BOUNDARIES = { "dirichlet", "neumann", "periodic", "even", "odd" }

--- What a stencil reads for an index, however far past an end; nothing where it reads 0.
---@param index integer counted from 1
---@param size integer
---@param ends Ends
---@return integer? point
---@return integer? sign
function expand.image(index, size, ends)
  local sign = 1
  while index < 1 or index > size do
    local boundary = index < 1 and ends.low or ends.high
    local inset = boundary == "neumann" and size > 1 and 1 or 0
    if boundary == "dirichlet" then
      return nil
    elseif boundary == "periodic" then
      index = (index - 1) % size + 1
    else
      index = (index < 1 and inset or 2 * size - inset) + 1 - index
    end
    sign = boundary == "odd" and -sign or sign
  end
  return index, sign
end

--- One row of a stencil's matrix, by rising column. Weights that cancel leave a zero.
---@param weights Entry[]
---@param ends Ends
---@param size integer
---@param row integer
---@return integer[] columns
---@return table<integer, Entry> values by column
function expand.stencil_row(weights, ends, size, row)
  local columns, values = {}, {}
  local reach = #weights // 2
  for i = 1, #weights do
    local column, sign = expand.image(row + i - 1 - reach, size, ends)
    local weight = sign == -1 and entry.negate(weights[i]) or weights[i]
    if column and values[column] then
      values[column] = entry.add(values[column], weight)
    elseif column then
      columns[#columns + 1], values[column] = column, weight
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
---@param ends Ends[]
---@return Matrix
local function grid_entries(size, shape, weights, ends)
  local result, stride = matrix.new(size), 1
  for axis, length in ipairs(shape) do
    for place = 1, length do
      local columns, values = expand.stencil_row(weights[axis], ends[axis], length, place)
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

---@param form Form coupled
---@return Matrix
local function coupled_entries(form)
  local result, domain = matrix.new(form.size), form.domain
  for point = 0, domain.points - 1 do
    local places, rest = {}, point
    for axis, along in ipairs(domain.axes) do
      places[axis], rest = rest % along.points, rest // along.points
    end
    local value_of = mesh.at_point(domain, places)
    for _, term in ipairs(form.terms) do
      local column, value = term.column - 1, term.weight or value_of(term.coefficient)
      for axis = #places, 1, -1 do
        local size, ends = domain.axes[axis].points, form.ends[term.column][axis]
        local place, sign = expand.image(places[axis] + 1 + term.offset[axis], size, ends)
        column, value = column * size + place - 1, sign < 0 and entry.negate(value) or value
      end
      matrix.append(result, (term.row - 1) * domain.points + point + 1, column + 1, value)
    end
  end
  return matrix.normalise(result)
end

--- The entries, sorted by row and then column, with no zero and none repeated.
---@param form Form of known size, and not a callback
---@return Matrix
function expand.entries(form)
  assert(form.size and form.kind ~= "callback", "this form has no entries to list")
  if form.kind == "stencil" then
    return grid_entries(form.size, { form.size }, { form.weights }, form.ends)
  elseif form.kind == "grid" then
    return grid_entries(form.size, form.shape, form.weights, form.ends)
  elseif form.kind == "coupled" then
    return coupled_entries(form)
  elseif form.kind == "blocks" then
    local blocks = {}
    for i, block in ipairs(form.blocks) do
      blocks[i] = expand.entries(block)
    end
    return matrix.block_diagonal(blocks)
  end
  return { size = form.size, rows = form.rows, columns = form.columns, values = form.values }
end

--- Whether entries() can write a form out.
---@param form Form
---@return boolean
function expand.serves(form)
  return form.size ~= nil and form.kind ~= "callback" and form.kind ~= "fourier"
end

return expand

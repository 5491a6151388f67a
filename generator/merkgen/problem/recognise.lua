--- Finds the structure of a matrix from its entries, however the user wrote them, so that the
--- kernels can use it: a diagonal, a stencil, a few bands, dense or else sparse.
local entry = require("merkgen.problem.entry")
local expand = require("merkgen.problem.expand")
local limits = require("merkgen.limits")

local recognise = {}

local MOST_BANDS = 32
local FEWEST_STENCIL_ROWS = 8
local BOUNDARIES = { "dirichlet", "neumann", "periodic" }

--- The distinct values of column - row, sorted; nil if there are too many for any band or stencil.
---@param source Matrix
---@return integer[]?
local function find_offsets(source)
  local rows, columns = source.rows, source.columns
  local offsets, is_seen = {}, {}
  for k = 1, #rows do
    local offset = columns[k] - rows[k]
    if not is_seen[offset] then
      if #offsets == MOST_BANDS then
        return nil
      end
      is_seen[offset], offsets[#offsets + 1] = true, offset
    end
  end
  table.sort(offsets)
  return offsets
end

--- The middle row as centred weights: the only stencil that the matrix can be, unless the stencil
--- is wider than the matrix.
---@param source Matrix
---@return Entry[]?
local function middle_weights(source)
  local middle = (source.size + 1) // 2
  local by_offset, reach = {}, 0
  for k, row in ipairs(source.rows) do
    if row == middle then
      local offset = source.columns[k] - row
      by_offset[offset], reach = source.values[k], math.max(reach, math.abs(offset))
    elseif row > middle then
      break
    end
  end
  if 2 * reach + 1 > limits.stencil_weights then
    return nil
  end
  local weights = {}
  for offset = -reach, reach do
    weights[#weights + 1] = by_offset[offset] or 0.0
  end
  return weights
end

---@param source Matrix
---@param weights Entry[]
---@param ends Ends
---@return boolean
local function is_stencil(source, weights, ends)
  local k = 0
  for row = 1, source.size do
    local columns, values = expand.stencil_row(weights, ends, source.size, row)
    for _, column in ipairs(columns) do
      if values[column] ~= 0 then
        k = k + 1
        local is_in_place = source.rows[k] == row and source.columns[k] == column
        if not (is_in_place and entry.equal(source.values[k], values[column])) then
          return false
        end
      end
    end
  end
  return k == #source.rows
end

---@param source Matrix
---@return Form?
local function as_stencil(source)
  local weights = source.size >= FEWEST_STENCIL_ROWS and middle_weights(source)
  for _, boundary in ipairs(weights and BOUNDARIES or {}) do
    local ends = { low = boundary, high = boundary }
    if is_stencil(source, weights, ends) then
      return { kind = "stencil", size = source.size, weights = weights, ends = { ends } }
    end
  end
  return nil
end

---@param source Matrix sorted, with no zero and no repeated entry
---@return Form
function recognise.form(source)
  local size, count, offsets = source.size, #source.rows, find_offsets(source)
  local form = { size = size, rows = source.rows, columns = source.columns, values = source.values }
  if offsets and (count == 0 or #offsets == 1 and offsets[1] == 0) then
    form.kind = "diagonal"
    return form
  end
  -- With as many bands as rows, bands would take more room than the dense matrix.
  if offsets and #offsets < size and 2 * count >= #offsets * size then
    form.kind, form.offsets = "banded", offsets
  else
    form.kind = 3 * count >= size * size and "dense" or "sparse"
  end
  return as_stencil(source) or form
end

return recognise

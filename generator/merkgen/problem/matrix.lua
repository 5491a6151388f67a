--- A square matrix as parallel lists of rows, columns and values, counted from 1.
local entry = require("merkgen.problem.entry")

local matrix = {}

---@class Matrix
---@field size integer
---@field rows integer[]
---@field columns integer[]
---@field values Entry[]

---@param size integer
---@return Matrix
function matrix.new(size)
  return { size = size, rows = {}, columns = {}, values = {} }
end

--- Appends an entry, unless it is zero.
---@param target Matrix
---@param row integer
---@param column integer
---@param value Entry
function matrix.append(target, row, column, value)
  if value ~= 0 then
    local k = #target.rows + 1
    target.rows[k], target.columns[k], target.values[k] = row, column, value
  end
end

--- Whether the entries run by row and then column, with none repeated.
---@param source Matrix
---@return boolean
local function is_normal(source)
  local rows, columns = source.rows, source.columns
  for k = 2, #rows do
    if rows[k] < rows[k - 1] or rows[k] == rows[k - 1] and columns[k] <= columns[k - 1] then
      return false
    end
  end
  return true
end

--- A stable counting sort of the entries' numbers.
---@param keys integer[] from 1 to size
---@param size integer
---@param order integer[]? the order so far
---@return integer[]
local function sort_by(keys, size, order)
  local ends, sorted = {}, {}
  for key = 0, size do
    ends[key] = 0
  end
  for k = 1, #keys do
    ends[keys[k]], sorted[k] = ends[keys[k]] + 1, 0
  end
  for key = 1, size do
    ends[key] = ends[key] + ends[key - 1]
  end
  for i = #keys, 1, -1 do
    local k = order and order[i] or i
    local key = keys[k]
    sorted[ends[key]], ends[key] = k, ends[key] - 1
  end
  return sorted
end

--- Sorts by row and then column in linear time, adds up repeated entries in the order given, and
--- drops sums of zero.
---@param source Matrix
---@param add (fun(a: Entry, b: Entry, row: integer, column: integer): Entry)? or else entry.add
---@return Matrix
function matrix.normalise(source, add)
  if is_normal(source) then
    return source
  end
  add = add or entry.add
  local rows, columns, values = source.rows, source.columns, source.values
  local order = sort_by(rows, source.size, sort_by(columns, source.size))
  local result, sum = matrix.new(source.size), nil
  for i = 1, #order do
    local k, following = order[i], order[i + 1]
    local row, column = rows[k], columns[k]
    sum = sum and add(sum, values[k], row, column) or values[k]
    if rows[following] ~= row or columns[following] ~= column then
      matrix.append(result, row, column, sum)
      sum = nil
    end
  end
  return result
end

--- The matrix with these along its diagonal.
---@param blocks Matrix[]
---@return Matrix
function matrix.block_diagonal(blocks)
  local result = matrix.new(0)
  for _, block in ipairs(blocks) do
    local start = result.size
    for k, value in ipairs(block.values) do
      matrix.append(result, start + block.rows[k], start + block.columns[k], value)
    end
    result.size = start + block.size
  end
  return result
end

return matrix

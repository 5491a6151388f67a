--- Read-only tables of indices, each in the narrowest type that holds it.
local indices = {}

---@param unit Unit
---@param name string
---@param values integer[]
function indices.declare(unit, name, values)
  local type = "uint16_t"
  for _, value in ipairs(values) do
    type = value > 0xffff and "uint32_t" or type
  end
  local declaration = ("static const %s %s[]"):format(type, name)
  unit.declarations:array(declaration, values[1] and values or { 0 })
end

--- NAME_STARTS and NAME_COLUMNS: a matrix's pattern in compressed rows.
---@param unit Unit
---@param name string
---@param matrix Matrix
function indices.declare_rows(unit, name, matrix)
  local starts, columns = { 0 }, {}
  for k, row in ipairs(matrix.rows) do
    starts[row + 1], columns[k] = k, matrix.columns[k] - 1
  end
  for row = 1, matrix.size do
    starts[row + 1] = starts[row + 1] or starts[row]
  end
  indices.declare(unit, name .. "_STARTS", starts)
  indices.declare(unit, name .. "_COLUMNS", columns)
end

return indices

--- What the four kinds of stored matrix share.
local number = require("merkgen.emit.number")

local stored = {}

--- `i`, counted from the block's first row.
---@param block Block
---@return string
function stored.row(block)
  return number.shifted("i", -block.offset)
end

--- A C expression for the spectrum, from the fields of a `matrix_view` after its size.
---@param unit Unit
---@param block Block
---@param fields string
---@return string
function stored.spectrum(unit, block, fields)
  unit:include("operators/matrix.c")
  return ("matrix_spectrum(solver, (matrix_view){.size = %d, %s})"):format(block.form.size, fields)
end

--- The entries in an array of `length`, with zeros between them.
---@param form Form
---@param length integer
---@param place fun(row: integer, column: integer): integer from 1
---@return Entry[]
function stored.spread(form, length, place)
  local values = {}
  for k = 1, length do
    values[k] = 0.0
  end
  for k, value in ipairs(form.values) do
    values[place(form.rows[k], form.columns[k])] = value
  end
  return values
end

return stored

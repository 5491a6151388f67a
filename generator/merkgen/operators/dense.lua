--- A dense L, stored by columns: adding them up vectorises, where a row's dot product would not.
local coefficients = require("merkgen.emit.coefficients")
local number = require("merkgen.emit.number")
local stored = require("merkgen.operators.stored")

local dense = setmetatable({}, { __index = stored })

---@param form Form
---@return number
function dense.cost(form)
  return form.size * form.size
end

---@param unit Unit
---@param blocks Block[]
---@param name string
---@return Operator
function dense.declare(unit, blocks, name)
  local block, size = blocks[1], blocks[1].form.size
  local entries = stored.spread(block.form, size * size, function(row, column)
    return (column - 1) * size + row
  end)
  local values = coefficients.declare(unit, name .. "_entries", entries)
  local fields = (".width = %d, .values = %s"):format(size, values)

  unit:include("operators/dense.c")
  return {
    needs_product = true,
    columns = values,
    spectrum = stored.spectrum(unit, block, fields),
    list_entries = stored.listing(block, fields),
    rows = function(out, x, product, body)
      local result = number.shifted(product, block.offset)
      out:line("memset(%s, 0, %d * sizeof(scalar));", result, size)
      out:line(
        "add_product(%d, %s, %s, %s);",
        size,
        values,
        number.shifted(x, block.offset),
        result
      )
      unit:loop(out, block.offset, block.offset + size, function()
        body(product .. "[i]")
      end)
    end,
  }
end

return dense

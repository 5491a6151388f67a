--- A diagonal L.
local coefficients = require("merkgen.emit.coefficients")
local number = require("merkgen.emit.number")
local stored = require("merkgen.operators.stored")

local diagonal = setmetatable({}, { __index = stored })

---@param form Form
---@return number
function diagonal.cost(form)
  return form.size
end

---@param unit Unit
---@param blocks Block[]
---@param name string
---@return Operator
function diagonal.declare(unit, blocks, name)
  local block, size = blocks[1], blocks[1].form.size
  local entries = stored.spread(block.form, size, function(row)
    return row
  end)
  local values = coefficients.declare(unit, name .. "_entries", entries)
  unit:include("operators/diagonal.c")
  return {
    values = values,
    spectrum = ("diagonal_spectrum(%s, %d)"):format(values, size),
    list_entries = function(out, put)
      out:open("for (size_t i = %d; i < %d; ++i)", block.offset, block.offset + size)
      put("i", "i", ("%s[%s]"):format(values, stored.row(block)))
      out:close()
    end,
    rows = function(out, x, _, body)
      unit:loop(out, block.offset, block.offset + size, function()
        body(number.product(("%s[%s]"):format(values, stored.row(block)), x .. "[i]", unit.scalar))
      end)
    end,
  }
end

return diagonal

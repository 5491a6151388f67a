--- A diagonal L.
local coefficients = require("merkgen.emit.coefficients")
local stored = require("merkgen.operators.stored")

local diagonal = {}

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
    rows = function(out, x, _, body)
      unit:loop(out, block.offset, block.offset + size, function()
        body(("%s[%s] * %s[i]"):format(values, stored.row(block), x))
      end)
    end,
  }
end

return diagonal

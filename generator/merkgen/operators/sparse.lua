--- An L with no pattern to exploit, in compressed rows.
local coefficients = require("merkgen.emit.coefficients")
local stored = require("merkgen.operators.stored")
local tuning = require("merkgen.tuning")

local sparse = setmetatable({}, { __index = stored })

---@param form Form
---@return number
function sparse.cost(form)
  return tuning.gather_work * #form.values
end

---@param unit Unit
---@param blocks Block[]
---@param name string
---@return Operator
function sparse.declare(unit, blocks, name)
  local block, form = blocks[1], blocks[1].form
  local starts, columns = { 0 }, { 0 }
  for row = 1, form.size do
    local k = starts[row]
    while form.rows[k + 1] == row do
      k = k + 1
      columns[k] = form.columns[k] - 1
    end
    starts[row + 1] = k
  end
  local start_table, column_table = name:upper() .. "_STARTS", name:upper() .. "_COLUMNS"
  unit.declarations:array(("static const uint32_t %s[]"):format(start_table), starts)
  unit.declarations:array(("static const uint32_t %s[]"):format(column_table), columns)
  local values = #form.values > 0 and form.held_in
    or coefficients.declare(unit, name .. "_entries", #form.values > 0 and form.values or { 0.0 })
  local fields = (".starts = %s, .columns = %s, .values = %s"):format(
    start_table,
    column_table,
    values
  )
  local row, shift = stored.row(block), block.offset == 0 and "" or block.offset .. " + "
  return {
    spectrum = stored.spectrum(unit, block, fields),
    entries = values,
    list_entries = stored.listing(block, fields),
    rows = function(out, x, _, body)
      unit:loop(out, block.offset, block.offset + form.size, function()
        out:line("scalar row = 0;")
        out:line("for (size_t j = %s[%s]; j < %s[%s + 1]; ++j)", start_table, row, start_table, row)
        out:line("  row += %s[j] * %s[%s%s[j]];", values, x, shift, column_table)
        body("row")
      end)
    end,
  }
end

return sparse

--- An L with few diagonals, stored one after another so that its loop vectorises.
local coefficients = require("merkgen.emit.coefficients")
local number = require("merkgen.emit.number")
local stored = require("merkgen.operators.stored")
local tablex = require("pl.tablex")

local banded = setmetatable({}, { __index = stored })

---@param form Form
---@return number
function banded.cost(form)
  return form.size * #form.offsets
end

---@param unit Unit
---@param blocks Block[]
---@param name string
---@return Operator
function banded.declare(unit, blocks, name)
  local block, form = blocks[1], blocks[1].form
  local size, offsets, band_of = form.size, form.offsets, tablex.index_map(form.offsets)
  local entries = stored.spread(form, size * #offsets, function(row, column)
    return (band_of[column - row] - 1) * size + row
  end)
  local values = coefficients.declare(unit, name .. "_entries", entries)
  local offset_table = name:upper() .. "_OFFSETS"
  unit.declarations:array(("static const int %s[]"):format(offset_table), offsets)
  local fields = (".width = %d, .offsets = %s, .values = %s"):format(#offsets, offset_table, values)
  local spectrum = stored.spectrum(unit, block, fields)
  unit:include("operators/banded.c")

  -- In these rows every diagonal lies inside the matrix.
  local first = math.max(0, -offsets[1])
  local last = math.max(first, size - math.max(0, offsets[#offsets]))
  return {
    spectrum = spectrum,
    list_entries = stored.listing(block, fields),
    rows = function(out, x, _, body)
      local terms = {}
      for band, offset in ipairs(offsets) do
        local place = number.shifted("i", (band - 1) * size - block.offset)
        local operand = ("%s[%s]"):format(x, number.shifted("i", offset))
        terms[band] = number.product(("%s[%s]"):format(values, place), operand, unit.scalar)
      end
      if last > first then
        unit:loop(out, block.offset + first, block.offset + last, function()
          body(number.group(terms))
        end)
      end
      out:open("for (size_t edge = 0; edge < %d; ++edge)", size - (last - first))
      out:line("const size_t row = edge + 1 > %d ? edge + %d : edge;", first, last - first)
      out:line("const size_t i = %s;", number.shifted("row", block.offset))
      out:line("const matrix_view bands = {.size = %d, %s};", size, fields)
      body(("row_product(&bands, row, %s)"):format(number.shifted(x, block.offset)))
      out:close()
    end,
  }
end

return banded

--- 1-D stencils: one loop over the interior, and a general one over the few rows near the ends.
local number = require("merkgen.emit.number")
local taps = require("merkgen.operators.taps")

local stencil = {}

---@param form Form
---@param size integer
---@return number
function stencil.cost(form, size)
  return #form.weights * size
end

---@param unit Unit
---@param blocks Block[]
---@return Operator
function stencil.declare(unit, blocks)
  local weights, rows = {}, {}
  for b, block in ipairs(blocks) do
    local form = block.form
    weights[b] = { form.weights }
    rows[b] = ("{.offset = %d, .size = %d, .ends = %s},"):format(
      block.offset,
      form.size or 0,
      taps.ends(form.ends[1])
    )
  end
  local layout, array = taps.declare(unit, "stencil", weights)
  unit:constant("STENCIL_BLOCKS", #blocks, "1-D stencils in L")
  unit:constant("STENCIL_REACH", layout.reach[1], "points on each side of the centre")
  unit:include("operators/axis.c")
  unit:include("operators/stencil.c", {
    blocks = table.concat(rows, "\n"),
    weights = ("const scalar *const weights = %s;"):format(array),
  })
  return {
    layout = layout,
    spectrum = "stencil_spectrum(solver)",
    rows = function(out, x, _, body)
      out:open("for (int b = 0; b < STENCIL_BLOCKS; ++b)")
      out:line("const stencil_block block = stencil_at(solver, b);")
      out:line("const size_t edges = edge_count(block.size, STENCIL_REACH);")
      out:line(
        "const size_t first = block.offset + STENCIL_REACH, last = first + block.size - edges;"
      )
      taps.load(out, layout, "block.weights[%d]")
      unit:loop(out, "first", "last", function()
        body(number.group(taps.sum(layout, function(tap)
          return taps.beside(x, tap.offset)
        end)))
      end)
      out:open("for (size_t edge = 0; edge < edges; ++edge)")
      out:line(
        "const size_t j = edge_point(edge, block.size, STENCIL_REACH), i = block.offset + j;"
      )
      local line = ("%s + block.offset, j, block.size, block.ends"):format(x)
      body(("axis_sum(block.weights, STENCIL_REACH, %s)"):format(line))
      out:close()
      out:close()
    end,
  }
end

return stencil

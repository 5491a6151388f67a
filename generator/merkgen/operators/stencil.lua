--- 1-D stencils: one loop over the interior, and a general one over the few rows near the ends.
local number = require("merkgen.emit.number")
local taps = require("merkgen.operators.taps")
local tuning = require("merkgen.tuning")

local stencil = { stencils = taps.stencils, sample = taps.sample }

---@param form Form
---@param size integer
---@return number
function stencil.cost(form, size)
  return #form.weights * size
end

---@param form Form
---@return Band
function stencil.band(form)
  local wraps = form.ends[1].low == "periodic"
  return { size = form.size, reach = #form.weights // 2, wraps = wraps }
end

---@return true
function stencil.widens()
  return true
end

---@param out Code
---@param put fun(row: string, column: string, value: string)
local function list_entries(out, put)
  out:open("for (int b = 0; b < STENCIL_BLOCKS; ++b)")
  out:line("const stencil_block block = stencil_at(solver, b);")
  out:open("for (size_t j = 0; j < block.size; ++j)")
  out:open("for (int k = -STENCIL_REACH; k <= STENCIL_REACH; ++k)")
  out:line("const scalar weight = block.weights[STENCIL_REACH + k];")
  out:line("const point_image read = image_at((ptrdiff_t)j + k, block.size, block.ends);")
  out:line("if (weight == 0 || read.sign == 0)")
  out:line("  continue;")
  put("block.offset + j", "block.offset + (size_t)read.point", "read.sign < 0 ? -weight : weight")
  out:close()
  out:close()
  out:close()
end

---@param layout StencilLayout
---@param out Code
local function open_block(layout, out)
  out:line("const stencil_block block = stencil_at(solver, b);")
  out:line("const size_t edges = edge_count(block.size, STENCIL_REACH);")
  taps.load(out, layout, "block.weights[%d]")
end

---@param layout StencilLayout
---@param x string
---@return string
local function inner_row(layout, x)
  return number.group(taps.sum(layout, function(tap)
    return taps.beside(x, tap.offset)
  end))
end

---@param out Code
---@param x string
---@param body fun(value: string)
---@param skipped string? a condition on `edge`
local function write_edges(out, x, body, skipped)
  out:open("for (size_t edge = 0; edge < edges; ++edge)")
  if skipped then
    out:line("if (%s)", skipped)
    out:line("  continue;")
  end
  out:line("const size_t j = edge_point(edge, block.size, STENCIL_REACH), i = block.offset + j;")
  local line = ("%s + block.offset, j, block.size, block.ends"):format(x)
  body(("axis_sum(block.weights, STENCIL_REACH, %s)"):format(line))
  out:close()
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
  local slab = math.max(tuning.line_slab, layout.reach[1])
  return {
    layout = layout,
    list_entries = list_entries,
    spectrum = "stencil_spectrum(solver)",
    rows = function(out, x, _, body)
      out:open("for (int b = 0; b < STENCIL_BLOCKS; ++b)")
      open_block(layout, out)
      out:line(
        "const size_t first = block.offset + STENCIL_REACH, last = first + block.size - edges;"
      )
      unit:loop(out, "first", "last", function()
        body(inner_row(layout, x))
      end)
      write_edges(out, x, body)
      out:close()
    end,
    slabs = {
      blocks = #blocks,
      margin = 0,
      describe = function(out)
        out:line("const stencil_block block = stencil_at(solver, b);")
        return { offset = "block.offset", size = "block.size", slab = slab, reach = 1 }
      end,
      rows = function(out, x, body)
        open_block(layout, out)
        out:line("const int is_first = first_slab == 0;")
        out:line("const int is_last = (end_slab + 1) * %d > block.size;", slab)
        out:line("const size_t first = is_first ? STENCIL_REACH : first_slab * %d;", slab)
        out:line(
          "const size_t last = is_last ? STENCIL_REACH + block.size - edges : end_slab * %d;",
          slab
        )
        out:open("for (size_t i = block.offset + first; i < block.offset + last; ++i)")
        body(inner_row(layout, x))
        out:close()
        write_edges(out, x, body, "edge < STENCIL_REACH ? !is_first : !is_last")
      end,
    },
  }
end

return stencil

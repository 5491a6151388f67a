--- Stencils on 2-D and 3-D grids, line by line along x. A 2-D grid is one with a single point
--- along the middle axis.
local number = require("merkgen.emit.number")
local tablex = require("pl.tablex")
local taps = require("merkgen.operators.taps")
local tuning = require("merkgen.tuning")

local grid = { stencils = taps.stencils, sample = taps.sample }

---@param form Form
---@param size integer
---@return number
function grid.cost(form, size)
  local points = 1
  for _, weights in ipairs(form.weights) do
    points = points + #weights - 1
  end
  return points * size
end

--- A name for the line that a tap off the x axis reads.
---@param tap Tap
---@return string
function grid.line_name(tap)
  local side = tap.offset < 0 and "before" or "after"
  return ("%s_%s%d"):format(tap.axis == 2 and "line" or "slice", side, math.abs(tap.offset))
end

--- Declares each such line.
---@param out Code
---@param layout StencilLayout
---@param line fun(tap: Tap): string
---@param type string? if it is not a pointer
function grid.declare_lines(out, layout, line, type)
  for _, group in ipairs(layout.groups) do
    for _, tap in ipairs(group.taps) do
      if tap.axis > 1 then
        out:line("const %s %s = %s;", type or "scalar *const", grid.line_name(tap), line(tap))
      end
    end
  end
end

--- The rows of block `b`, by lines.
---@param layout StencilLayout
---@param negates boolean[] for each axis, whether an end of it is odd
---@param out Code
---@param x string
---@param body fun(value: string)
---@param open_lines fun() opens the loop over `line`
local function write_block(layout, negates, out, x, body, open_lines)
  out:line("const grid_block block = grid_at(solver, b);")
  out:line("const size_t nx = block.shape[0], edges = edge_count(nx, GRID_REACH_X);")
  taps.load(out, layout, "block.weights[%d]")
  open_lines()
  out:line("const size_t first = block.offset + line * nx;")
  grid.declare_lines(out, layout, function(tap)
    return ("line_beside(solver, &block, %s, line, %d, %d)"):format(x, tap.axis - 1, tap.offset)
  end, "line_image")
  local function across(tap)
    local name = grid.line_name(tap)
    local sign = negates[tap.axis] and name .. ".sign * " or ""
    return tap.axis > 1 and ("%s%s.points[j]"):format(sign, name) or nil
  end
  out:open("for (size_t j = GRID_REACH_X; j < GRID_REACH_X + nx - edges; ++j)")
  out:line("const size_t i = first + j;")
  body(number.group(taps.sum(layout, function(tap)
    return across(tap) or taps.beside(x, tap.offset)
  end)))
  out:close()
  out:open("for (size_t edge = 0; edge < edges; ++edge)")
  out:line("const size_t j = edge_point(edge, nx, GRID_REACH_X), i = first + j;")
  local along = ("axis_sum(block.weights, GRID_REACH_X, %s + first, j, nx, block.ends[0])"):format(
    x
  )
  body(number.group({ along, table.unpack(taps.sum(layout, across)) }))
  out:close()
  out:close()
end

---@param unit Unit
---@param blocks Block[]
---@return Operator
function grid.declare(unit, blocks)
  local weights, rows, widest, negates = {}, {}, 1, {}
  for b, block in ipairs(blocks) do
    local form = block.form
    local shape, axes = { table.unpack(form.shape) }, { table.unpack(form.weights) }
    local ends = { table.unpack(form.ends) }
    if #shape == 2 then
      table.insert(ends, 2, ends[2])
      table.insert(shape, 2, 1)
      table.insert(axes, 2, { 0.0 })
    end
    weights[b], widest = axes, math.max(widest, shape[1])
    for axis, pair in ipairs(ends) do
      negates[axis] = negates[axis] or pair.low == "odd" or pair.high == "odd"
    end
    rows[b] = ("{.offset = %d, .shape = {%s},\n .ends = {%s}},"):format(
      block.offset,
      table.concat(shape, ", "),
      table.concat(tablex.imap(taps.ends, ends), ", ")
    )
  end
  local layout, array = taps.declare(unit, "grid", weights)
  unit:constant("GRID_BLOCKS", #blocks, "grids in L")
  for axis, letter in ipairs({ "X", "Y", "Z" }) do
    unit:constant("GRID_REACH_" .. letter, layout.reach[axis], "points on each side of the centre")
  end
  unit:workspace("scalar", "zero_line", widest)
  unit:include("operators/axis.c")
  unit:include("operators/grid.c", {
    blocks = table.concat(rows, "\n"),
    weights = ("const scalar *const weights = %s;"):format(array),
  })
  for _, group in ipairs(layout.groups) do
    if #group.taps > 0 and group.taps[#group.taps].axis > 1 then
      unit:include("operators/grid_lines.c")
    end
  end
  return {
    layout = layout,
    spectrum = "grid_spectrum(solver)",
    rows = function(out, x, _, body)
      out:open("for (int b = 0; b < GRID_BLOCKS; ++b)")
      write_block(layout, negates, out, x, body, function()
        out:line("const size_t lines = block.shape[1] * block.shape[2];")
        unit:parallel(out, "nx * lines > " .. tuning.threaded_points)
        out:open("for (size_t line = 0; line < lines; ++line)")
      end)
      out:close()
    end,
    slabs = {
      blocks = #blocks,
      margin = layout.reach[1],
      describe = function(out)
        out:line("const grid_block block = grid_at(solver, b);")
        out:line("const size_t slice = block.shape[0] * block.shape[1];")
        local size = "slice * block.shape[2]"
        return { offset = "block.offset", size = size, slab = "slice", reach = "GRID_REACH_Z" }
      end,
      rows = function(out, x, body)
        write_block(layout, negates, out, x, body, function()
          out:line("const size_t ny = block.shape[1];")
          out:open("for (size_t line = first_slab * ny; line < end_slab * ny; ++line)")
        end)
      end,
    },
  }
end

return grid

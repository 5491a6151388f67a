--- The band LU. It lays L out as one narrow band: fields interleaved, and rings folded.
local code = require("merkgen.emit.code")
local limits = require("merkgen.limits")
local operators = require("merkgen.operators")
local tuning = require("merkgen.tuning")

local band = {}

---@class BandLayout
---@field reach integer rows on each side of the diagonal
---@field period integer rows after which constant coefficients repeat
---@field reorderings { first: integer, band: Band }[] rows that do not keep their order

--- The rows on each side of the diagonal, once they are in order.
---@param rows Band
---@return integer
local function reach_of(rows)
  local fields, fold = rows.fields or 1, rows.wraps and 2 or 1
  local across = fields > 1 and rows.cross_reach * fold * fields + fields - 1 or 0
  return math.max(rows.reach * fold * fields, across)
end

---@param bands Band[]
---@return BandLayout
local function layout_of(bands)
  local layout, first, longest = { reach = 1, period = 1, reorderings = {} }, 0, 0
  for _, rows in ipairs(bands) do
    local period, size = (rows.fields or 1) * (rows.wraps and 2 or 1), rows.size or math.huge
    layout.reach = math.max(layout.reach, reach_of(rows))
    if period > 1 then
      table.insert(layout.reorderings, { first = first, band = rows })
    end
    if size > longest then
      layout.period, longest = period, size
    end
    first = first + (rows.size or 0)
  end
  layout.period = math.min(layout.period, layout.reach)
  return layout
end

--- list_band(), which puts the rows in order and then adds each operator's entries.
---@param unit Unit
---@param layout BandLayout
---@param parts Operator[]
---@return string
local function listing(unit, layout, parts)
  local out = unit:open_function("void", "list_band", {}, nil, code.new())
  if #layout.reorderings > 0 then
    out:line("order_rows(&solver->system, 0, dimension_of(solver), 1, 0);")
  end
  for _, reordering in ipairs(layout.reorderings) do
    local rows = reordering.band
    out:line(
      "order_rows(&solver->system, %d, %s, %d, %d);",
      reordering.first,
      rows.size or "dimension_of(solver)",
      rows.fields or 1,
      rows.wraps and 1 or 0
    )
  end
  for _, part in ipairs(parts) do
    part.list_entries(out, function(row, column, value)
      out:line("add_to_band(&solver->system, %s, %s, %s);", row, column, value)
    end)
  end
  out:close()
  return out:text()
end

---@param form Form
---@return BandLayout?
---@return string? refusal
function band.layout(form)
  local bands = operators.ask(form, "band")
  if not bands then
    return nil, "L is no band matrix, as a 1-D stencil is"
  end
  local layout = layout_of(bands)
  if layout.reach > limits.band_reach then
    local template = "L's band reaches %d rows from the diagonal, and the limit is %d"
    return nil, template:format(layout.reach, limits.band_reach)
  end
  return layout
end

--- Declares solver->system and read_system(), unless they are there already.
---@param unit Unit
---@param layout BandLayout
---@param parts Operator[]
function band.declare_entries(unit, layout, parts)
  if unit.included["operators/solve/band/entries.c"] then
    return
  end
  unit:constant("BAND_REACH", layout.reach, "rows on each side of the diagonal")
  unit:constant("BAND_PERIOD", layout.period, "rows after which constant coefficients repeat")
  unit:constant("BAND_IS_REORDERED", layout.reorderings[1] and 1 or 0, "from the order of u")
  unit.declarations:blank()
  unit.declarations:verbatim(unit:render("operators/solve/band/matrix.c"))
  unit.fields:line("band_matrix system;")
  unit.reserve:line("reserve_band(solver, memory);")
  unit:include("operators/rounding.c")
  unit:include("operators/solve/band/entries.c", { listing = listing(unit, layout, parts) })
end

---@param form Form
---@return LinearSolver?
---@return string? refusal
function band.plan(form)
  local layout, refusal = band.layout(form)
  if not layout then
    return nil, refusal
  end
  local reach = layout.reach
  return {
    solve_work = reach * tuning.band_solve_work,
    factor_work = reach * (reach + 1) / 2 * tuning.band_factor_work,
    solve_time = 6 * reach ^ 1.2,
    declare = function(unit, parts)
      band.declare_entries(unit, layout, parts)
      unit.declarations:blank()
      unit.declarations:verbatim(unit:render("operators/solve/band/types.c"))
      for _, name in ipairs({ "solution", "correction" }) do
        unit.fields:line("per_shift *band_%s;", name)
        local template = "solver->band_%s = reserve_uncleared(memory, %s, sizeof(per_shift));"
        unit.reserve:line(template, name, "dimension_of(solver)")
      end
      for _, name in ipairs({ "factor", "sweeps", "solve" }) do
        unit:include(("operators/solve/band/%s.c"):format(name))
      end
    end,
  }
end

return band

--- The linear system of a determined field, for templates/operators/determined/. Along an axis
--- where the operator is constant and symmetric, sines or cosines take it apart. What is left is a
--- band for each wave.
local limits = require("merkgen.limits")
local mesh = require("merkgen.problem.mesh")
local points = require("merkgen.emit.points")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local determined = {}

---@param terms FieldTerm[]
---@param axis integer
---@return boolean
local function takes_waves(terms, axis)
  local function key(offset, sign)
    offset = tablex.copy(offset)
    offset[axis] = sign * offset[axis]
    return table.concat(offset, " ")
  end
  local coefficients = {}
  for _, term in ipairs(terms) do
    coefficients[key(term.offset, 1)] = term.coefficient
  end
  for _, term in ipairs(terms) do
    local twin = coefficients[key(term.offset, -1)] or 0.0
    if not tree.equal(term.coefficient, twin) or tablex.find(mesh.axes_of(twin), axis) then
      return false
    end
  end
  return true
end

--- The order of the unknowns: the axes of the band come first, and the longest of them last.
---@param domain Domain
---@param terms FieldTerm[]
---@return { is_waved: integer[], stride: integer[], block: integer, reach: integer }
local function layout_of(domain, terms)
  local order = tablex.range(1, #domain.axes)
  table.sort(order, function(a, b)
    local first, second = domain.axes[a].points, domain.axes[b].points
    return first < second or first == second and a > b
  end)
  local layout, waved = { is_waved = { 0, 0, 0 }, stride = { 0, 0, 0 }, block = 1, reach = 0 }, {}
  for _, axis in ipairs(order) do
    if #waved < #order - 1 and takes_waves(terms, axis) then
      waved[#waved + 1], layout.is_waved[axis] = axis, 1
    else
      layout.stride[axis], layout.block = layout.block, layout.block * domain.axes[axis].points
    end
  end
  for _, term in ipairs(terms) do
    local distance = 0
    for axis, along in ipairs(domain.axes) do
      local steps = math.abs(term.offset[axis]) * (along.periodic and 2 or 1)
      distance = distance + steps * layout.stride[axis]
    end
    layout.reach = math.max(layout.reach, math.min(distance, layout.block - 1))
  end
  local stride = layout.block
  for _, axis in ipairs(waved) do
    layout.stride[axis], stride = stride, stride * domain.axes[axis].points
  end
  return layout
end

--- Gives the solver a field's system, which is factored whenever the parameters change.
---@param unit Unit
---@param domain Domain
---@param stage Stage
function determined.declare(unit, domain, stage)
  local field, layout = stage.image.symbol.index, layout_of(domain, stage.terms)
  local place = field - #domain.fields - 1
  local entries = (3 * layout.reach + 1) * domain.points
  if entries > limits.determined_entries then
    local template = "the factors for %s would have %d entries, over the limit of %d; use fewer "
      .. "points, or coefficients and walls that are the same along an axis"
    stage.image.fail(template, stage.image.name, entries, limits.determined_entries)
  end
  if not unit.included["operators/determined/solve.c"] then
    unit.declarations:blank()
    unit.declarations:verbatim(unit:render("operators/determined/types.c"))
    unit.fields:line("determined_field determined[%d];", #domain.determined)
  end
  points.declare(unit, domain)
  for _, part in ipairs({ "waves", "band", "solve" }) do
    unit:include(("operators/determined/%s.c"):format(part))
  end

  local tables, by_value = {}, {}
  for _, term in ipairs(stage.terms) do
    local f = term.coefficient
    if not by_value[f] then
      local name = ("operator%d_table%d"):format(place, #tables + 1)
      by_value[f] = { name = name, type = "scalar", axes = mesh.axes_of(f), formula = f }
      tables[#tables + 1] = by_value[f]
    end
  end
  points.declare_tables(unit, domain, tables, ("fill_operator%d"):format(place), true)
  local comment = ("Factors the equation of %s."):format(stage.image.name)
  local out = unit:open_function("void", "load_operator" .. place, {}, comment)
  out:open("const operator_term terms[] =")
  for _, term in ipairs(stage.terms) do
    local each = by_value[term.coefficient]
    local strides = table.concat(points.strides(domain, each.axes), ", ")
    out:line("{{%s}, {%s}, solver->%s},", table.concat(term.offset, ", "), strides, each.name)
  end
  out:close(";")
  out:line("factor_field(&solver->determined[%d], terms, %d);", place, #stage.terms)
  out:close()
  unit.load:line("load_operator%d(solver);", place)
  unit.reserve:line(
    "solver->determined[%d] = (determined_field){.field = %d, .is_waved = {%s}, .stride = {%s}, "
      .. ".block = %d, .reach = %d};",
    place,
    field - 1,
    table.concat(layout.is_waved, ", "),
    table.concat(layout.stride, ", "),
    layout.block,
    layout.reach
  )
  unit.reserve:line("reserve_determined(&solver->determined[%d], memory);", place)
end

return determined

--- Formulas at every point of a domain, as loops of C. What does not depend on the fields leaves
--- the loops: a part in t and the parameters is worked out once for each call, and a part in the
--- position goes into a table, once for each set of parameters. The points away from the ends get
--- a loop of their own, which reads its neighbours directly and vectorises.
local mesh = require("merkgen.problem.mesh")
local number = require("merkgen.emit.number")
local share = require("merkgen.formula.share")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")
local tuning = require("merkgen.tuning")

local points = {}

--- Values that vary along some axes only, and are stored once for the others.
---@class PointTable
---@field name string of its array in the solver
---@field type "real"|"scalar"
---@field axes integer[]
---@field formula Formula?

local SIZES = { "POINTS_X", "POINTS_Y", "POINTS_Z" }

--- A name in C for each field: those of the state, and then the determined ones.
---@param domain Domain
---@return string[]
local function names_of(domain)
  return tablex.insertvalues(tablex.copy(domain.fields), domain.determined)
end

--- Declares the sizes, each field's ends, and how a field is read near them.
---@param unit Unit
---@param domain Domain
function points.declare(unit, domain)
  local shape, rows = {}, {}
  for axis, name in ipairs(SIZES) do
    shape[axis] = ("%s = %d"):format(name, domain.axes[axis] and domain.axes[axis].points or 1)
  end
  for field, name in ipairs(names_of(domain)) do
    local ends = tablex.imap(function(pair)
      return ("{%s, %s}"):format(pair.low:upper(), pair.high:upper())
    end, mesh.ends(domain, field))
    rows[field] = ("{%s}, /* %s */"):format(table.concat(ends, ", "), name)
  end
  unit:include("operators/axis.c")
  unit:include("operators/fields.c", {
    sizes = ("enum { FIELDS = %d, %s };"):format(#domain.fields, table.concat(shape, ", ")),
    ends = table.concat(rows, "\n"),
  })
end

--- How far apart neighbours along each of three axes are in a table; 0 where it does not vary.
---@param domain Domain
---@param axes integer[]
---@return integer[] strides
---@return integer count of its values
function points.strides(domain, axes)
  local strides, count = { 0, 0, 0 }, 1
  for _, axis in ipairs(axes) do
    strides[axis], count = count, count * domain.axes[axis].points
  end
  return strides, count
end

--- The index of the point (ix, iy, iz) in a table.
---@param domain Domain
---@param axes integer[]
---@param ix string? in place of ix
---@return string
function points.index(domain, axes, ix)
  local terms, strides = {}, points.strides(domain, axes)
  for k, axis in ipairs(axes) do
    local place = axis == 1 and ix or mesh.PLACES[axis]
    terms[#terms + 1] = place ~= "0" and (k > 1 and strides[axis] .. " * " or "") .. place or nil
  end
  return number.sum(terms)
end

--- A function that spells the parameters and the means, which the solver holds.
---@param scalar Scalar
---@return fun(f: Formula): string?
function points.uniform_speller(scalar)
  return function(f)
    local kind = tree.op(f) == "symbol" and f.kind
    local is_real_part = kind == "mean" and scalar == "complex" and not f.complex
    local mean = is_real_part and "creal(solver->means[%d])" or "solver->means[%d]"
    return kind == "parameter" and "solver->options.parameters." .. f.name
      or kind == "mean" and mean:format(f.index - 1)
      or nil
  end
end

local spell_parameter = points.uniform_speller("double")

--- Spells the parameters and the leaves that are not fields.
---@param f Formula
---@return string?
local function spell_place(f)
  local leaf = mesh.leaf(f)
  if not leaf then
    return spell_parameter(f)
  end
  local place = mesh.PLACES[leaf.axis]
  return leaf.side == "low" and ("(%s < %d)"):format(place, leaf.depth)
    or leaf.side and ("(%s + %d >= %s)"):format(place, leaf.depth, SIZES[leaf.axis])
    or "(double)" .. place
end

--- Writes `target = formula;` for each, with common parts first.
---@param out Code
---@param targets string[] with "%s" for the value
---@param formulas Formula[]
---@param style Style
---@param prefix string?
local function assign(out, targets, formulas, style, prefix)
  local locals, values = share.print(formulas, style, nil, prefix)
  for _, part in ipairs(locals) do
    out:line("const %s %s = %s;", part.type, part.name, part.code)
  end
  for k, target in ipairs(targets) do
    out:line(target, values[k])
  end
end

--- Adds tables to the solver, and fills those with a formula whenever the parameters change.
---@param unit Unit
---@param domain Domain
---@param tables PointTable[]
---@param name string of the function that fills them
---@param must_be_finite boolean?
function points.declare_tables(unit, domain, tables, name, must_be_finite)
  local groups, by_axes = {}, {}
  for _, each in ipairs(tables) do
    local _, count = points.strides(domain, each.axes)
    if each.type == "scalar" and each.axes[1] == 1 then
      unit.fields:line("scalar *%s;", each.name)
      unit.reserve:line("solver->%s = reserve_alongside(memory, %s);", each.name, count)
    else
      unit:workspace(each.type, each.name, count)
    end
    local key = table.concat(each.axes)
    if each.formula then
      groups[#groups + 1] = not by_axes[key] and {} or nil
      by_axes[key] = by_axes[key] or groups[#groups]
      table.insert(by_axes[key], each)
    end
  end
  if #groups == 0 then
    return
  end
  local out = unit:open_function(must_be_finite and "int" or "void", name, {})
  if must_be_finite then
    out:line("int finite = 1;")
  end
  for g, group in ipairs(groups) do
    local axes, targets, formulas = group[1].axes, {}, {}
    for k = #axes, 1, -1 do
      local place = mesh.PLACES[axes[k]]
      out:open("for (size_t %s = 0; %s < %s; ++%s)", place, place, SIZES[axes[k]], place)
    end
    local index = points.index(domain, axes)
    for k, each in ipairs(group) do
      local cast = unit.scalar == "float" and "(real)(%s)" or "%s"
      targets[k], formulas[k] =
        ("solver->%s[%s] = %s;"):format(each.name, index, cast), each.formula
    end
    assign(out, targets, formulas, { spell = spell_place }, ("part%d_"):format(g))
    for _, each in ipairs(must_be_finite and group or {}) do
      out:line("finite &= is_finite(solver->%s[%s]);", each.name, index)
    end
    for _ in ipairs(axes) do
      out:close()
    end
  end
  if must_be_finite then
    out:line("return finite;")
  end
  out:close()
  unit.load:line("%s%s(solver);", must_be_finite and "finite &= " or "", name)
end

--- What has left the loops of one function.
---@class Hoisted
---@field tables PointTable[]
---@field uniforms Part[]
---@field symbols table<Formula, Node> what stands for each such part

--- A function that takes the parts with no field out of formulas.
---@param domain Domain
---@param hoisted Hoisted
---@param prefix string of the tables' names
---@param most_axes integer a part that varies along more is worked out in place
---@return fun(f: Formula): Formula
local function hoister(domain, hoisted, prefix, most_axes)
  return tree.rewriter(function(f)
    local holds_time, symbols = tree.holds(f, "time"), hoisted.symbols
    local changes = holds_time or tree.holds(f, "state") or tree.holds(f, "mean")
    if symbols[f] or f == tree.TIME then
      return symbols[f] or f
    elseif mesh.is_uniform(f) and f.op ~= "negate" then
      local name = f.kind == "parameter" and f.name .. "_value"
        or "uniform" .. #hoisted.uniforms + 1
      table.insert(hoisted.uniforms, { name = name, formula = f })
      symbols[f] = tree.symbol(holds_time and "time" or "hoisted", name, nil, f.complex)
    elseif not (changes or tree.holds(f, "wall") or f.op == "negate") then
      local axes, name = mesh.axes_of(f), prefix .. #hoisted.tables + 1
      if #axes <= most_axes then
        local type = f.complex and "scalar" or "real"
        table.insert(hoisted.tables, { name = name, type = type, axes = axes, formula = f })
        local element = ("%s[%s]"):format(name, points.index(domain, axes))
        symbols[f] = tree.symbol("hoisted", element, nil, f.complex)
      end
    end
    return symbols[f]
  end)
end

--- Spells every leaf, at the point i of a field.
---@param domain Domain
---@param is_edge boolean whether a neighbour may lie past an end
---@return fun(f: Formula): string?
local function speller(domain, is_edge)
  local strides = points.strides(domain, tablex.range(1, #domain.axes))
  local names = names_of(domain)
  return function(f)
    local leaf = mesh.leaf(f)
    if not (leaf and leaf.field) then
      return spell_place(f)
    end
    local array, x, y, z =
      names[leaf.field] .. (leaf.is_change and "_change" or "_field"), table.unpack(leaf.offset)
    if is_edge and (x ~= 0 or y ~= 0 or z ~= 0) then
      return ("read_beside(%s, %d, here, %d, %d, %d)"):format(array, leaf.field - 1, x, y, z)
    end
    return ("%s[%s]"):format(array, number.shifted("i", x + y * strides[2] + z * strides[3]))
  end
end

--- Opens a loop over the lines along x, and declares their places.
---@param out Code
---@param domain Domain
---@param first string
---@param last string
function points.open_lines(out, domain, first, last)
  out:open("for (size_t line = %s; line < %s; ++line)", first, last)
  out:value("size_t", "iy", #domain.axes == 2 and "line" or "line % POINTS_Y")
  out:value("size_t", "iz", #domain.axes == 2 and "0" or "line / POINTS_Y")
end

---@param unit Unit
---@param out Code
---@param domain Domain
---@param reach integer[]
---@param write fun(is_edge: boolean)
local function write_loops(unit, out, domain, reach, write)
  local is_line, tests = #domain.axes == 1, {}
  local inner_end = math.max(reach[1], domain.axes[1].points - reach[1])
  for axis = 2, #domain.axes do
    local place = mesh.PLACES[axis]
    local test = ("%s >= %d && %s + %d < %s"):format(
      place,
      reach[axis],
      place,
      reach[axis],
      SIZES[axis]
    )
    tests[#tests + 1] = reach[axis] > 0 and test or nil
  end
  if not is_line then
    unit:parallel(out, "POINTS > " .. tuning.threaded_points)
    points.open_lines(out, domain, "0", "LINES")
  end
  if #tests > 0 then
    out:line("const int inside = %s;", table.concat(tests, " && "))
  end
  if inner_end > reach[1] and is_line then
    unit:loop(out, reach[1], inner_end, function()
      local first_line = #out.lines + 1
      out:value("size_t", "ix", "i")
      write(false)
      out:prune(first_line)
    end)
  elseif inner_end > reach[1] then
    local last = (#tests > 0 and "(inside ? %d : 0)" or "%d"):format(inner_end)
    out:open("for (size_t ix = %d; ix < %s; ++ix)", reach[1], last)
    out:line("const size_t i = line * POINTS_X + ix;")
    write(false)
    out:close()
  end
  if reach[1] > 0 or #tests > 0 then
    out:line(
      "const size_t reach = %s;",
      (#tests > 0 and "inside ? %d : POINTS_X" or "%d"):format(reach[1])
    )
    out:open("for (size_t edge = 0; edge < edge_count(POINTS_X, reach); ++edge)")
    out:line(
      "const size_t ix = edge_point(edge, POINTS_X, reach), i = %s;",
      is_line and "ix" or "line * POINTS_X + ix"
    )
    out:value("mesh_point", "here", is_line and "{{ix, 0, 0}}" or "{{ix, iy, iz}}")
    write(true)
    out:close()
  end
  if not is_line then
    out:close()
  end
end

--- Defines `name(solver, t, u, target1, ...)`, which writes each formula to an array over the
--- points.
---@param unit Unit
---@param domain Domain
---@param name string
---@param comment string
---@param targets Part[] the arrays' names, and their formulas over the leaves of a mesh
---@param has_stage boolean? whether `t_stage` and the change `z` follow `u`
function points.define(unit, domain, name, comment, targets, has_stage)
  points.declare(unit, domain)
  local hoisted = { tables = {}, uniforms = {}, symbols = {} }
  local parameters, statements, formulas = { "double t", "const scalar *restrict u" }, {}, {}
  tablex.insertvalues(
    parameters,
    has_stage and { "double t_stage", "const scalar *restrict z" } or {}
  )
  for k, target in ipairs(targets) do
    parameters[#parameters + 1] = "scalar *restrict " .. target.name
    statements[k], formulas[k] = target.name .. "[i] = %s;", target.formula
  end
  local prefix, single = name .. "_table", unit.scalar == "float"
  local inner =
    tablex.imap(hoister(domain, hoisted, prefix, 3), tablex.imap(mesh.inside(), formulas))
  local outer = tablex.imap(hoister(domain, hoisted, prefix, 1), formulas)
  points.declare_tables(unit, domain, hoisted.tables, ("fill_%ss"):format(prefix))

  local out = unit.functions
  out:blank()
  out:comment("%s", comment)
  out:open("static void %s(const merk_solver *solver, %s)", name, table.concat(parameters, ", "))
  local first_line = #out.lines + 1
  for field, field_name in ipairs(domain.fields) do
    out:value(
      "scalar *const",
      field_name .. "_field",
      number.shifted("u", (field - 1) * domain.points)
    )
    out:value(
      "scalar *const",
      field_name .. "_change",
      number.shifted("z", (field - 1) * domain.points)
    )
  end
  for k, field_name in ipairs(domain.determined) do
    out:value(
      "scalar *const",
      field_name .. "_field",
      ("solver->determined[%d].values"):format(k - 1)
    )
  end
  local spell = points.uniform_speller(unit.scalar)
  for _, each in ipairs(hoisted.tables) do
    out:value(each.type .. " *const", each.name, "solver->" .. each.name)
  end
  for _, part in ipairs(hoisted.uniforms) do
    local f = part.formula
    local type = f.complex and "scalar" or tree.holds(f, "time") and "double" or "real"
    local locals, value = share.print({ f }, { spell = spell }, nil, part.name .. "_")
    for _, each in ipairs(locals) do
      out:value(each.type, each.name, each.code)
    end
    out:value(
      type,
      part.name,
      (single and type == "real" and "(real)(%s)" or "%s"):format(value[1])
    )
  end
  out:line("(void)solver, (void)t, (void)u%s;", has_stage and ", (void)t_stage, (void)z" or "")
  write_loops(unit, out, domain, mesh.reach(formulas), function(is_edge)
    assign(
      out,
      statements,
      is_edge and outer or inner,
      { single = single, spell = speller(domain, is_edge) }
    )
  end)
  out:prune(first_line)
  out:close()
end

return points

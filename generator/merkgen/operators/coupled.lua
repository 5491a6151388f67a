--- An L on fields that couples them, varies in space, or reads neighbours off the axes. Each
--- coefficient is a table along only the axes where it varies. The product goes line by line along
--- x, and terms with one coefficient share a multiplication.
local mesh = require("merkgen.problem.mesh")
local number = require("merkgen.emit.number")
local points = require("merkgen.emit.points")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")
local tuning = require("merkgen.tuning")

local coupled = {}

---@class Coefficient: PointTable
---@field value Formula

---@class TermGroup terms of one row with one coefficient
---@field coefficient Coefficient
---@field terms FieldTerm[]

--- Loading a coefficient at each point costs about as much as another multiply-add.
---@param form Form
---@return number
function coupled.cost(form)
  local cost = 0
  for _, term in ipairs(form.terms) do
    cost = cost + (term.weight and 1 or 2)
  end
  return cost * form.domain.points
end

---@param form Form
---@return Band?
function coupled.band(form)
  local axes, reach, cross_reach = form.domain.axes, 0, 0
  for _, term in ipairs(form.terms) do
    local distance = math.abs(term.offset[1])
    reach = math.max(reach, term.row == term.column and distance or 0)
    cross_reach = math.max(cross_reach, term.row == term.column and 0 or distance)
  end
  local band = { size = form.size, fields = #form.ends, wraps = axes[1].periodic }
  band.reach, band.cross_reach = reach, cross_reach
  return #axes == 1 and band or nil
end

---@param form Form
---@return Stencils
function coupled.stencils(form)
  local shape = tablex.imap(function(axis)
    return axis.points
  end, form.domain.axes)
  return { shape = shape, ends = form.ends, terms = form.terms }
end

--- The middle of the domain, without the terms that hold a field.
---@param form Form
---@return StencilTerm[]
function coupled.sample(form)
  local middle = tablex.imap(function(axis)
    return axis.points // 2
  end, form.domain.axes)
  local at_middle = mesh.at_point(form.domain, middle)
  return tablex.imap(function(term)
    local weight = tree.holds(term.coefficient, "state") and 0.0 or at_middle(term.coefficient)
    return { row = term.row, column = term.column, offset = term.offset, weight = weight }
  end, form.terms)
end

--- One that holds a field or t has a value at each point, which `refresh_coefficients` writes.
---@param form Form
---@return Coefficient[] list
---@return table<Formula, Coefficient> by_value
local function coefficients_of(form)
  local list, by_value = {}, {}
  for _, term in ipairs(form.terms) do
    local value = term.coefficient
    for _, known in ipairs(tree.parts(value) and list or {}) do
      by_value[value] = tree.equal(known.value, value) and known or by_value[value]
    end
    if not by_value[value] then
      local changes = tree.holds(value, "state") or tree.holds(value, "time")
      list[#list + 1] = {
        name = "coefficient" .. #list + 1,
        type = "scalar",
        axes = changes and tablex.range(1, #form.domain.axes) or mesh.axes_of(value),
        formula = not changes and value or nil,
        value = value,
      }
      by_value[value] = list[#list]
    end
  end
  return list, by_value
end

---@param form Form
---@param by_value table<Formula, Coefficient>
---@return TermGroup[][] groups for each field
local function groups_of(form, by_value)
  local rows = tablex.imap(function()
    return {}
  end, form.ends)
  for _, term in ipairs(form.terms) do
    local groups, coefficient = rows[term.row], by_value[term.coefficient]
    local at = tablex.find_if(groups, function(group)
      return group.coefficient == coefficient
    end) or #groups + 1
    groups[at] = groups[at] or { coefficient = coefficient, terms = {} }
    table.insert(groups[at].terms, term)
  end
  return rows
end

--- The name of the line that a term reads, such as u_line or v_line_y_m1.
---@param form Form
---@param term FieldTerm
---@return string
local function line_name(form, term)
  local name = form.domain.fields[term.column] .. "_line"
  for axis, letter in ipairs({ "y", "z" }) do
    local offset = term.offset[axis + 1]
    name = offset == 0 and name
      or ("%s_%s%s%d"):format(name, letter, offset < 0 and "m" or "p", math.abs(offset))
  end
  return name
end

--- Whether that line may be a negated image.
---@param form Form
---@param term FieldTerm
---@return boolean
local function is_signed(form, term)
  for axis, ends in ipairs(form.ends[term.column]) do
    local offset = axis > 1 and term.offset[axis] or 0
    if offset ~= 0 and (offset < 0 and ends.low or ends.high) == "odd" then
      return true
    end
  end
  return false
end

--- Declares the lines that one field's rows read, and its coefficients along this line.
---@param unit Unit
---@param out Code
---@param form Form
---@param groups TermGroup[]
---@param x string
---@return string[] factors the coefficient of each group at ix
local function declare_line(unit, out, form, groups, x)
  local domain, is_declared, factors = form.domain, {}, {}
  for g, group in ipairs(groups) do
    local coefficient = group.coefficient
    local is_real = unit.scalar == "complex" and not tree.is_complex(coefficient.value)
    local start = ("solver->%s[%s]"):format(
      coefficient.name,
      points.index(domain, coefficient.axes, "0")
    )
    local varies = coefficient.axes[1] == 1
    out:line(varies and "const scalar *const c%d = &%s;" or "const scalar c%d = %s;", g, start)
    factors[g] = (is_real and "creal(c%d%s)" or "c%d%s"):format(g, varies and "[ix]" or "")
    for _, term in ipairs(group.terms) do
      local name, field =
        line_name(form, term), number.shifted(x, (term.column - 1) * domain.points)
      local image = ("image_of(%d, start, 0, %d, %d)"):format(
        term.column - 1,
        table.unpack(term.offset, 2)
      )
      if not is_declared[name] then
        out:line(
          "const scalar *const %s = %s;",
          name,
          #domain.axes > 1 and ("%s + %s.point"):format(field, image) or field
        )
      end
      if not is_declared[name] and is_signed(form, term) then
        out:line("const real %s_sign = (real)%s.sign;", name, image)
      end
      is_declared[name] = true
    end
  end
  return factors
end

--- A row of L x, at ix.
---@param form Form
---@param groups TermGroup[]
---@param factors string[]
---@param is_edge boolean
---@return string
local function row_value(form, groups, factors, is_edge)
  local products = {}
  for g, group in ipairs(groups) do
    local operands = tablex.imap(function(term)
      local name, offset = line_name(form, term), term.offset[1]
      local read = is_edge
          and offset ~= 0
          and ("read_beside(%s, %d, here, %d, 0, 0)"):format(name, term.column - 1, offset)
        or ("%s[%s]"):format(name, number.shifted("ix", offset))
      return is_signed(form, term) and ("%s_sign * %s"):format(name, read) or read
    end, group.terms)
    local scalar = tree.is_complex(group.coefficient.value) and "complex" or "double"
    products[g] = number.product(factors[g], number.group(operands), scalar)
  end
  return #products > 0 and number.group(products) or "(scalar)0"
end

--- Writes the rows of each field on one line.
---@param unit Unit
---@param form Form
---@param rows TermGroup[][]
---@param out Code
---@param x string
---@param body fun(value: string)
---@param is_part boolean? whether to do only the points from `low` to before `high`
local function write_line(unit, form, rows, out, x, body, is_part)
  local domain = form.domain
  for field, groups in ipairs(rows) do
    local first, reach = (field - 1) * domain.points, 0
    for _, term in ipairs(form.terms) do
      reach = math.max(reach, term.row == field and math.abs(term.offset[1]) or 0)
    end
    local last = domain.axes[1].points - reach
    local row = number.shifted(#domain.axes > 1 and "line * POINTS_X + ix" or "ix", first)
    out:open("")
    local factors = declare_line(unit, out, form, groups, x)
    if last > reach and #domain.axes == 1 and not is_part then
      unit:loop(out, first + reach, first + last, function()
        if #groups > 0 then
          out:line("const size_t ix = %s;", number.shifted("i", -first))
        end
        body(row_value(form, groups, factors, false))
      end)
    elseif last > reach then
      local from = is_part and ("low > %d ? low : %d"):format(reach, reach) or reach
      local to = is_part and ("(high < %d ? high : %d)"):format(last, last) or last
      out:open("for (size_t ix = %s; ix < %s; ++ix)", from, to)
      out:line("const size_t i = %s;", row)
      body(row_value(form, groups, factors, false))
      out:close()
    end
    if reach > 0 then
      out:open("for (size_t edge = 0; edge < edge_count(POINTS_X, %d); ++edge)", reach)
      out:line("const size_t ix = edge_point(edge, POINTS_X, %d), i = %s;", reach, row)
      if is_part then
        out:line("if (ix < low || ix >= high)")
        out:line("  continue;")
      end
      out:line("const mesh_point here = {{ix, 0, 0}};")
      body(row_value(form, groups, factors, true))
      out:close()
    end
    out:close()
  end
end

--- Writes all rows, or only those of the slabs from `first_slab` to before `end_slab`.
---@param unit Unit
---@param form Form
---@param rows TermGroup[][]
---@param slab integer? the points in one
---@return fun(out: Code, x: string, body: fun(value: string))
local function row_writer(unit, form, rows, slab)
  local domain = form.domain
  return function(out, x, body)
    local first_line = #out.lines + 1
    if #domain.axes == 1 and slab then
      out:line("const size_t low = first_slab * %d;", slab)
      out:line(
        "const size_t high = end_slab < %d ? end_slab * %d : POINTS;",
        domain.points // slab,
        slab
      )
    elseif slab then
      local lines = #domain.axes == 3 and " * POINTS_Y" or ""
      points.open_lines(out, domain, "first_slab" .. lines, "end_slab" .. lines)
    elseif #domain.axes > 1 then
      unit:parallel(out, "POINTS > " .. tuning.threaded_points)
      points.open_lines(out, domain, "0", "LINES")
    end
    if #domain.axes == 1 then
      write_line(unit, form, rows, out, x, body, slab ~= nil)
    else
      out:line("const mesh_point start = {{0, iy, iz}};")
      write_line(unit, form, rows, out, x, body)
      out:close()
    end
    out:prune(first_line)
  end
end

--- A slab is a slice across the slowest axis, or a stretch of a line.
---@param unit Unit
---@param form Form
---@param rows TermGroup[][]
---@return Slabs
local function slabs_of(unit, form, rows)
  local domain, slowest, reach = form.domain, #form.domain.axes, 0
  local slab = slowest == 1 and math.min(tuning.line_slab, domain.points)
    or domain.points // domain.axes[slowest].points
  local margin = 0
  for _, term in ipairs(form.terms) do
    reach = math.max(reach, math.abs(term.offset[slowest]))
    margin = math.max(margin, math.abs(term.offset[1]))
  end
  reach = slowest == 1 and (reach + slab - 1) // slab or reach
  return {
    blocks = 1,
    margin = slowest > 1 and margin or 0,
    describe = function()
      return { offset = 0, size = domain.points, fields = #rows, slab = slab, reach = reach }
    end,
    rows = row_writer(unit, form, rows, slab),
  }
end

--- Declares the table of terms, for the code that visits L's entries one by one.
---@param unit Unit
---@param form Form
---@param by_value table<Formula, Coefficient>
local function declare_terms(unit, form, by_value)
  local rows, arrays = {}, {}
  for k, term in ipairs(form.terms) do
    local coefficient = by_value[term.coefficient]
    rows[k] = ("{.row = %d, .column = %d, .offset = {%s}, .stride = {%s}},"):format(
      term.row - 1,
      term.column - 1,
      table.concat(term.offset, ", "),
      table.concat(points.strides(form.domain, coefficient.axes), ", ")
    )
    arrays[k] = ("solver->%s,"):format(coefficient.name)
  end
  unit:constant("COUPLED_TERMS", #form.terms, "of L, over all fields")
  unit:include(
    "operators/coupled.c",
    { terms = table.concat(rows, "\n"), coefficients = table.concat(arrays, "\n") }
  )
end

---@param unit Unit
---@param blocks Block[] one, which is all of L, and has a term
---@return Operator
function coupled.declare(unit, blocks)
  local form = blocks[1].form
  local domain, changing = form.domain, {}
  local coefficients, by_value = coefficients_of(form)
  points.declare(unit, domain)
  points.declare_tables(unit, domain, coefficients, "fill_coefficients", true)
  declare_terms(unit, form, by_value)
  local arguments = { "solver", "%s", "%s" }
  for _, coefficient in ipairs(coefficients) do
    if not coefficient.formula then
      changing[#changing + 1] = { name = coefficient.name, formula = coefficient.value }
      arguments[#arguments + 1] = "solver->" .. coefficient.name
    end
  end
  if #changing > 0 then
    points.define(
      unit,
      domain,
      "refresh_coefficients",
      "Those of L that depend on t and u.",
      changing
    )
  end

  local rows = groups_of(form, by_value)
  return {
    spectrum = "coupled_spectrum(solver)",
    refresh = #changing > 0 and function(out, t, u)
      out:line("refresh_coefficients(" .. table.concat(arguments, ", ") .. ");", t, u)
    end or nil,
    rows = function(out, x, _, body)
      row_writer(unit, form, rows)(out, x, body)
    end,
    slabs = slabs_of(unit, form, rows),
    list_entries = function(out, put)
      out:line("coupled_term terms[COUPLED_TERMS];")
      out:line("list_terms(solver, terms);")
      out:open("for (int k = 0; k < COUPLED_TERMS; ++k)")
      out:line("const coupled_term term = terms[k];")
      out:open("for (size_t point = 0; point < POINTS; ++point)")
      out:line("const coupled_entry listed = entry_of(&term, mesh_point_at(point));")
      put(
        "(size_t)term.row * POINTS + point",
        "(size_t)term.column * POINTS + listed.point",
        "listed.value"
      )
      out:close()
      out:close()
    end,
  }
end

return coupled

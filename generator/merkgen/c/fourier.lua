--- N for Fourier's series: slow_in_modes() follows a SlowSchedule, and the driver's N at the points
--- is a transform on each side of it.
local fourier = require("merkgen.operators.fourier")
local points = require("merkgen.emit.points")
local printer = require("merkgen.formula.printer")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local slow_in_modes = {}

---@class SlowWriter
---@field unit Unit
---@field domain Domain
---@field plan SlowSchedule
---@field homes table<integer, integer> the field of `out` that a product goes straight to
---@field calls string[] the statements of slow_in_modes()
local Writer = {}
Writer.__index = Writer

---@param template string
---@param ... any
function Writer:add(template, ...)
  self.calls[#self.calls + 1] = template:format(...)
end

---@param array string
---@param k integer from 1
---@param length string
---@return string
local function part(array, k, length)
  return k == 1 and array
    or k == 2 and array .. " + " .. length
    or ("%s + %d * %s"):format(array, k - 1, length)
end

--- A product that only one output reads can be finished in place there.
---@param plan SlowSchedule
---@return table<integer, integer>
local function homes_of(plan)
  local readers, homes = {}, {}
  for _, sum in ipairs(tablex.insertvalues(tablex.copy(plan.inputs), plan.outputs)) do
    for _, term in ipairs(sum.terms) do
      local key = term.product or 0
      readers[key] = (not readers[key] or readers[key] == sum) and sum or true
    end
  end
  for field, sum in ipairs(plan.outputs) do
    local first = tablex.filter(sum.terms, function(term)
      return readers[term.product] == sum
    end)[1]
    if first then
      homes[first.product] = field
    end
  end
  return homes
end

--- The terms of a sum by their operand. The modes of a state are scaled, and those of N are not.
---@param sum WaveSum
---@param is_input boolean
---@return { operand: string, is_cut: boolean, terms: table[] }[]
function Writer:by_operand(sum, is_input)
  local groups, known, count = {}, {}, self.domain.points + 0.0
  for _, term in ipairs(sum.terms) do
    local operand = self.homes[term.product] and "y"
      or part(term.field and "U" or "products", term.field or term.product, "field")
    if not known[operand] then
      known[operand] = { operand = operand, terms = {} }
      known[operand].is_cut = self.plan.dealias and (is_input or term.is_aliased)
      groups[#groups + 1] = known[operand]
    end
    local scale = term.field and (is_input and 1.0 or count) or is_input and 1 / count or 1.0
    local coefficient = tree.multiply(scale, term.coefficient)
    table.insert(known[operand].terms, { orders = term.orders, coefficient = coefficient })
  end
  return groups
end

--- Defines the function that leaves a sum in y, and calls it.
---@param name string
---@param comment string
---@param sum WaveSum
---@param is_input boolean
---@param target string
function Writer:form(name, comment, sum, is_input, target)
  local unit, axes, first = self.unit, #self.domain.axes, sum.terms[1]
  local is_there = #sum.terms == 1 and self.homes[first.product] and first.coefficient == 1
  is_there = is_there and math.max(table.unpack(first.orders)) == 0 and not self.plan.dealias
  if is_there and sum.constant == 0 then
    return
  end
  local out = unit:open_function(
    "void",
    name,
    { "double t", "const real *restrict U", "real *restrict y" },
    comment
  )
  local single, first_line = unit.scalar == "float", #out.lines + 1
  local type = single and "float" or "double"
  local hoist, loads, parts = fourier.hoister(out, type), {}, { re = 0.0, im = 0.0 }
  out:line("(void)solver, (void)t, (void)U;")
  for k, group in ipairs(self:by_operand(sum, is_input)) do
    local re, im = fourier.multiplier(group.terms, axes, hoist)
    for axis = 1, group.is_cut and axes or 0 do
      local kept = tree.symbol("wave", "kept_" .. self.domain.axes[axis].name)
      re, im = tree.multiply(re, kept), tree.multiply(im, kept)
    end
    local a, b = tree.symbol("mode", "re" .. k), tree.symbol("mode", "im" .. k)
    parts.re = tree.subtract(tree.add(parts.re, tree.multiply(re, a)), tree.multiply(im, b))
    parts.im = tree.add(tree.add(parts.im, tree.multiply(re, b)), tree.multiply(im, a))
    loads[k] = group.operand
  end
  out:value("basis *const", "base", "solver->bases")
  out:value("real *restrict const", "products", "solver->product_modes")
  out:value("size_t", "field", "base->field_modes")
  out:value("size_t", "pitch", "base->pitch")
  if not is_there then
    fourier.each_mode(unit, out, axes, true, function()
      out:line("const size_t at = start + i;")
      for k, operand in ipairs(loads) do
        out:value("pack", "re" .. k, ("pack_at(%s + at)"):format(operand))
        out:value("pack", "im" .. k, ("pack_at(%s + at + pitch)"):format(operand))
      end
      for k, value in ipairs({ parts.re, parts.im }) do
        local text = value ~= 0 and printer.expression(value, { single = single }) or "(pack){0}"
        out:line("put_pack(y + %s, %s);", k == 1 and "at" or "at + pitch", text)
      end
    end)
  end
  local mean = { orders = { 0, 0, 0, 0 } }
  mean.coefficient = tree.multiply(is_input and 1.0 or self.domain.points + 0.0, sum.constant)
  for k, value in ipairs({ fourier.multiplier({ mean }, axes, hoist) }) do
    if value ~= 0 then
      out:line(
        k == 1 and "y[0] += %s;" or "y[pitch] += %s;",
        printer.expression(value, { single = single })
      )
    end
  end
  out:prune(first_line)
  out:close()
  self:add("%s(solver, t, U, %s);", name, target)
end

--- Brings to the points the fields that are read there.
function Writer:show_fields()
  for field in ipairs(self.domain.fields) do
    local target = part("known", field, "POINTS")
    if self.plan.reads[field] then
      self:add("if (!values)")
      self:add("  field_to_points(solver, base, %s, %s);", part("U", field, "field"), target)
    end
    if self.plan.reads[field] and #self.plan.inputs > 0 then
      self:add("else")
      self:add(
        "  memcpy(%s, %s, POINTS * sizeof(scalar));",
        target,
        part("values", field, "POINTS")
      )
    end
  end
end

---@param round integer
---@param known Domain with the inputs as further fields
function Writer:round(round, known)
  local plan, fields, targets, arrays, moves = self.plan, #self.domain.fields, {}, {}, {}
  for k, input in ipairs(plan.inputs) do
    if input.round == round - 1 then
      local comment = ("Input %d of N, in modes."):format(k)
      self:form("form_input" .. k, comment, input, true, "solver->input_modes")
      self:add(
        "field_to_points(solver, base, solver->input_modes, %s);",
        part("known", fields + k, "POINTS")
      )
    end
  end
  if round == 1 then
    self:show_fields()
  end
  for k, product in ipairs(plan.products) do
    if product.round == round then
      targets[#targets + 1] = { name = "product" .. k, formula = product.formula }
      arrays[#targets] = part("solver->products", k, "POINTS")
      local home = self.homes[k] and part("out", self.homes[k], "field")
      moves[#targets] = home or part("solver->product_modes", k, "field")
    end
  end
  local name = "form_products" .. round
  points.define(
    self.unit,
    known,
    name,
    "The parts of N that are worked out at the points.",
    targets
  )
  local read = #plan.inputs > 0 and "known" or "values ? values : known"
  self:add("%s(solver, t, %s, %s);", name, read, table.concat(arrays, ", "))
  for k, array in ipairs(arrays) do
    self:add("field_to_modes(solver, base, %s, %s);", array, moves[k])
  end
end

---@param unit Unit
---@param plan SlowSchedule
---@param known Domain
---@param homes table<integer, integer>
local function reserve(unit, plan, known, homes)
  local field, homeless = "solver->bases[0].field_modes", 0
  for k in ipairs(plan.products) do
    homeless = homes[k] and homeless or k
  end
  for _, array in ipairs({
    { "scalar", "known_values", #known.fields * known.points },
    { "scalar", "products", #plan.products * known.points },
    { "real", "input_modes", plan.inputs[1] and field or 0 },
    { "real", "product_modes", homeless .. " * " .. field },
  }) do
    local type, name, count = table.unpack(array)
    unit.fields:line("%s *%s;", type, name)
    local call = type == "real" and "reserve" or "reserve_uncleared" -- for the padding
    unit.reserve:line("solver->%s = %s(memory, %s, sizeof(%s));", name, call, count, type)
  end
end

---@param unit Unit
---@param problem Problem whose N is a schedule
function slow_in_modes.define(unit, problem)
  local plan, domain, rounds = problem.N.in_modes, problem.domain, 0
  local writer = { unit = unit, domain = domain, plan = plan, homes = homes_of(plan), calls = {} }
  setmetatable(writer, Writer)
  local known = tablex.copy(domain)
  known.fields = tablex.copy(domain.fields)
  for k in ipairs(plan.inputs) do
    local name = "input" .. k
    while tablex.find(known.fields, name) do
      name = name .. "_"
    end
    table.insert(known.fields, name)
  end
  known.sides = tablex.new(#known.fields, {})
  reserve(unit, plan, known, writer.homes)
  for _, product in ipairs(plan.products) do
    rounds = math.max(rounds, product.round)
  end
  for round = 1, rounds do
    writer:round(round, known)
  end
  for field, sum in ipairs(plan.outputs) do
    local comment = ("N of %s, in modes."):format(domain.fields[field])
    writer:form("form_output" .. field, comment, sum, false, part("out", field, "field"))
  end

  local parameters = { "double t", "const real *U", "const scalar *values", "real *out" }
  local comment =
    "out = the unscaled modes of N(t, U), in %d transforms. `values` are those of U, or NULL."
  local out =
    unit:open_function("void", "slow_in_modes", parameters, comment:format(problem.N.transforms))
  local first_line = #out.lines + 1
  out:value("basis *const", "base", "solver->bases")
  out:value("size_t", "field", "base->field_modes")
  out:verbatim(rounds > 0 and "  scalar *const known = solver->known_values;" or "")
  out:line("(void)U, (void)values;")
  for _, call in ipairs(writer.calls) do
    out:line("%s", call)
  end
  out:prune(first_line)
  out:close()
  unit.flags.WITH_SLOW_IN_MODES = true
  unit:include("slow/modes.c")
end

return slow_in_modes

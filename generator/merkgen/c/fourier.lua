--- N for Fourier's series: slow_in_modes() follows a SlowSchedule, and the driver's N at the points
--- is a transform on each side of it.
local fourier = require("merkgen.operators.fourier")
local points = require("merkgen.emit.points")
local printer = require("merkgen.formula.printer")
local rows = require("merkgen.c.rows")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local slow_in_modes = {}

---@class SlowWriter
---@field unit Unit
---@field domain Domain
---@field form_of_L FourierForm
---@field plan SlowSchedule
---@field prefix string of the names of its functions
---@field homes table<integer, integer> the field of `out` that a product goes straight to
---@field is_fused boolean? whether its products are formed within the pass along x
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
    table.insert(known[operand].terms, tablex.union(term, { coefficient = coefficient }))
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
  is_there = is_there and not first.filter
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
  local hoist, loads, parts = fourier.hoister(out, type, unit.scalar), {}, { re = 0.0, im = 0.0 }
  out:line("(void)solver, (void)t, (void)U;")
  for k, group in ipairs(self:by_operand(sum, is_input)) do
    local re, im = fourier.multiplier(group.terms, self.form_of_L, hoist, true)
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
  for k, value in ipairs({ fourier.multiplier({ mean }, self.form_of_L, hoist) }) do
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
      self:form(self.prefix .. "_input" .. k, comment, input, true, "solver->input_modes")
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
      local modes = home or part("solver->product_modes", k, "field")
      moves[#targets] = product.mean
          and ("solver->means[%d] = mean_of(%s);"):format(product.mean.index - 1, arrays[#targets])
        or ("field_to_modes(solver, base, %s, %s);"):format(arrays[#targets], modes)
    end
  end
  local name = self.prefix .. "_products" .. round
  points.define(
    self.unit,
    known,
    name,
    "The parts of N that are worked out at the points.",
    targets
  )
  local read = #plan.inputs > 0 and "known" or "values ? values : known"
  self:add("%s(solver, t, %s, %s);", name, read, table.concat(arrays, ", "))
  for _, move in ipairs(moves) do
    self:add("%s", move)
  end
  self.unit:include("operators/mean.c")
end

--- The same for the only round of a plan that can be fused.
---@param known Domain
function Writer:fused_round(known)
  local plan, fields, sources = self.plan, #self.domain.fields, {}
  local slabs = "transform_slabs(solver, base, %d, between_of(solver, %d), %s);"
  for field = 1, fields do
    if plan.reads[field] then
      self:add("if (!values)")
      self:add("  " .. slabs, 1, #sources, part("(real *)U", field, "field"))
      sources[#sources + 1] = field - 1
    end
  end
  for k, input in ipairs(plan.inputs) do
    local comment = ("Input %d of N, in modes."):format(k)
    self:form("form_input" .. k, comment, input, true, "solver->input_modes")
    self:add(slabs, 1, #sources, "solver->input_modes")
    sources[#sources + 1] = fields + k - 1
  end
  rows.declare(self.unit, plan, known, fields)
  local list = table.concat(sources, ", ")
  self:add("pass_through_points(solver, t, values, (const size_t[]){%s});", list)
  for k in ipairs(plan.products) do
    local home = self.homes[k] and part("out", self.homes[k], "field")
    self:add(slabs, 0, k - 1, home or part("solver->product_modes", k, "field"))
  end
end

---@param unit Unit
---@param writers SlowWriter[] which take turns
---@param known Domain
local function reserve(unit, writers, known)
  local field, homeless, products, inputs = "solver->bases[0].field_modes", 0, 0, 0
  for _, writer in ipairs(writers) do
    for k, product in ipairs(writer.plan.products) do
      homeless = (writer.homes[k] or product.mean) and homeless or math.max(homeless, k)
    end
    products = math.max(products, writer.is_fused and 0 or #writer.plan.products)
    inputs = inputs + #writer.plan.inputs
  end
  for _, array in ipairs({
    { "scalar", "known_values", products > 0 and #known.fields * known.points or 0 },
    { "scalar", "products", products * known.points },
    { "real", "input_modes", inputs > 0 and field or 0 },
    { "real", "product_modes", homeless .. " * " .. field },
  }) do
    local type, name, count = table.unpack(array)
    unit.fields:line("%s *%s;", type, name)
    local call = type == "real" and "reserve" or "reserve_uncleared" -- for the padding
    unit.reserve:line("solver->%s = %s(memory, %s, sizeof(%s));", name, call, count, type)
  end
end

--- Defines the function that follows the plan.
---@param name string
---@param comment string
---@param known Domain
function Writer:define(name, comment, known)
  local plan, rounds = self.plan, 0
  if self.is_fused then
    self:fused_round(known)
  end
  for _, product in ipairs(self.is_fused and {} or plan.products) do
    rounds = math.max(rounds, product.round)
  end
  for round = 1, rounds do
    self:round(round, known)
  end
  for field, sum in ipairs(plan.outputs) do
    local title = ("N of %s, in modes."):format(self.domain.fields[field])
    self:form("form_output" .. field, title, sum, false, part("out", field, "field"))
  end

  local parameters = { "double t", "const real *U", "const scalar *values" }
  parameters[4] = plan.outputs[1] and "real *out"
  local out = self.unit:open_function("void", name, parameters, comment)
  local first_line = #out.lines + 1
  out:value("basis *const", "base", "solver->bases")
  out:value("size_t", "field", "base->field_modes")
  out:verbatim(rounds > 0 and "  scalar *const known = solver->known_values;" or "")
  out:line("(void)U, (void)values;")
  for _, call in ipairs(self.calls) do
    out:line("%s", call)
  end
  out:prune(first_line)
  out:close()
end

---@param unit Unit
---@param problem Problem
---@param plan SlowSchedule
---@param prefix string
---@return SlowWriter
local function new_writer(unit, problem, plan, prefix)
  local writer = { unit = unit, domain = problem.domain, form_of_L = problem.L, calls = {} }
  writer.plan, writer.homes, writer.prefix = plan, homes_of(plan), prefix
  return setmetatable(writer, Writer)
end

---@param unit Unit
---@param problem Problem whose N is a schedule
function slow_in_modes.define(unit, problem)
  local slow = new_writer(unit, problem, problem.N.in_modes, "form")
  local observer = new_writer(unit, problem, problem.N.observed, "observe")
  local known = tablex.copy(problem.domain)
  known.fields = tablex.copy(known.fields)
  for k = 1, math.max(#slow.plan.inputs, #observer.plan.inputs) do
    local name = "input" .. k
    while tablex.find(known.fields, name) do
      name = name .. "_"
    end
    table.insert(known.fields, name)
  end
  known.sides = tablex.new(#known.fields, {})
  slow.is_fused = rows.can_fuse(slow.plan, problem)
  reserve(unit, { slow, observer }, known)
  if #problem.equations.nonlocal.means > 0 then
    unit.fields:line("scalar means[%d];", #problem.equations.nonlocal.means)
  end
  local comment =
    "out = the unscaled modes of N(t, U), in %d transforms. `values` are those of U, or NULL."
  slow:define("slow_in_modes", comment:format(problem.N.transforms), known)
  if #observer.plan.products > 0 then
    observer:define("means_from_modes", "The means that the observables hold.", known)
    unit:include("slow/means_in_modes.c")
  end
  unit.flags.WITH_SLOW_IN_MODES = true
  unit:include("slow/modes.c")
end

return slow_in_modes

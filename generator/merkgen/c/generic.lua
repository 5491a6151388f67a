--- The generic integrator: the driver and templates/generic/step.c, with methods and tableaux
--- as tables that it reads at run time.
local banner = require("merkgen.c.banner")
local code = require("merkgen.emit.code")
local flags = require("merkgen.emit.flags")
local inner = require("merkgen.method.inner")
local integrator = require("merkgen.c.integrator")
local legs = require("merkgen.method.legs")
local linear = require("merkgen.method.linear")
local methods = require("merkgen.method")
local number = require("merkgen.emit.number")
local operators = require("merkgen.operators")
local plans = require("merkgen.method.plan")
local pulses = require("merkgen.c.pulses")
local rational = require("merkgen.exact.rational")
local subcycling = require("merkgen.fast.subcycling")
local tablex = require("pl.tablex")
local text = require("merkgen.emit.text")
local traits = require("merkgen.c.traits")
local units = require("merkgen.emit.unit")

local generic = {}

---@class GenericSettings
---@field scalar Scalar? "double" if left out
---@field methods Method[]? all that are shipped if left out
---@field tableaux Tableau[]? likewise

---@param out Code
---@param declaration string
---@param rows Rational[][]
---@param width integer to which each row is filled with zeros
local function declare_matrix(out, declaration, rows, width)
  out:open("static const double %s[] =", declaration)
  for _, row in ipairs(rows) do
    local items = {}
    for j = 1, width do
      items[j] = number.ratio(row[j] or rational.ZERO)
    end
    out:line("%s,", table.concat(items, ", "))
  end
  out:close(";")
end

---@param out Code
---@param label string
---@param tableau Tableau
---@return string row of TABLEAUX
local function declare_tableau(out, label, tableau)
  local live = linear.live(tableau)
  out:blank()
  out:comment("%s", text.comment(tableau.name))
  declare_matrix(out, label .. "A", live.a, #live.b)
  declare_matrix(out, label .. "B", { live.b }, #live.b)
  declare_matrix(out, label .. "C", { live.c }, #live.b)
  return ("{.name = %s, .traits = %s, .a = %sA, .b = %sB, .c = %sC},"):format(
    text.string(tableau.name),
    subcycling.inner_method(live),
    label,
    label,
    label
  )
end

---@param out Code
---@param label string
---@param plan Plan
---@param route Route
local function declare_problems(out, label, plan, route)
  local weights, rows, stages = {}, {}, { "{.node = 0.0}" }
  for k, problem in ipairs(plans.all_problems(plan)) do
    local own = route.of[problem]
    rows[k] = (
      "{.start = %d, .terms = %d, .first_leg = %d, .leg_count = %d, .embeds = %d, "
      .. ".witnesses = %d, .piece = %d, .weights = %sWEIGHTS + %d},"
    ):format(
      problem.start - 1,
      #problem.forcing,
      own[1] and own[1].index or 0,
      #own,
      problem.embeds and 1 or 0,
      problem.witnesses and 1 or 0,
      (tablex.find(route.pieces, problem) or 0) - 1,
      label,
      #weights * plan.stage_count
    )
    for _, terms in ipairs(problem.forcing) do
      weights[#weights + 1] = {}
      for _, term in ipairs(terms) do
        weights[#weights][term.source] = term.weight
      end
    end
    for place, stop in ipairs(problem.stops) do
      for _, stage in ipairs(stop.stages) do
        stages[stage] = ("{.node = %s, .problem = %d, .stop = %d}"):format(
          number.ratio(stop.node),
          k,
          place - 1
        )
      end
    end
  end
  declare_matrix(out, label .. "WEIGHTS", weights, plan.stage_count)
  out:array(("static const slow_stage %sSTAGES[]"):format(label), stages)
  out:rows(("static const fast_problem %sPROBLEMS[]"):format(label), rows)
end

---@param out Code
---@param label string
---@param method Method
---@return string row of METHODS
---@return integer terms the most coefficients in a forcing
local function declare_method(out, label, method)
  local plan, defaults = plans.build(method), inner.choose(method)
  local route = legs.route(plan)
  out:blank()
  out:comment("%s", text.comment(method.name))
  declare_problems(out, label, plan, route)
  local fields = {
    ".name = " .. text.string(method.name),
    (".default_inner = {%s, %s}"):format(
      text.string(defaults.stages.name),
      text.string(defaults.final.name)
    ),
    (".stage_count = %d, .stages = %sSTAGES"):format(plan.stage_count, label),
    (".problem_count = %d, .problems = %sPROBLEMS"):format(#plans.all_problems(plan), label),
    ".traits = " .. traits.declare(out, label, plan, route),
    (".outline = {%s}"):format(subcycling.declare_legs(out, label, route)),
  }
  if plan.witness and plan.witness.terms then
    local weights = {}
    for _, term in ipairs(plan.witness.terms) do
      weights[term.source] = term.weight
    end
    declare_matrix(out, label .. "WITNESS", { weights }, plan.stage_count)
    fields[#fields + 1] = (".witness_problem = %d, .witness_weights = %sWITNESS"):format(
      plan.witness.before - 1,
      label
    )
  end
  local row = ("{%s},"):format(table.concat(fields, ", "))
  return row, route.terms
end

--- A MERB method needs derivatives, which no callback gives.
---@param method Method
---@return boolean
function generic.serves(method)
  return method.family ~= "merb"
end

---@param settings GenericSettings
---@return File[]
function generic.write(settings)
  local shipped, scalar = methods.shipped(), settings.scalar or "double"
  local unit = units.new(
    scalar,
    flags.new({
      WITH_GENERIC = true,
      WITH_FLOAT = scalar == "float",
      WITH_COMPLEX = scalar == "complex",
      WITH_RUNTIME_DIMENSION = true,
      WITH_SLOW_CALLBACK = true,
      WITH_FAST_CALLBACK = true,
      WITH_REDUCTION = true,
      WITH_EMBEDDING = true,
    })
  )
  local tables, terms, rows = code.new(), 1, { methods = {}, tableaux = {} }
  local chosen = settings.methods
    or tablex.filter(tablex.imap(methods.load, shipped.methods), generic.serves)
  for k, method in ipairs(chosen) do
    local row, needed = declare_method(tables, ("METHOD%d_"):format(k), method)
    rows.methods[k], terms = row, math.max(terms, needed)
  end
  local tableaux = settings.tableaux or tablex.imap(methods.load_tableau, shipped.tableaux)
  for k, tableau in ipairs(tableaux) do
    rows.tableaux[k] = declare_tableau(tables, ("TABLEAU%d_"):format(k), tableau)
  end
  tables:blank()
  tables:rows("static const method_table METHODS[]", rows.methods)
  tables:blank()
  tables:rows("static const tableau TABLEAUX[]", rows.tableaux)

  unit:constant("FORCING_TERMS", terms, "the most coefficients in a forcing")
  unit.declarations:blank()
  unit.declarations:verbatim(unit:render("fast/subcycling/types.c"))
  unit.declarations:blank()
  unit.declarations:verbatim(unit:render("generic/tables.c", { tables = tables:text() }))
  unit.fields:line("generic_work work;")
  unit.reserve:line("reserve_generic(solver, memory);")
  unit:vectors("vectors", 3)
  unit.idle = { 0, 1, 2 }
  operators.declare(unit, { kind = "callback" })
  subcycling.declare_state(unit, "subcycling_for(options)")
  unit:include("slow/given.c")
  unit:include("space/points.c")
  unit:include("generic/step.c")
  unit.control = subcycling.control(unit)
  local names = tablex.imap(function(method)
    return method.name
  end, chosen)
  return integrator.assemble(unit, "merk", "merk_generic", {
    pulses = pulses.define(unit),
    family = unit:render("family/split.c"),
    defaults = ("options.method = %s;"):format(
      text.string(tablex.find(names, "merk4") and "merk4" or names[1])
    ),
    banner = banner.of({
      "merk_generic: the unspecialised integrator for u' = L u + N(t, u), in C99.",
      "It takes the method, the inner tableaux, the dimension, L and N at run time.",
      ("Methods: %s."):format(table.concat(names, ", ")),
    }, "merkgen generic -o DIR"),
    slow = "",
  })
end

return generic

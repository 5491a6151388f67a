--- The tables through which the driver knows a method and its tableaux: templates/driver/scheme.c.
local entry = require("merkgen.problem.entry")
local legs = require("merkgen.method.legs")
local limits = require("merkgen.limits")
local linear = require("merkgen.method.linear")
local number = require("merkgen.emit.number")
local tablex = require("pl.tablex")

local scheme = {}

scheme.ROLES = { stages = "FOR_STAGES", final = "FOR_FINAL" }

--- Fractions with terms up to the largest m round in the same way as the true ones, for every m.
---@param leg Leg
---@return string initialiser
local function leg_row(leg)
  local span = leg.problem.span
  local share = leg.length / span
  local _, above = span:neighbours(limits.substeps)
  local below = share:neighbours(limits.substeps)
  return ("{%s, %d, %s, %s, %s, {%d, %d}, {%d, %d}, %s},"):format(
    scheme.ROLES[leg.problem.inner],
    leg.stop and 0 or 1,
    number.ratio(leg.problem.origin),
    number.ratio(leg.offset),
    number.ratio(span * above[2]),
    above[1],
    above[2],
    below[1],
    below[2],
    entry.literal(((share * below[2] - below[1]) / below[2]):to_number())
  )
end

--- Declares the legs.
---@param out Code
---@param label string starts the tables' names
---@param plan Plan
---@param route Route
---@return string fields the initialiser of a `scheme`, up to its inner methods
function scheme.declare_legs(out, label, plan, route)
  out:rows(("static const leg %sLEGS[]"):format(label), tablex.imap(leg_row, route.legs))
  local piece_legs = {}
  for k, problem in ipairs(route.pieces) do
    piece_legs[k] = route.of[problem][1].index
  end
  out:line("static const int %sPIECE_LEGS[] = {%s};", label, table.concat(piece_legs, ", "))
  return ("%d, %d, %d, %sLEGS, %d, %sPIECE_LEGS"):format(
    plan.embedded_order or 0,
    legs.grain(route),
    #route.legs,
    label,
    #route.pieces,
    label
  )
end

---@param tableau Tableau? nil for exact solves, which take no stages and know no limit
---@return string initialiser of an `inner_method`
function scheme.inner_method(tableau)
  if not tableau then
    return "{1, 0, DBL_MAX, DBL_MAX, 1}"
  end
  local bounds = linear.limits(tableau)
  return ("{%d, %d, %s, %s, %s}"):format(
    tableau.order,
    #tableau.b,
    entry.literal(bounds.real),
    entry.literal(bounds.imaginary),
    entry.literal(bounds.error_constant)
  )
end

--- Defines scheme_for().
---@param unit Unit
---@param job Job
function scheme.declare(unit, job)
  local out = unit.declarations
  unit:constant("FORCING_TERMS", job.route.terms, "the most coefficients in a forcing")
  out:blank()
  local fields = scheme.declare_legs(out, "", job.plan, job.route)
  out:blank()
  out:open("static scheme scheme_for(const %s_options *options)", unit.prefix)
  local stages, final =
    scheme.inner_method(job.tableaux.stages), scheme.inner_method(job.tableaux.final)
  out:line("const scheme method = {%s, {%s, %s}};", fields, stages, final)
  out:line("(void)options;")
  out:line("return method;")
  out:close()
  out:blank()
end

return scheme

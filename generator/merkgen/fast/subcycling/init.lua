--- What all kernels that solve the fast problems in micro steps share: the tables of legs and
--- tableaux, the choice of m, and the state inside a step. Such a kernel defines follow(), which
--- takes micro steps along a piece.
local legs = require("merkgen.method.legs")
local limits = require("merkgen.limits")
local linear = require("merkgen.method.linear")
local number = require("merkgen.emit.number")
local tablex = require("pl.tablex")

local subcycling = {}

subcycling.ROLES = { stages = "FOR_STAGES", final = "FOR_FINAL" }

--- Fractions with terms up to the largest m round in the same way as the true ones, for every m.
---@param leg Leg
---@return string initialiser
local function leg_row(leg)
  local span = leg.problem.span
  local share = leg.length / span
  local _, above = span:neighbours(limits.substeps)
  local below = share:neighbours(limits.substeps)
  local excess = (share * below[2] - below[1]) / below[2]
  local fields = { ".inner = " .. subcycling.ROLES[leg.problem.inner] }
  fields[#fields + 1] = leg.estimates and ".estimates = 1" or nil
  fields[#fields + 1] = leg.offset > 0 and ".offset = " .. number.ratio(leg.offset) or nil
  fields[#fields + 1] = ".scaled_span = " .. number.ratio(span * above[2])
  fields[#fields + 1] = (".span_above = {%d, %d}"):format(above[1], above[2])
  fields[#fields + 1] = (".share = {%d, %d}"):format(below[1], below[2])
  fields[#fields + 1] = excess > 0 and ".excess = " .. number.real(excess:to_number(), "double")
    or nil
  return ("{%s},"):format(table.concat(fields, ", "))
end

--- Declares the legs.
---@param out Code
---@param label string starts the tables' names
---@param route Route
---@return string fields of a `subcycling`, without its inner methods
function subcycling.declare_legs(out, label, route)
  out:rows(("static const leg %sLEGS[]"):format(label), tablex.imap(leg_row, route.legs))
  local piece_legs = {}
  for k, problem in ipairs(route.pieces) do
    piece_legs[k] = route.of[problem][1].index
  end
  out:line("static const int %sPIECE_LEGS[] = {%s};", label, table.concat(piece_legs, ", "))
  local fields = ".leg_count = %d, .legs = %sLEGS, .piece_legs = %sPIECE_LEGS, .uncut = %d"
  return fields:format(#route.legs, label, label, legs.least_uncut(route))
end

---@param tableau Tableau
---@return string initialiser of an `inner_method`
function subcycling.inner_method(tableau)
  local bounds = linear.limits(tableau)
  local fields =
    "{.order = %d, .stages = %d, .real_limit = %s, .imaginary_limit = %s, .error_constant = %s}"
  return fields:format(
    tableau.order,
    #tableau.b,
    number.real(bounds.real, "double"),
    number.real(bounds.imaginary, "double"),
    number.real(bounds.error_constant, "double")
  )
end

--- Adds the state of the micro steps to the solver.
---@param unit Unit
---@param scheme string a C expression of type `subcycling`
function subcycling.declare_state(unit, scheme)
  unit.fields:line("micro_state micro;")
  unit.reserve:line("solver->micro.scheme = %s;", scheme)
  unit:workspace("micro_steps", "leg_steps", "(size_t)solver->micro.scheme.leg_count")
  unit:include("fast/subcycling/schedule.c")
end

--- Declares all that a kernel's own code may use. Where kernels take turns, the first one's
--- follow() measures the error; each later one gets other names for it and for what calls it.
---@param unit Unit
---@param job Job
function subcycling.declare(unit, job)
  if unit.included["fast/subcycling/inside.c"] then
    unit.included["fast/subcycling/inside.c"], unit.renames = nil, {}
    for _, name in ipairs({ "follow", "subcycled_state_at", "marched_state_at" }) do
      unit.renames[name] = name .. "_in_" .. job.kernel.name
    end
    return
  end
  local out = unit.declarations
  out:blank()
  out:verbatim(unit:render("fast/subcycling/types.c"))
  out:blank()
  local fields = subcycling.declare_legs(out, "", job.route)
  out:open("static const subcycling SUBCYCLING =")
  out:line("%s,", fields)
  for _, role in ipairs({ "stages", "final" }) do
    local traits = subcycling.inner_method(job.tableaux[role])
    out:line(".inner[%s] = %s,", subcycling.ROLES[role], traits)
  end
  out:close(";")
  out:blank()
  subcycling.declare_state(unit, "SUBCYCLING")
end

--- The kernel's side of the driver's interface. Call it once follow() is defined.
---@param unit Unit
---@param is_ample boolean? whether micro steps cost the kernel next to nothing
---@return KernelControl
function subcycling.control(unit, is_ample)
  unit:include("fast/subcycling/control.c")
  unit:include("fast/subcycling/inside.c")
  local state_at = is_ample and "subcycled_state_at" or "marched_state_at"
  return {
    restart = "restart_micro_steps",
    renew = "bound_micro_steps",
    longest_step = "longest_subcycled_step",
    prepare = is_ample and "choose_ample_substeps" or "choose_substeps",
    is_judged = "micro_steps_are_measured",
    judge = "judge_micro_steps",
    state_at = unit.renames and unit.renames[state_at] or state_at,
  }
end

--- A Stepper's `begin`.
---@param out Code
---@param is_step boolean
function subcycling.count(out, is_step)
  if is_step then
    out:line("count_micro_steps(solver, keep);")
  end
end

return subcycling

--- What the driver knows of a method: `method_traits` in templates/base/types.c.
local number = require("merkgen.emit.number")

local traits = {}

--- Declares the table that the traits point to.
---@param out Code
---@param label string starts its name
---@param plan Plan
---@param route Route
---@param problem Problem? none for the generic integrator
---@return string initialiser
function traits.declare(out, label, plan, route, problem)
  local origins, fields, overshoots = {}, {}, false
  for k, piece in ipairs(route.pieces) do
    origins[k] = number.ratio(piece.origin)
  end
  for _, fast in ipairs(plan.problems) do
    overshoots = overshoots or fast.origin + fast.span > 1
  end
  out:line("static const double %sPIECE_ORIGINS[] = {%s};", label, table.concat(origins, ", "))
  if plan.witness then
    fields[1] = (".embedded_order = %d"):format(plan.embedded_order)
    fields[2] = ".witness_node = " .. number.ratio(plan.witness.node)
    fields[3] = plan.witness.is_next and ".witness_is_next = 1" or nil
  end
  fields[#fields + 1] = plan.linearises and ".linearises = 1" or nil
  local has_formulas = problem and problem.equations
  local drifts = problem and problem.linearisation and problem.linearisation.drifts
  fields[#fields + 1] = has_formulas and ".has_formulas = 1" or nil
  fields[#fields + 1] = (drifts or not has_formulas) and ".may_lull = 1" or nil
  fields[#fields + 1] = overshoots and ".overshoots = 1" or nil
  fields[#fields + 1] = (".piece_count = %d, .piece_terms = %d"):format(#origins, route.piece_terms)
  fields[#fields + 1] = (".piece_origins = %sPIECE_ORIGINS"):format(label)
  return ("{%s}"):format(table.concat(fields, ", "))
end

return traits

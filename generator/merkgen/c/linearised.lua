--- The C that a MERB method adds: F with its derivatives where a step starts, and the remainder at
--- a stage. templates/family/linearised.c calls both.
local code = require("merkgen.emit.code")
local formulas = require("merkgen.emit.formulas")
local number = require("merkgen.emit.number")
local points = require("merkgen.emit.points")
local tablex = require("pl.tablex")

local linearised = {}

-- stylua: ignore
local TAKEN = { "u", "z", "out", "jacobian", "drift", "kept", "t_stage", "options" }

---@param symbol Node
---@return string?
local function load(symbol)
  local template = ({ state = "u[%d]", change = "z[%d]" })[symbol.kind]
  return template and template:format(symbol.index - 1)
    or symbol.kind == "parameter" and "options->parameters." .. symbol.name
    or nil
end

---@class FormulaArray
---@field name string in the solver too
---@field formulas Formula[]

--- What a step's start works out besides F, as far as there is any.
---@param parts Linearisation
---@return FormulaArray[]
local function derived_arrays(parts)
  return tablex.filter({
    { name = "jacobian", formulas = parts.slopes },
    { name = "drift", formulas = parts.drifts or {} },
    { name = "kept", formulas = parts.kept },
  }, function(array)
    return #array.formulas > 0
  end)
end

--- Writes a function that sets some arrays to formulas.
---@param out Code
---@param problem Problem
---@param name string
---@param inputs string its first parameters, with @ for the problem's name
---@param arrays FormulaArray[]
local function define(out, problem, name, inputs, arrays)
  local parameters, list, targets = { inputs, "const @_options *options" }, {}, {}
  for _, array in ipairs(arrays) do
    parameters[#parameters + 1] = "@_scalar *restrict " .. array.name
    for i, f in ipairs(array.formulas) do
      list[#list + 1], targets[#list + 1] = f, ("%s[%d]"):format(array.name, i - 1)
    end
  end
  local head = ("static inline void @_%s(%s)"):format(name, table.concat(parameters, ", "))
  formulas.open_function(out, problem, head:gsub("@", problem.name), list, {
    load = load,
    taken = TAKEN,
    target = function(i)
      return targets[i]
    end,
  })
  out:close()
end

--- The functions that stand beside N, where none of the integrator's own names is declared yet.
---@param problem Problem
---@return string
local function bodies(problem)
  local out, parts = code.new(), problem.linearisation
  out:comment("out = F(t, u), with the entries of dF/du and dF/dt, and what the remainder keeps.")
  local start = "double t, const @_scalar *restrict u"
  define(
    out,
    problem,
    "tangent_body",
    start,
    { { name = "out", formulas = parts.right }, table.unpack(derived_arrays(parts)) }
  )
  out:blank()
  out:comment("out = F(t_stage, u + z), less F and its tangent at (t, u).")
  local stage = ", double t_stage, const @_scalar *restrict z, const @_scalar *restrict kept"
  define(
    out,
    problem,
    "remainder_body",
    start .. stage,
    { { name = "out", formulas = parts.remainders } }
  )
  return out:text()
end

--- Defines a function that writes a formula for each field at every point.
---@param unit Unit
---@param domain Domain
---@param name string
---@param comment string
---@param list Formula[]
---@param vector string that it fills
---@param has_stage boolean?
---@return string arguments the fields of that vector
local function define_at_points(unit, domain, name, comment, list, vector, has_stage)
  local targets, arrays = {}, {}
  for k, field in ipairs(domain.fields) do
    targets[k] = { name = field .. "_rate", formula = list[k] }
    arrays[k] = number.shifted(vector, (k - 1) * domain.points)
  end
  points.define(unit, domain, name, comment, targets, has_stage)
  return table.concat(arrays, ", ")
end

---@param unit Unit
---@param problem Problem
---@param operators Operator[]
---@param tangent Code
---@param remainder Code
local function write_for_fields(unit, problem, operators, tangent, remainder)
  local parts, domain = problem.linearisation, problem.domain
  tangent:line("(void)call_slow(solver, t, u, solver->slow);")
  if parts.drifts then
    local fields =
      define_at_points(unit, domain, "drift_rates", "dF/dt.", parts.drifts, "solver->drift")
    tangent:line("drift_rates(solver, t, u, %s);", fields)
  end
  if operators[1].refresh then
    operators[1].refresh(tangent, "t", "u")
    tangent:line("apply_linear(solver, solver->zero, solver->inside); /* NaN if L is not finite */")
    tangent:line("finite &= all_finite(solver, solver->inside);")
  end
  local comment = "F(t_stage, u + z), less F and its tangent at (t, u)."
  local fields =
    define_at_points(unit, domain, "remainder_rates", comment, parts.remainders, "D", true)
  remainder:line("remainder_rates(solver, solver->base_time, solver->base, t, z, %s);", fields)
end

---@param unit Unit
---@param problem Problem
---@param tangent Code
---@param remainder Code
local function write_for_states(unit, problem, tangent, remainder)
  local parts = problem.linearisation
  unit:workspace("scalar", "jacobian", #parts.slopes)
  unit:workspace("scalar", "kept", #parts.kept)
  local arrays = { "solver->slow" }
  for k, array in ipairs(derived_arrays(parts)) do
    arrays[k + 1] = "solver->" .. array.name
  end
  tangent:line("merk_tangent_body(t, u, &solver->options, %s);", table.concat(arrays, ", "))
  if #parts.slopes > 0 then
    tangent:line("size_t faults = 0;")
    tangent:line("for (size_t k = 0; k < %d; ++k)", #parts.slopes)
    tangent:line("  faults += (size_t)!is_finite(solver->jacobian[k]);")
    tangent:line("finite = faults == 0;")
  end
  local start = "solver->base_time, solver->base"
  remainder:line("merk_remainder_body(%s, t, z, solver->kept, &solver->options, D);", start)
end

--- A Family's `declare`. All that L and the kernel work out from the Jacobian must be redone at
--- each step, and not only when the parameters change.
---@param unit Unit
---@param problem Problem
---@param operators Operator[]
---@return fun(): string, string?
function linearised.declare(unit, problem, operators)
  unit.flags.WITH_DRIFT = problem.linearisation.drifts ~= nil
  unit.flags.WITH_CONSTRAINTS = problem.has_constraints
  unit.fields:line("double base_time; /* where the step starts, with the state `base` */")
  for _, name in ipairs({ "base", "inside", "stage", "image", "remainder" }) do
    unit:vector(name)
  end
  for _, name in ipairs(unit.flags.WITH_DRIFT and { "drift", "step_drift" } or {}) do
    unit:vector(name)
  end
  unit:workspace("scalar", "zero", "dimension_of(solver)")
  local tangent, remainder, by_parameters = code.new(), code.new(), code.new()
  if problem.domain then
    write_for_fields(unit, problem, operators, tangent, remainder)
    by_parameters, unit.load = unit.load, code.new()
  else
    write_for_states(unit, problem, tangent, remainder)
  end
  return function()
    local sections =
      { tangent = tangent:text(), remainder = remainder:text(), renew = unit.load:text() }
    unit:include("operators/noise.c")
    unit.load = by_parameters
    local beside_slow = not problem.domain and bodies(problem) or nil
    return unit:render("family/linearised.c", sections), beside_slow
  end
end

return linearised

--- What a user of the command line can do about a run that failed, or may have missed something.
local failure = require("merkgen.failure")
local header = require("merkgen.bindings.header")

local remedies = {}

local STIFF = "If N has a stiff linear part, move that into L."
local CHATTER = "If N switches to and fro, as dry friction does, smooth the switch with tanh."

--- By the status's name in the header: for an adaptive step, and for a fixed one or a MERB method
--- if those differ.
---@type table<string, { [1]: string, fixed: string?, merb: string? }>
local REMEDIES = {
  ERROR_NOT_FINITE = {
    "See whether N divides by 0 or leaves a function's domain there.",
    fixed = "Shorten --step or leave it out, raise --substeps, or try --inner exact. " .. STIFF,
  },
  ERROR_STEP_REFUSED = {
    "N refuses every step from there; see why it returns a positive status.",
    fixed = "Shorten --step, or leave it out so that the step can adapt.",
  },
  ERROR_STEP_TOO_SMALL = {
    "If N jumps at a known time T, add --stop T. Otherwise loosen --rtol and --atol.",
    fixed = "Lengthen --step, or shift the time to start near 0.",
  },
  ERROR_TOO_MANY_STEPS = {
    "Raise --max-steps, or loosen --rtol and --atol. " .. STIFF .. "\n" .. CHATTER,
    merb = "Raise --max-steps, or loosen --rtol and --atol. Round-off holds the steps down where\n"
      .. "the rates span more than 1e16 times --rtol. "
      .. CHATTER,
    fixed = "Raise --max-steps, or lengthen --step.",
  },
  ERROR_BLOW_UP = { "End the time before that, or check the signs in N and L." },
  ERROR_UNRESOLVED = {
    "Raise --max-steps, loosen --rtol and --atol, or move N's linear part into L.",
  },
  ERROR_ROUND_OFF = { "Shorten the time, loosen --rtol, or take the fastest modes out of L." },
  ERROR_JACOBIAN = {
    "See whether a root or a power meets 0 there; start beside that, or add --method merk4.",
  },
  ERROR_SINGULAR = {
    "Give the constraints' unknowns a better first guess. If the index is above 1, differentiate\n"
      .. "the constraints; if the mass matrix is singular, write its zero rows as constraints.",
  },
  ERROR_SPECTRUM = { "Add --kernel polynomial." },
  ERROR_TOO_STIFF = {
    "Add --inner exact, try another --kernel, or shorten the step with --max-step.",
  },
}

--- An adaptive run of no more steps than this has looked at little of N.
local FEW_STEPS = 40

--- Past this many steps, a float's roundings can add up to a part in a thousand.
local MANY_STEPS_IN_FLOAT = 2e4

--- Names the cure, if stability and not accuracy has set the steps.
---@param problem Problem
---@param outcome Outcome
---@return string?
local function for_stiffness(problem, outcome)
  if outcome.held_down ~= 1 or problem.linearisation then
    return nil
  end
  local cause = "N is stiff, and its stability holds the steps down. "
  if problem.domain and (problem.N.in_modes or #problem.N.stages > 0) then
    local other = problem.N.in_modes and ', or space = "differences" with --method merb5' or ""
    return cause .. "Try --method krogstad4" .. other .. "."
  end
  local cure = problem.equations and "Add --method %s"
    or "Write the problem as equations, and add --method %s"
  return cause
    .. cure:format(problem.domain and "merb5" or "merb6s")
    .. ",\nwhich takes the Jacobian as L at each step."
end

---@param problem Problem
---@return string
local function for_determined(problem)
  local lines = { "Give one wall a value, or write the source s as s - mean(s)." }
  for _, image in ipairs(problem.equations.nonlocal.fields) do
    local _, place = failure.catch(image.fail, "%s is determined", image.name)
    lines[#lines + 1] = tostring(place)
  end
  return table.concat(lines, "\n")
end

---@param problem Problem
---@param controls Controls
---@param outcome Outcome of a run that failed
---@return string?
function remedies.for_failure(problem, controls, outcome)
  local stiffness = for_stiffness(problem, outcome)
  if header.status_name(problem, outcome.status) == "ERROR_UNDETERMINED" then
    return for_determined(problem)
  elseif stiffness then
    return stiffness
  end
  local remedy = REMEDIES[header.status_name(problem, outcome.status)] or {}
  return (controls.step or 0) > 0 and remedy.fixed
    or problem.linearisation and remedy.merb
    or remedy[1]
end

--- The pulses in formulas are known, but not those in C.
---@param problem Problem
---@return boolean
local function may_hide_pulses(problem)
  return (problem.N.code or ""):find("%f[%w_]t%f[^%w_]") ~= nil
end

--- When the notes below apply, for the Python package, which words them in its own terms.
---@param problem Problem
---@return table
function remedies.thresholds(problem)
  local is_guided = problem.max_step or #problem.stops > 0
  return {
    most_steps_unrounded = problem.scalar == "float" and MANY_STEPS_IN_FLOAT or math.maxinteger,
    most_steps_unguided = may_hide_pulses(problem) and not is_guided and FEW_STEPS or -1,
    stiff_method = not problem.linearisation
        and problem.equations
        and not problem.L.modes
        and (problem.domain and "merb5" or "merb6s")
      or false,
    is_linearised = problem.linearisation ~= nil,
  }
end

--- No solver sees a pulse that falls between its calls of N.
---@param problem Problem
---@param controls Controls
---@param outcome Outcome of a run that ended well
---@param members integer whose steps it sums
---@return string?
function remedies.for_success(problem, controls, outcome, members)
  local stiffness = for_stiffness(problem, outcome)
  if stiffness then
    return "note: " .. stiffness
  end
  local is_guided = (controls.step or 0) > 0 or problem.max_step or #problem.stops > 0
  local steps = outcome.steps / members
  if problem.scalar == "float" and steps > MANY_STEPS_IN_FLOAT then
    local template = "note: in float, the rounding in %.0f steps can add up to %.1g of the state;\n"
      .. 'take longer steps, or use scalar = "double".'
    return template:format(steps, steps * 2 ^ -24)
  end
  if is_guided or not may_hide_pulses(problem) or steps > FEW_STEPS then
    return nil
  end
  local template = "note: N depends on t, and the steps average %.3g. A pulse much shorter than "
    .. "that can go unseen;\n--max-step H limits the step, and --stop T ends one at T."
  return template:format(math.abs(problem.time[2] - problem.time[1]) / math.max(steps, 1))
end

return remedies

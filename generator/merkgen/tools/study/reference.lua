--- Makes the solution that errors are measured against, and finds how good it is.
---
--- It is the problem's exact solution if there is one. Otherwise a run is refined, by halving its
--- step, until two in a row differ only by round-off; their difference is its uncertainty.
local failure = require("merkgen.failure")
local runner = require("merkgen.tools.run.runner")
local method = require("merkgen.method")
local programs = require("merkgen.tools.run.programs")

local reference = {}

---@class Reference
---@field source string what it is, in words
---@field size number the largest |u|
---@field uncertainty number a bound on its error
---@field is_exact boolean?
---@field gap number? from the problem's exact solution, if that is not the limit of short steps
---@field epsilon number of the problem's scalar

--- In the runner's folder.
reference.FILE = "reference"

local TABLEAU = "verner6"

--- From one output time to the next.
local FEWEST_STEPS, MOST_STEPS = 4, 1 << 24

--- A difference of this many epsilons is round-off, and this share of the size is no convergence.
local ROUND_OFF, USELESS = 16, 0.01

---@alias ReferenceSolver fun(steps: integer, other: string): Outcome compares its run with `other`

---@param problem Problem
---@return number
local function epsilon_of(problem)
  return problem.scalar == "float" and 0x1p-23 or 0x1p-52
end

---@param integrator Integrator
---@return Reference
local function exact(integrator)
  local work, problem = integrator.runner, integrator.problem
  local outcome = work:run(programs.exact(integrator), { "-", reference.FILE })
  local epsilon, at = epsilon_of(problem), problem.exact.location
  if outcome.failure then
    failure.raise(at, "exact failed at t = %.15g: %s", outcome.t, outcome.failure)
  elseif outcome.start_distance > math.sqrt(epsilon) * outcome.size then
    local template = "exact differs from initial by %.3g at t = %.15g; they must agree"
    failure.raise(at, template, outcome.start_distance, work.times[1])
  end
  local source, uncertainty = "the exact solution", outcome.start_distance
  return { source = source, is_exact = true, size = outcome.size, uncertainty = uncertainty }
end

--- An explicit single-rate method shares no error with the methods under study. But exact fast
--- solves are chosen where L is too stiff for one, so there the problem's own scheme serves. So
--- it does with events, which only it fires.
---@param integrator Integrator
---@return ReferenceSolver, string name
local function solver_for(integrator)
  local work, problem = integrator.runner, integrator.problem
  if not problem.inner.final or #problem.events > 0 then
    local program = programs.link(integrator, "measure")
    return function(steps, other)
      local step = math.abs(work.times[2] - work.times[1]) / steps
      return work:run(program, runner.words({ step = step }, "0", other, reference.FILE))
    end,
      problem.method.name
  end
  local program = programs.single_rate(integrator, method.load_tableau(TABLEAU))
  return function(steps, other)
    return work:run(program, { tostring(steps), other, reference.FILE })
  end,
    "single-rate " .. TABLEAU
end

--- Whether a difference is at round-off, or small and no longer falling.
---@param outcome Outcome
---@param before number? the difference one halving earlier
---@param epsilon number
---@return boolean
local function has_settled(outcome, before, epsilon)
  local difference = outcome.distance or math.huge
  local has_stalled = before ~= nil and difference > before / 2
  return difference <= (has_stalled and math.sqrt(epsilon) or ROUND_OFF * epsilon) * outcome.size
end

---@param integrator Integrator
---@param time_limit number
---@param status Progress
---@return Reference
local function refined(integrator, time_limit, status)
  local work, problem = integrator.runner, integrator.problem
  local solve, name = solver_for(integrator)
  local steps, outcome = FEWEST_STEPS // 2, nil
  repeat
    local before = outcome
    steps = 2 * steps
    status:show("%s: reference, %d steps", problem.name, steps * (#work.times - 1))
    outcome = solve(steps, before and not before.failure and reference.FILE or "-")
    local is_unchecked = not outcome.failure and not outcome.distance
    local is_spent = not is_unchecked and (outcome.seconds > time_limit or steps >= MOST_STEPS)
    local is_good = outcome.distance and has_settled(outcome, before.distance, epsilon_of(problem))
  until is_spent or is_good
  work:expect_success(outcome, "the reference run")
  if outcome.distance > USELESS * outcome.size then
    local template = "found no reference: the two finest runs differ by %.3g, where |u| reaches "
      .. "%.3g; shorten time if the problem is chaotic, or else raise --time-limit"
    failure.raise(problem.at("time"), template, outcome.distance, outcome.size)
  end
  return {
    source = ("%s in %d steps"):format(name, steps * (#work.times - 1)),
    size = outcome.size,
    uncertainty = outcome.distance,
  }
end

--- Saves the reference in the integrator's runner.
---@param integrator Integrator
---@param time_limit number seconds; no run is refined that took longer
---@param status Progress
---@param doubts_exact boolean? whether to make a run even if there is an exact solution
---@return Reference
function reference.make(integrator, time_limit, status, doubts_exact)
  local problem = integrator.problem
  local made = problem.exact and not doubts_exact and exact(integrator)
    or refined(integrator, time_limit, status)
  if doubts_exact then
    made.gap = integrator.runner:run(programs.exact(integrator), { reference.FILE, "-" }).distance
  end
  made.epsilon = epsilon_of(problem)
  made.uncertainty = math.max(made.uncertainty, made.epsilon * made.size)
  return made
end

return reference

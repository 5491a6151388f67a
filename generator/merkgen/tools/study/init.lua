--- The paper's analysis, on any problem: for each scheme its convergence, its efficiency and its
--- best m, and then the run that reaches an accuracy soonest.
local curve = require("merkgen.tools.study.curve")
local session = require("merkgen.tools.study.session")
local tablex = require("pl.tablex")

local study = {}

---@class Choice
---@field curve Curve
---@field trial Trial

---@class Study
---@field problem Problem
---@field times number[] where errors are measured
---@field accuracy number
---@field reference Reference
---@field curves Curve[]
---@field quickest Choice? of the runs that reach the accuracy
---@field thriftiest Choice? of those, the one with the fewest calls of N

--- Errors are measured after this many intervals at most, and by default each is the largest H.
local INTERVALS = 20

--- In seconds; see Effort.
local TIME_LIMIT, TIMING = 5, 0.03

---@type table<Scalar, number>
local ACCURACY = { double = 1e-6, complex = 1e-6, float = 1e-3 }

--- Output times that are whole steps apart, so that no step but the last is shortened.
---@param problem Problem
---@param step number
---@return number[]
local function output_times(problem, step)
  local first, last = table.unpack(problem.time)
  local steps = math.ceil(math.abs(last - first) / step * (1 - 1e-9))
  local times, signed = {}, last > first and step or -step
  for k = 0, steps - 1, math.ceil(steps / INTERVALS) do
    times[#times + 1] = first + k * signed
  end
  times[#times + 1] = last
  return times
end

--- The adequate run that costs least. Time breaks a tie.
---@param curves Curve[]
---@param cost "seconds"|"slow_evals"
---@return Choice?
local function cheapest(curves, cost)
  local choice
  for _, measured in ipairs(curves) do
    for _, trial in ipairs(measured.adequate) do
      local gain = choice and choice.trial[cost] - trial[cost] or 1
      if gain > 0 or gain == 0 and trial.seconds < choice.trial.seconds then
        choice = { curve = measured, trial = trial }
      end
    end
  end
  return choice
end

--- An exact solution of a PDE is not that of its grid, and then tells nothing about the steps.
---@param open Session
---@param problems Problem[]
---@param refinement Refinement
---@return Curve[]
local function measure(open, problems, refinement)
  local curves = {}
  for i, variant in ipairs(problems) do
    curves[i] = curve.measure(open:subject(variant), refinement)
    if not curves[i] then
      open:doubt_exact()
      return measure(open, problems, refinement)
    end
  end
  return curves
end

---@param problems Problem[] one problem with each scheme; the first serves the reference
---@param wanted Refinement its step and accuracy may be left out
---@param time_limit number? seconds; no run is refined that took longer
---@return Study
function study.run(problems, wanted, time_limit)
  local problem, refinement = problems[1], tablex.copy(wanted)
  local span = math.abs(problem.time[2] - problem.time[1])
  refinement.step = math.min(refinement.step or span / INTERVALS, span)
  refinement.accuracy = refinement.accuracy or ACCURACY[problem.scalar]
  refinement.may_doubt = not refinement.micro_step -- with which the fast error comes to rest
  local times = output_times(problem, refinement.step)
  local effort =
    { time_limit = time_limit or TIME_LIMIT, timing = TIMING, optimisation = session.OPTIMISATION }
  return session.with(problem, times, effort, function(open)
    local curves = measure(open, problems, refinement)
    local can_tell = open.reference.uncertainty < refinement.accuracy
    return {
      problem = problem,
      times = times,
      accuracy = refinement.accuracy,
      reference = open.reference,
      curves = curves,
      quickest = can_tell and cheapest(curves, "seconds") or nil,
      thriftiest = can_tell and cheapest(curves, "slow_evals") or nil,
    }
  end)
end

return study

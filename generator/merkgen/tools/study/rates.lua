--- Rates of convergence, and the rule for which errors count towards one.
local rates = {}

--- The floor is this many times what round-off and the reference can explain.
local MARGIN = 10

--- An error within this factor of the floor has reached it, if it has stopped falling.
local NEAR = 100

--- An error above this share of the solution's size is before convergence has set in.
local LARGEST_ERROR = 0.1

--- An error that falls at less than this rate has come to rest.
local RESTING = 0.5

--- Errors that differ by less than this share are the same error.
local STEADY = 0.01

rates.RULE = [[
A rate is the least-squares slope of log error over log H. It leaves out the round-off floor:
errors under 10 times the larger of eps |u| sqrt(steps) and the reference's uncertainty, or within
100 times that floor and no longer halving, or under 10 times a level at which the errors come to
rest. It also leaves out an H that is too coarse: its error is over a tenth of |u|, or it comes
first and falls at less than half the median slope.]]

--- The upper one, if there are two.
---@generic T: number
---@param values T[]
---@return T?
function rates.median(values)
  local sorted = { table.unpack(values) }
  table.sort(sorted)
  return sorted[#sorted // 2 + 1]
end

--- The error below which a run of so many steps says nothing about the method.
---@param reference Reference
---@param steps integer
---@return number
function rates.floor(reference, steps)
  local round_off = reference.epsilon * reference.size * math.sqrt(steps)
  return MARGIN * math.max(reference.uncertainty, round_off)
end

---@param reference Reference
---@param trial Trial
---@param before Trial? at twice the step
---@return "diverged"|"floor"|nil why the trial is left out of the fit
function rates.objection(reference, trial, before)
  local floor = rates.floor(reference, trial.steps)
  local has_stalled = before ~= nil and trial.error > before.error / 2
  if trial.error > LARGEST_ERROR * reference.size then
    return "diverged"
  end
  return trial.error <= (has_stalled and NEAR or 1) * floor and "floor" or nil
end

--- Whether the runs converge to something other than the reference: round-off is never so steady.
---@param errors number[] with H falling
---@return boolean
function rates.has_other_limit(errors)
  local last = errors[#errors]
  return #errors >= 3
    and math.abs(errors[#errors - 1] - last) < STEADY * last
    and math.abs(errors[#errors - 2] - last) < STEADY * last
end

--- The least-squares slope of log error over log H.
---@param trials { step: number, error: number }[]
---@return number? rate if there are two or more
function rates.fit(trials)
  if #trials < 2 then
    return nil
  end
  local mean = 0
  for _, trial in ipairs(trials) do
    mean = mean + math.log(trial.step) / #trials
  end
  local covariance, variance = 0, 0
  for _, trial in ipairs(trials) do
    local x = math.log(trial.step) - mean
    covariance, variance = covariance + x * math.log(trial.error), variance + x * x
  end
  return covariance / variance
end

---@param trials { step: number, error: number }[]
---@return number[] slopes from each to the next
local function slopes_of(trials)
  local slopes = {}
  for k = 1, #trials - 1 do
    slopes[k] = rates.fit({ trials[k], trials[k + 1] })
  end
  return slopes
end

--- How many trials at the start come before convergence has set in, as their slopes tell.
---@param trials { step: number, error: number }[] with H falling
---@return integer
function rates.early_count(trials)
  local slopes = slopes_of(trials)
  local count, typical = 0, rates.median(slopes)
  while typical and typical > 0 and slopes[count + 1] < typical / 2 do
    count = count + 1
  end
  return count
end

--- How many trials at the end are spoilt by round-off. A stiff L raises that far above rates.floor,
--- so it is read from where the errors level off.
---@param reference Reference
---@param trials Trial[] with H falling
---@return integer
function rates.late_count(reference, trials)
  local slopes, kept, level = slopes_of(trials), #trials, math.huge
  local typical = rates.median(slopes)
  while kept > 1 do
    local trial, slope = trials[kept], slopes[kept - 1]
    local is_small = trial.error <= math.sqrt(reference.epsilon) * reference.size
    local is_near = trial.error <= NEAR * rates.floor(reference, trial.steps)
    if not (is_small and slope < RESTING or is_near and slope < typical / 2) then
      break
    end
    kept, level = kept - 1, math.min(level, trial.error)
  end
  while level < math.huge and kept > 0 and trials[kept].error < MARGIN * level do
    kept = kept - 1
  end
  return #trials - kept
end

return rates

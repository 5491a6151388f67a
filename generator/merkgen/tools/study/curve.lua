--- Follows one scheme's error as H is halved, and finds its rate, its best m and its cheapest run.
local balance = require("merkgen.tools.study.balance")
local rates = require("merkgen.tools.study.rates")

local curve = {}

---@class Refinement
---@field step number the largest H
---@field levels integer? how many values of H; by default, enough for the accuracy
---@field accuracy number?
---@field may_doubt boolean? whether to give up on errors that come to rest above an exact solution
---@field substeps integer? a fixed m, or ...
---@field micro_step number? ... a fixed h; with neither, the best m is searched for

---@class StepLevel the trials at one H
---@field resolved Trial with no fast error to speak of, or else at the given m
---@field best Trial at the best m, or else at the given one
---@field search Trial[]? those that found the best m, with m falling
---@field objection "diverged"|"early"|"floor"|nil why it is left out of the fit

---@class Curve
---@field problem Problem
---@field kernel string
---@field levels StepLevel[]
---@field fitted Trial[] those that the rate rests on
---@field rate number?
---@field best_substeps integer? the median over the fitted levels, if m was searched for
---@field adequate Trial[] those that reach the accuracy

local FEWEST_LEVELS, MOST_LEVELS = 8, 24

--- H / h may lie a rounding error above a whole number.
local SLACK = 1e-9

---@param subject Subject
---@param step number
---@param refinement Refinement
---@return StepLevel
local function measure_level(subject, step, refinement)
  local m = refinement.substeps
    or refinement.micro_step and math.max(1, math.ceil(step / refinement.micro_step - SLACK))
  if m or not subject.problem.inner.final then
    local trial = subject:timed_trial(step, subject.problem.inner.final and m or nil)
    return { resolved = trial, best = trial }
  end
  local resolved = balance.resolve(subject, step)
  if resolved.failure then
    return { resolved = resolved, best = resolved }
  end
  local best, search = balance.best(subject, resolved)
  return { resolved = resolved, best = subject:timed_trial(step, best.substeps), search = search }
end

---@param subject Subject
---@param refinement Refinement
---@return StepLevel[]? levels none if they do not converge to the exact solution
local function measure_levels(subject, refinement)
  local levels, errors, open = {}, {}, subject.session
  for k = 1, refinement.levels or MOST_LEVELS do
    local level, before =
      measure_level(subject, refinement.step / 2 ^ (k - 1), refinement), levels[k - 1]
    local trial = level.resolved
    level.objection = before and before.objection == "floor" and "floor"
      or rates.objection(open.reference, trial, before and before.resolved)
    levels[k], errors[k] = level, trial.error
    local may_doubt = refinement.may_doubt and open.reference.is_exact
    if may_doubt and level.objection ~= "floor" and rates.has_other_limit(errors) then
      return nil
    end
    local is_enough = level.objection == "floor"
      or k >= FEWEST_LEVELS and trial.error <= (refinement.accuracy or 0)
      or trial.seconds > open.effort.time_limit
    if is_enough and not refinement.levels then
      break
    end
  end
  return levels
end

--- The best trial of each level, if it reaches the accuracy. At the largest H that can reach it,
--- the fewest micro steps that do so may be others.
---@param subject Subject
---@param levels StepLevel[]
---@param accuracy number
---@return Trial[]
local function adequate_trials(subject, levels, accuracy)
  local trials = {}
  for _, level in ipairs(levels) do
    if #trials == 0 and level.search and level.resolved.error <= accuracy then
      local fewest = balance.descend(subject, level.resolved, accuracy)
      trials[1] = subject:timed_trial(fewest.step, fewest.substeps)
    elseif level.best.error <= accuracy then
      trials[#trials + 1] = level.best
    end
  end
  return trials
end

--- Marks the last levels, if their errors have come to rest.
---@param levels StepLevel[]
---@param reference Reference
local function mark_round_off(levels, reference)
  local sound, trials = {}, {}
  for _, level in ipairs(levels) do
    if
      level.objection ~= "diverged"
      and level.resolved.error > 0
      and not level.resolved.failure
    then
      sound[#sound + 1], trials[#trials + 1] = level, level.resolved
    end
  end
  for k = #sound - rates.late_count(reference, trials) + 1, #sound do
    sound[k].objection = "floor"
  end
end

--- Marks the levels that are too early for a fit, and returns the trials of those that remain.
---@param levels StepLevel[]
---@return Trial[] resolved
---@return integer[] substeps the best m of each, if it was searched for
local function select_for_fit(levels)
  local candidates, resolved, substeps = {}, {}, {}
  for _, level in ipairs(levels) do
    candidates[#candidates + 1] = not level.objection and level.resolved or nil
  end
  local early = rates.early_count(candidates)
  for _, level in ipairs(levels) do
    if not level.objection and early > 0 then
      level.objection, early = "early", early - 1
    elseif not level.objection then
      resolved[#resolved + 1] = level.resolved
      substeps[#substeps + 1] = level.search and level.best.substeps
    end
  end
  return resolved, substeps
end

---@param subject Subject
---@param refinement Refinement
---@return Curve? curve none if it does not converge to the exact solution
function curve.measure(subject, refinement)
  local levels = measure_levels(subject, refinement)
  if not levels then
    return nil
  elseif not refinement.micro_step then -- there it is the fast error that stops falling
    mark_round_off(levels, subject.session.reference)
  end
  local fitted, substeps = select_for_fit(levels)
  return {
    problem = subject.problem,
    kernel = subject.kernel,
    levels = levels,
    fitted = fitted,
    rate = rates.fit(fitted),
    best_substeps = rates.median(substeps),
    adequate = refinement.accuracy and adequate_trials(subject, levels, refinement.accuracy) or {},
  }
end

return curve

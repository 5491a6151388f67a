--- A study in words, for the terminal, and in CSV.
local csv = require("merkgen.tools.run.csv")
local display = require("merkgen.tools.run.display")
local rates = require("merkgen.tools.study.rates")
local resources = require("merkgen.resources")
local shell = require("merkgen.tools.shell")
local tablex = require("pl.tablex")

local report = {}

local REMARKS = { diverged = "too coarse", early = "too coarse", floor = "at the floor" }

---@param trial Trial
---@return string
local function error_of(trial)
  return trial.failure and "failed" or ("%.2e"):format(trial.error)
end

---@param level StepLevel
---@param before StepLevel?
---@return string[]
local function row_of(level, before)
  local best, is_sloped = level.best, before and not before.objection and not level.objection
  return {
    ("%.6g"):format(best.step),
    error_of(level.resolved),
    is_sloped and ("%.2f"):format(rates.fit({ before.resolved, level.resolved })) or "",
    tostring(best.substeps or "-"),
    error_of(best),
    tostring(best.slow_evals),
    tostring(best.slow_evals + best.fast_evals),
    display.duration(best.seconds),
    best.is_cut_off and "cut off"
      or best.failure and ("at t = %.3g"):format(best.t)
      or REMARKS[level.objection]
      or "",
  }
end

---@param curve Curve
---@return string
local function describe_curve(curve)
  local rows = { { "H", "slow error", "rate", "best m", "error", "N calls", "all calls", "time" } }
  local is_searched = false
  for k, level in ipairs(curve.levels) do
    rows[k + 1] = row_of(level, curve.levels[k - 1])
    is_searched = is_searched or level.search ~= nil
  end
  if not is_searched then
    rows[1][2], rows[1][4] = "error", "m"
    for _, row in ipairs(rows) do
      table.remove(row, 5)
    end
  end
  local heading = ("%s, %s kernel: "):format(display.scheme(curve.problem), curve.kernel)
  local rate = curve.rate and ("rate %.2f from %d points"):format(curve.rate, #curve.fitted)
  local best = curve.best_substeps and ", median best m " .. curve.best_substeps or ""
  return heading .. (rate or "too few points for a rate") .. best .. "\n" .. display.table(rows)
end

--- How the command line names a method or tableau.
---@param declared Method|Tableau
---@return string
local function reference_to(declared)
  local shipped = resources.path("methods")
  return declared.path:sub(1, #shipped) == shipped and declared.name or declared.path
end

--- The command that repeats a run.
---@param choice Choice
---@param more string[] other words that the study was given
---@return string
local function command_for(choice, more)
  local problem, trial = choice.curve.problem, choice.trial
  local pair = problem.inner
  local inner = pair.exact and "exact"
    or pair.stages.path == pair.final.path and reference_to(pair.final)
    or reference_to(pair.stages) .. "," .. reference_to(pair.final)
  local words = { "merkgen", "run", problem.path, "--method", reference_to(problem.method) }
  tablex.insertvalues(words, { "--inner", inner, "--step", ("%.15g"):format(trial.step) })
  tablex.insertvalues(words, trial.substeps and { "--substeps", tostring(trial.substeps) } or {})
  return shell.quote(tablex.insertvalues(words, more))
end

---@param choice Choice
---@return string
local function describe_choice(choice)
  local trial = choice.trial
  return ("%s, H = %.6g%s: error %.2e, %d calls of N, %s"):format(
    display.scheme(choice.curve.problem),
    trial.step,
    trial.substeps and ", m = " .. trial.substeps or "",
    trial.error,
    trial.slow_evals,
    display.duration(trial.seconds)
  )
end

--- Why no run is recommended.
---@param study Study
---@return string
local function describe_miss(study)
  local least, cause = math.huge, nil
  for _, curve in ipairs(study.curves) do
    for _, level in ipairs(curve.levels) do
      least, cause = math.min(least, level.resolved.error), level.resolved.failure
    end
  end
  if study.reference.uncertainty >= study.accuracy then
    return "the reference is not that accurate. Ask for less with --accuracy."
  elseif least == math.huge then
    return ("every run failed, the last because %s."):format(cause)
  end
  local advice = "Ask for less with --accuracy, or allow more with --levels or --time-limit."
  return ("the least was %.2e.\n%s"):format(least, advice)
end

--- What no step can lower, if there is such an error.
---@param study Study
---@return string
local function describe_gap(study)
  local template = study.problem.domain
      and "The grid adds an error of %.2e, which only more points can lower.\n"
    or "Short steps stay %.2e from the exact solution: a grid's error, or a mistake in it.\n"
  return study.reference.gap and template:format(study.reference.gap) or ""
end

---@param study Study
---@param more string[] words that a command needs besides the scheme, H and m
---@return string
function report.recommendation(study, more)
  local quickest, thriftiest = study.quickest, study.thriftiest
  if not quickest or not thriftiest then
    local template = "%sNo recommendation for an error of %g: %s"
    return template:format(describe_gap(study), study.accuracy, describe_miss(study))
  end
  local lines =
    { ("%sRecommendation for an error of %g:"):format(describe_gap(study), study.accuracy) }
  if thriftiest.trial.slow_evals < quickest.trial.slow_evals then
    lines[#lines + 1] = "  Fewest calls of N: " .. describe_choice(thriftiest)
  end
  lines[#lines + 1] = "  Quickest: " .. describe_choice(quickest)
  lines[#lines + 1] = "  " .. command_for(quickest, more)
  return table.concat(lines, "\n")
end

--- The reference, a table for each scheme, and the rule for rates.
---@param study Study
---@return string
function report.tables(study)
  local reference = study.reference
  local template = "%s: each error is the largest over all components at %d times; |u| reaches "
    .. "%.3g.\nThe reference is %s, good to %.1e."
  local parts = tablex.imap(describe_curve, study.curves)
  local name, times = study.problem.name, #study.times
  table.insert(
    parts,
    1,
    template:format(name, times, reference.size, reference.source, reference.uncertainty)
  )
  parts[#parts + 1] = rates.RULE
  return table.concat(parts, "\n\n")
end

--- Every trial that the curves rest on. `role` says whether it gives the slow error, is the best
--- at its H, is both, or only served the search.
---@param curves Curve[]
---@return string
function report.runs_csv(curves)
  local lines =
    { "method,stage_inner,final_inner,H,m,error,slow_evals,fast_evals,seconds,role,in_fit\n" }
  for _, curve in ipairs(curves) do
    local pair = curve.problem.inner
    for _, level in ipairs(curve.levels) do
      for _, trial in ipairs(level.search or { level.best }) do
        local is_slow, is_best = trial == level.resolved, trial == level.best
        lines[#lines + 1] = csv.line({
          curve.problem.method.name,
          pair.exact and "exact" or pair.stages.name,
          pair.exact and "exact" or pair.final.name,
          trial.step,
          trial.substeps or false,
          trial.error,
          trial.slow_evals,
          trial.fast_evals,
          is_best and ("%.3g"):format(trial.seconds),
          is_slow and (is_best and "both" or "slow") or is_best and "best" or "search",
          is_slow and not level.objection and 1 or 0,
        })
      end
    end
  end
  return table.concat(lines)
end

---@param curves Curve[]
---@return string
function report.rates_csv(curves)
  local lines = { "method,order,rate,points_in_fit,best_m,fast_solves\n" }
  for i, curve in ipairs(curves) do
    local name, order = curve.problem.method.name, curve.problem.inner.order
    lines[i + 1] = csv.line({
      name,
      order,
      curve.rate or false,
      #curve.fitted,
      curve.best_substeps or false,
      curve.problem.inner.exact and "exact"
        or curve.problem.inner.implicit and "implicit"
        or "subcycled",
    })
  end
  return table.concat(lines)
end

return report

--- The plots of a study: error against H, against each measure of cost, and against m.
local figures = {}

---@alias Measure "step"|"slow_evals"|"all_evals"|"seconds"|"substeps"

---@type table<Measure, string>
local LABELS = {
  step = "slow step H",
  slow_evals = "calls of N",
  all_evals = "calls of N and L",
  seconds = "wall time (s)",
  substeps = "micro steps m",
}

--- The search for m is drawn for this many values of H at most, one to a colour.
local MOST_SEARCHES = 8

---@param measure Measure
---@param series PlotLine[]
---@param title string?
---@return Panel
function figures.panel(measure, series, title)
  return {
    title = title,
    x = LABELS[measure],
    y = "largest error",
    logarithmic = true,
    series = series,
  }
end

--- Error against a measure, for the trials that logarithmic axes can show.
---@param trials Trial[]
---@param measure Measure
---@return number[][]
function figures.points(trials, measure)
  local points = {}
  for _, trial in ipairs(trials) do
    if trial.error > 0 and trial.error < math.huge then
      local x = measure == "all_evals" and trial.slow_evals + trial.fast_evals or trial[measure]
      points[#points + 1] = { x, trial.error }
    end
  end
  return points
end

--- One trial from each level of a curve. Those that diverged would squeeze the rest together.
---@param curve Curve
---@param which "resolved"|"best"
---@return Trial[]
function figures.trials(curve, which)
  local trials = {}
  for _, level in ipairs(curve.levels) do
    trials[#trials + 1] = level.objection ~= "diverged" and level[which] or nil
  end
  return trials
end

--- A line for each method. Where the kinds of fast solve are mixed, the exact ones are dashed.
---@param curves Curve[]
---@param measure Measure
---@return Panel
function figures.compare(curves, measure)
  local series, styles, has_micro_steps = {}, {}, false
  for _, curve in ipairs(curves) do
    has_micro_steps = has_micro_steps or curve.problem.inner.final
  end
  for i, curve in ipairs(curves) do
    local trials = figures.trials(curve, measure == "step" and "resolved" or "best")
    local method, is_marked = curve.problem.method, has_micro_steps and curve.problem.inner.exact
    styles[method.path] = styles[method.path] or i
    series[i] = {
      title = method.name .. (is_marked and " exact" or ""),
      points = figures.points(trials, measure),
      style = styles[method.path],
      look = is_marked and "dashed" or nil,
    }
  end
  return figures.panel(measure, series)
end

--- A line for each H, with a ring at its best m.
---@param curve Curve
---@return Panel?
local function search(curve)
  local series, best = {}, {}
  for _, level in ipairs(curve.levels) do
    if level.search and not level.objection and #series < MOST_SEARCHES then
      local shown = {}
      for _, trial in ipairs(level.search) do
        shown[#shown + 1] = trial.error <= 1000 * level.best.error and trial or nil
      end
      local title = ("H = %.3g"):format(level.best.step)
      series[#series + 1] = { title = title, points = figures.points(shown, "substeps") }
      best[#best + 1] = level.best
    end
  end
  series[#series + 1] =
    { title = "best m", points = figures.points(best, "substeps"), look = "rings", style = 4 }
  return #best > 0 and figures.panel("substeps", series, curve.problem.method.name) or nil
end

---@param study Study
---@return { name: string, figure: Figure }[]
function figures.of(study)
  local curves, name, searches = study.curves, study.problem.name, {}
  local convergence = figures.compare(curves, "step")
  for i, curve in ipairs(curves) do
    local series = convergence.series[i]
    series.title = series.title .. (curve.rate and (", rate %.2f"):format(curve.rate) or "")
    searches[#searches + 1] = search(curve)
  end
  local efficiency = {
    figures.compare(curves, "slow_evals"),
    figures.compare(curves, "all_evals"),
    figures.compare(curves, "seconds"),
  }
  return {
    {
      name = "convergence",
      figure = { title = name .. ": convergence", panels = { convergence } },
    },
    {
      name = "efficiency",
      figure = { title = name .. ": efficiency", panels = efficiency, shares_key = true },
    },
    #searches > 0
        and { name = "substeps", figure = { title = name .. ": the best m", panels = searches } }
      or nil,
  }
end

return figures

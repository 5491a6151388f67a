--- A section of error against time. Each entrant is refined until it passes the contest's goal, and
--- its time at that error is read off its curve.
local List = require("pl.List")
local curve = require("bench.curve")
local markdown = require("bench.markdown")
local plot = require("bench.plot")
local runs = require("bench.runs")
local timing = require("bench.timing")

local contest = {}

---@class Entry a solver, and the steps or the tolerance to start from
---@field title string? entries with one title share a row, which shows the quickest
---@field solver string? one of solvers/; without it, the next three describe a generated one
---@field method string?
---@field inner string? "open" leaves it to merkgen
---@field kernel string?
---@field stepper string?
---@field steps integer?
---@field tolerance number?
---@field substeps integer?
---@field holds_tolerance boolean? whether only the steps are refined

---@class Contest
---@field name string
---@field title string
---@field setup Setup
---@field goal number
---@field patience number? seconds after which a run is ended
---@field counts_steps boolean? whether to show the accepted steps
---@field counts_products boolean? whether to show the products with L
---@field reference Entry
---@field entrants Entry[]

---@class Standing
---@field title string
---@field sweep Result[] from loose to tight
---@field bracket Result[]? the runs on either side of the goal
---@field seconds number at the goal; infinite if it is not reached

local DEFAULT_PATIENCE, MOST_RUNS = 3, 16
local MORE_STEPS, TIGHTER = 1.5, 10 ^ -0.75

--- An entry gives up when it takes so many times as long as another of its row.
local CLEARLY_SLOWER = 1.5

--- Longer runs vary little, and are timed once.
local WORTH_REPEATING = 0.4

--- A reference must agree with a coarser one to this share of the goal.
local REFERENCE_SHARE = 0.1

local BY_DEFAULT = "merkgen, by default"

--- What a user gets: adaptive steps, any kernel, and the method that the manual advises for exact
--- solves at a tight tolerance.
---@param tolerance number to start from
---@return Entry
function contest.by_default(tolerance)
  return { title = BY_DEFAULT, method = "merk5s", inner = "exact", tolerance = tolerance }
end

---@param match Contest
---@param entry Entry
---@return Run
local function run_of(match, entry)
  local setup = runs.with(match.setup, {
    steps = entry.steps,
    tolerance = entry.tolerance,
    substeps = entry.substeps,
    holds_tolerance = entry.holds_tolerance,
  })
  if entry.solver then
    return runs.solver(setup, entry.solver, entry.stepper)
  end
  local run = runs.generated(setup, entry)
  run.label = entry.method
    .. ((entry.inner == "exact" or entry.inner == "open") and "" or " with " .. entry.inner)
  run.label = run.label .. (entry.kernel and ", " .. entry.kernel or "")
  if entry.holds_tolerance then
    run.label = ("%s, fast_tolerance %s"):format(run.label, markdown.error(entry.tolerance))
  end
  return run
end

---@param bench Bench
---@param match Contest
---@return Entry[]
local function entrants_of(bench, match)
  return List(match.entrants):filter(function(entry)
    return runs.can_build(bench, entry.solver) and runs.can_build(bench, match.reference.solver)
  end)
end

---@param run Run
---@return Run
local function refined(run)
  return runs.with(run, {
    steps = run.steps and math.ceil(run.steps * MORE_STEPS),
    tolerance = run.tolerance and run.tolerance * (run.holds_tolerance and 1 or TIGHTER),
  })
end

--- Quick entrants go on well past the goal, which shows their slope and exposes a lucky error.
---@param bench Bench
---@param match Contest
---@param entry Entry
---@param reference string
---@param to_beat number seconds, of the quickest entry with this title so far
---@return Standing
local function climb(bench, match, entry, reference, to_beat)
  local patience = match.patience or DEFAULT_PATIENCE
  local run, sweep = runs.with(run_of(match, entry), { patience = patience }), {}
  while #sweep < MOST_RUNS and (run.tolerance or 1) > 1e-14 do
    local result = timing.probe(bench, run, reference)
    if result.seconds > patience then
      break
    end
    local wanted = result.seconds < WORTH_REPEATING / 4 and match.goal / 10 or match.goal
    local is_done = result.error <= wanted or result.error <= match.goal and #sweep >= 6
    sweep[#sweep + 1] = result
    local is_beaten = result.seconds > CLEARLY_SLOWER * to_beat
    if is_done or is_beaten or result.seconds * 1.2 > patience then
      break
    end
    run = refined(run)
  end
  return { title = entry.title, sweep = sweep, bracket = curve.bracket(sweep, match.goal) }
end

---@param standing Standing
---@param goal number
---@return number
local function seconds_at(standing, goal)
  return standing.bracket and curve.cost_at(standing.bracket, goal, "seconds") or math.huge
end

--- The quickest standing of each title, in the order of the entrants.
---@param standings Standing[]
---@param goal number
---@return Standing[]
local function best_of_each(standings, goal)
  local best, place = {}, {}
  for _, standing in ipairs(standings) do
    standing.seconds = seconds_at(standing, goal)
    local k = place[standing.title] or #best + 1
    if not best[k] or standing.seconds < best[k].seconds then
      best[k], place[standing.title] = standing, k
    end
  end
  return best
end

---@param bench Bench
---@param standings Standing[]
---@param reference string
local function time_brackets(bench, standings, reference)
  local needed = List()
  for _, standing in ipairs(standings) do
    for _, result in ipairs(standing.bracket or {}) do
      if result.seconds < WORTH_REPEATING and not needed:contains(result) then
        needed:append(result)
      end
    end
  end
  timing.retime(bench, needed, reference)
end

---@param match Contest
---@param standing Standing
---@param ours number the seconds of merkgen by default, or else at its quickest
---@return string[]
local function row_of(match, standing, ours)
  local bracket, patience = standing.bracket, match.patience or DEFAULT_PATIENCE
  if not bracket then
    local last = standing.sweep[#standing.sweep]
    local reached = last and last.error < math.huge and last
    local note = reached
      and ("%s at an error of %s"):format(markdown.time(last.seconds), markdown.error(last.error))
    return { standing.title, "", note or ("over %g s"):format(patience) }
  end
  local function count(cost)
    return bracket[2][cost] > 0 and ("%.0f"):format(curve.cost_at(bracket, match.goal, cost)) or ""
  end
  local settings = bracket[2].steps and "equal steps" or "adaptive"
  return {
    standing.title,
    (bracket[2].label and bracket[2].label .. ", " or "") .. settings,
    markdown.time(standing.seconds),
    ours < math.huge and markdown.number(standing.seconds / ours) or "",
    count("slow_evals"),
    match.counts_products and count("fast_evals")
      or match.counts_steps and count("steps_taken")
      or nil,
  }
end

---@param bench Bench
---@param match Contest
local function report(bench, match)
  markdown.heading(match.title, 4)
  local entrants = entrants_of(bench, match)
  if #entrants == 0 then
    return markdown.paragraph("The solver of the reference solution is missing.")
  end
  local reference =
    timing.solve_finely(bench, run_of(match, match.reference), match.goal * REFERENCE_SHARE)
  local quickest = {}
  local standings = List(entrants):map(function(entry)
    local to_beat = quickest[entry.title] or math.huge
    local standing = climb(bench, match, entry, reference, to_beat)
    quickest[entry.title] = math.min(to_beat, seconds_at(standing, match.goal))
    return standing
  end)
  standings = best_of_each(standings, match.goal)
  time_brackets(bench, standings, reference)
  standings = List(best_of_each(standings, match.goal))

  local ours, by_default = math.huge, nil
  for _, standing in ipairs(standings) do
    ours = standing.title:find("^merkgen") and math.min(ours, standing.seconds) or ours
    by_default = standing.title == BY_DEFAULT and standing.bracket and standing.seconds
      or by_default
  end
  ours = by_default or ours
  local time = "Time to " .. markdown.error(match.goal)
  markdown.table(
    {
      "Solver",
      "Settings",
      time,
      "Relative",
      "Calls of N",
      match.counts_products and "Products with L" or match.counts_steps and "Steps" or nil,
    },
    standings:map(function(standing)
      return row_of(match, standing, ours)
    end)
  )
  plot.error_against_time(bench, match.name, match.title, standings)
end

---@param description { title: string, contests: Contest[] }
---@return Section
function contest.section(description)
  local by_name, section = {}, { cases = {} }
  for k, match in ipairs(description.contests) do
    section.cases[k], by_name[match.name] = match.name, match
  end

  function section.programs(bench, case)
    local match, programs = by_name[case], {}
    for k, entry in ipairs(entrants_of(bench, match)) do
      programs[1], programs[k + 1] = run_of(match, match.reference), run_of(match, entry)
    end
    return programs
  end

  function section.report(bench, cases)
    markdown.heading(description.title)
    for _, case in ipairs(cases) do
      report(bench, by_name[case])
    end
  end
  return section
end

return contest

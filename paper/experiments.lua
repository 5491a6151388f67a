--- Repeats the paper's experiments, with the library behind `merkgen study`.
local curve = require("merkgen.tools.study.curve")
local runner = require("merkgen.tools.run.runner")
local merkgen = require("merkgen")
local published = require("paper.published")
local rates = require("merkgen.tools.study.rates")
local resources = require("merkgen.resources")
local session = require("merkgen.tools.study.session")
local tablex = require("pl.tablex")

local experiments = {}

---@class Experiment
---@field row PublishedRate the setting; one that the paper lacks has no rates
---@field subject Subject
---@field curve Curve
---@field rate number fitted to the same values of H as in the paper

--- No run is timed, and compiling takes longer than running.
---@type Effort
local UNTIMED = { time_limit = 60, timing = 0, optimisation = "-Og" }

---@param name string
---@param overrides Overrides
---@return Problem
function experiments.load(name, overrides)
  return merkgen.load(resources.path("examples", name .. ".lua"), overrides)
end

--- The stages kernel does the authors' arithmetic, so round-off sets in where it does for them.
---@param row PublishedRate
---@return Problem
local function problem_of(row)
  local stages = published.tableau(row.method, row.stage_order)
  local final = published.tableau(row.method, row.final_order)
  local inner = { stages = stages, final = final }
  return experiments.load(row.problem, { method = row.method, inner = inner, kernel = "stages" })
end

--- Calls `action` in a session with the paper's output times.
---@generic T
---@param problem Problem
---@param effort Effort
---@param action fun(open: Session): T
---@return T
function experiments.with_session(problem, effort, action)
  local intervals = math.floor(problem.time[2] / published.OUTPUT_SPACING + 0.5)
  return session.with(problem, runner.even_times(problem, intervals + 1), effort, action)
end

---@param subject Subject
---@param row PublishedRate
---@param levels integer
---@return Experiment
local function measure(subject, row, levels)
  local substeps = math.tointeger(row.m)
  local measured = curve.measure(subject, {
    step = row.largest_H,
    levels = levels,
    substeps = substeps,
    micro_step = not substeps and published.MICRO_STEP or nil,
  })
  local fitted = {}
  for k = 1, row.points_in_fit or 0 do
    fitted[k] = measured.levels[k].resolved
  end
  return { row = row, subject = subject, curve = measured, rate = rates.fit(fitted) }
end

--- Runs the rows of one problem, and calls `action` while their subjects can still be used.
---@generic T
---@param rows PublishedRate[]
---@param levels integer? values of H; by default as many as each row's fit needs
---@param action fun(done: Experiment[]): T
---@return T
function experiments.run(rows, levels, action)
  local problems = tablex.imap(problem_of, rows)
  return experiments.with_session(problems[1], UNTIMED, function(open)
    local done = {}
    for i, row in ipairs(rows) do
      done[i] = measure(open:subject(problems[i]), row, levels or row.points_in_fit)
    end
    return action(done)
  end)
end

--- The published rows of one problem.
---@param problem string
---@return PublishedRate[]
function experiments.rows(problem)
  return tablex.filter(published.rates(), function(row)
    return row.problem == problem
  end)
end

return experiments

--- A session measures schemes on one problem, against one reference. A subject is one scheme,
--- compiled, and a trial is one run of it with a fixed H and m.
local runner = require("merkgen.tools.run.runner")
local linear = require("merkgen.method.linear")
local plan = require("merkgen.method.plan")
local programs = require("merkgen.tools.run.programs")
local progress = require("merkgen.tools.progress")
local reference = require("merkgen.tools.study.reference")

local session = {}

---@class Effort what a session may spend
---@field time_limit number seconds; no run is refined that took longer
---@field timing number seconds for which a timed trial is repeated
---@field optimisation string the compiler's flag, unless $CFLAGS is set

---@class Session
---@field runner Runner
---@field reference Reference
---@field effort Effort
---@field progress Progress
---@field private first Integrator that of the runner's own problem
local Session = {}
Session.__index = Session

---@class Subject
---@field session Session
---@field problem Problem
---@field kernel string
---@field private program string
---@field private trials table<string, Trial>
local Subject = {}
Subject.__index = Subject

---@class Trial: Outcome
---@field step number
---@field substeps integer? absent if the integrator chose it, or has none
---@field error number the largest over all outputs and components; infinite after a failure

--- For runs whose times are to be compared.
session.OPTIMISATION = "-O3"

--- About the m of a run, from its counts. Micro steps that a node cuts short make it err upwards.
---@param problem Problem
---@param outcome Outcome of a run with fixed steps
---@return integer
function session.substeps_of(problem, outcome)
  local evals_per_substep = 0
  for _, fast in ipairs(plan.build(problem.method).problems) do
    local stages = #linear.live(problem.inner[fast.inner]).b
    evals_per_substep = evals_per_substep + fast.span:to_number() * stages
  end
  local steps = outcome.steps + (outcome.failure and 1 or 0)
  return math.max(1, math.floor(outcome.fast_evals / steps / evals_per_substep + 1e-9))
end

--- Calls `action` in a session, and then clears it away.
---@generic T
---@param problem Problem one that passes runner.check
---@param times number[] where errors are measured
---@param effort Effort
---@param action fun(open: Session): T
---@return T
function session.with(problem, times, effort, action)
  local work <close> = runner.new(problem, times, effort.optimisation)
  local status <close> = progress.new()
  local self = { runner = work, effort = effort, progress = status }
  status:show("%s: compiling", problem.name)
  self.first = programs.integrator(work, problem)
  self.reference = reference.make(self.first, effort.time_limit, status)
  return action(setmetatable(self, Session))
end

--- Puts a run with short steps in the place of the exact solution.
function Session:doubt_exact()
  self.reference = reference.make(self.first, self.effort.time_limit, self.progress, true)
end

--- The processor time after which a trial is cut off. It is well over what refining can lead to.
---@return number
function Session:most_seconds()
  return math.max(10 * self.effort.time_limit, 30) * (self.runner.problem.threads and 100 or 1)
end

---@param problem Problem the session's, or the same with another scheme or kernel
---@param is_generic boolean? whether the generic integrator is to run it
---@return Subject
function Session:subject(problem, is_generic)
  self.progress:show("%s: compiling %s", problem.name, problem.method.name)
  local integrator = problem == self.runner.problem and self.first
    or programs.integrator(self.runner, problem)
  return setmetatable({
    session = self,
    problem = problem,
    kernel = is_generic and "generic" or integrator.kernel,
    program = is_generic and programs.generic(integrator) or programs.link(integrator, "measure"),
    trials = {},
  }, Subject)
end

---@param step number
---@param substeps integer?
---@param seconds number
---@return Trial
function Subject:measure(step, substeps, seconds)
  local name, method = self.problem.name, self.problem.method.name
  self.session.progress:show("%s: %s, H = %.3g, m = %s", name, method, step, substeps or "auto")
  local controls = { step = step, substeps = substeps }
  local words = runner.words(controls, tostring(seconds), reference.FILE, "-")
  local open = self.session
  local trial = open.runner:run(self.program, words, open:most_seconds()) --[[@as Trial]]
  trial.step, trial.substeps, trial.error = step, substeps, trial.distance or math.huge
  return trial
end

--- Each is run only once.
---@param step number
---@param substeps integer?
---@return Trial
function Subject:trial(step, substeps)
  local key = ("%a %s"):format(step, substeps)
  self.trials[key] = self.trials[key] or self:measure(step, substeps, 0)
  return self.trials[key]
end

--- The same, but with a time that can be trusted: a short run is repeated.
---@param step number
---@param substeps integer?
---@return Trial
function Subject:timed_trial(step, substeps)
  local trial, timing = self:trial(step, substeps), self.session.effort.timing
  if trial.seconds < timing and not trial.failure then
    trial.seconds = math.min(trial.seconds, self:measure(step, substeps, timing).seconds)
  end
  return trial
end

return session

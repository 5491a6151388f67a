--- Starts the programs and reads their results. Rivals take turns, round after round, so that a
--- slow spell of the machine falls on all of them; each keeps its best time.
local failure = require("merkgen.failure")
local runs = require("bench.runs")
local shell = require("bench.shell")
local tablex = require("pl.tablex")
local utils = require("pl.utils")

local timing = {}

---@class Result: Run
---@field seconds number
---@field error number the largest |difference| / (1 + |u|) at the end; infinite for a failed run
---@field slow_evals integer
---@field fast_evals integer
---@field steps_taken integer
---@field vectors number the solver's memory, in state vectors

local TURN_SECONDS = 0.01
local LEAST_ROUNDS, MOST_ROUNDS, RACE_SECONDS = 3, 15, 1
local REFERENCE_STEPS = { reaction_diffusion = 16000, other = 1000000 }
local REFERENCE_ERROR = 1e-12

--- Runs a program, which repeats its work for `seconds`.
---@param bench Bench
---@param run Run
---@param seconds number
---@param action "save"|"compare" what to do with the end state and the file
---@param file string
---@return Result
local function execute(bench, run, seconds, action, file)
  local arguments = utils.quote_arg({
    bench.directory .. "/" .. run.program,
    run.stepper or "-",
    ("%.17g"):format(run.t_end),
    tostring(run.steps or 0),
    tostring(run.substeps or 0),
    ("%.17g"):format(run.tolerance or 0),
    tostring(seconds),
    tostring(run.patience or 0),
    action,
    file,
  })
  local line = shell.first_line(("OMP_NUM_THREADS=%d exec %s"):format(run.threads or 1, arguments))
  return runs.with(run, assert(load("return " .. line, run.program, "t", {}))())
end

--- One quick run, for its error and its counts, and a rough time.
---@param bench Bench
---@param run Run
---@param reference string
---@return Result
function timing.probe(bench, run, reference)
  return execute(bench, run, 1e-4, "compare", reference)
end

--- Saves a solution to measure errors from, and checks it against one with half the steps or ten
--- times the tolerance.
---@param bench Bench
---@param run Run
---@param limit number on their difference
---@return string file
function timing.solve_finely(bench, run, limit)
  local file = bench.directory .. "/" .. run.program .. ".state"
  timing.expect(execute(bench, run, 0, "save", file), 0)
  local coarser =
    { steps = run.steps and run.steps // 2, tolerance = run.tolerance and run.tolerance * 10 }
  timing.expect(timing.probe(bench, runs.with(run, coarser), file), limit)
  return file
end

--- The solution of one of the paper's problems.
---@param bench Bench
---@param name string
---@return string file
function timing.reference(bench, name)
  local run = runs.solver(runs.open(name), "reference")
  run.steps = REFERENCE_STEPS[name] or REFERENCE_STEPS.other
  return timing.solve_finely(bench, run, REFERENCE_ERROR)
end

--- Times the rivals in turns. Quick ones get more rounds.
---@param bench Bench
---@param rivals Run[]
---@param reference string? the file to measure errors from, if not each problem's first answer
---@return Result[]
function timing.race(bench, rivals, reference)
  local best, saved, spent = {}, {}, 0
  for round = 1, bench.rounds or MOST_ROUNDS do
    for i, run in ipairs(rivals) do
      local file = reference or ("%s/%s/first.state"):format(bench.directory, run.problem)
      local action = (reference or saved[file]) and "compare" or "save"
      saved[file] = true
      local result = execute(bench, run, TURN_SECONDS, action, file)
      if result.error == math.huge then
        failure.raise(nil, "%s failed with %s", run.program, runs.describe(run))
      end
      best[i] = best[i] and best[i].seconds < result.seconds and best[i] or result
      spent = spent + math.max(result.seconds, TURN_SECONDS)
    end
    if not bench.rounds and round >= LEAST_ROUNDS and spent > RACE_SECONDS then
      break
    end
  end
  return best
end

--- Replaces the rough times of some probes by those of a race.
---@param bench Bench
---@param results Result[]
---@param reference string
function timing.retime(bench, results, reference)
  local unhurried = tablex.imap(runs.with, results, { patience = 0 })
  for i, result in ipairs(timing.race(bench, unhurried, reference)) do
    results[i].seconds = math.min(results[i].seconds, result.seconds)
  end
end

--- A time counts only for the right answer.
---@param result Result
---@param limit number
function timing.expect(result, limit)
  if result.error > limit then
    failure.raise(
      nil,
      "the answer of %s is off by %g, over %g",
      result.program,
      result.error,
      limit
    )
  end
end

return timing

--- Where a problem leaves its method open, a run changes to a MERB method if N proves stiff. Silent
--- trials decide that by their steps, before any row is printed.
local compiler = require("merkgen.tools.run.compiler")
local failure = require("merkgen.failure")
local programs = require("merkgen.tools.run.programs")
local runner = require("merkgen.tools.run.runner")
local selection = require("merkgen.tools.run.selection")
local tablex = require("pl.tablex")

local stiffness = {}

--- A trial takes up to this many steps times states, and is allowed at least so many steps.
local TRIAL_WORK, LEAST_TRIAL_STEPS = 1000000, 2000

--- How many times fewer steps MERB must take: where stability is seen to hold the others down, and
--- where they are only many. Its higher order alone does not explain the second.
local GAIN_IF_HELD, GAIN_IF_LONG = 4, 30

---@param work Runner
---@param program string
---@param controls Controls
---@param most_steps integer
---@return Outcome
local function try(work, program, controls, most_steps)
  local brief = tablex.copy(controls)
  brief.max_steps = math.min(controls.max_steps or most_steps, most_steps)
  return work:run(program, runner.words(brief, "-", ""))
end

--- Whether a problem gets as far as the held run did, in a fraction of its steps.
---@param problem Problem
---@param controls Controls
---@param held Outcome
---@param gain integer
---@return boolean
local function outruns(problem, controls, held, gain)
  local work <close> = runner.new(problem, problem.time)
  selection.prepare(work)
  work:optimise(compiler.QUICK)
  local program = programs.link(programs.integrator(work, problem), "print")
  local most_steps = math.max(math.tointeger(held.steps // gain), 1)
  local trial = try(work, program, controls, most_steps)
  return not trial.failure
    or trial.steps >= most_steps
      and math.abs(trial.t - problem.time[1]) > math.abs(held.t - problem.time[1])
end

--- The problem with a MERB method, if that should take over.
---@param work Runner
---@param program string built for the problem as it is
---@param controls Controls
---@param load_stiff fun(): Problem
---@param fewest_steps integer of a run that is worth changing
---@return Problem?
function stiffness.replacement(work, program, controls, load_stiff, fewest_steps)
  local problem = work.problem
  local is_given = (controls.step or 0) > 0 or (controls.substeps or 0) > 0
  if is_given or not problem.is_open or not problem.equations or problem.linearisation then
    return nil
  elseif problem.domain then -- a trial would take long, and loading warns of a stiff N
    return nil
  end
  local most_steps = math.max(TRIAL_WORK // #problem.initial, LEAST_TRIAL_STEPS)
  local held = try(work, program, controls, most_steps)
  local gain = held.held_down == 1 and held.steps >= fewest_steps and GAIN_IF_HELD
    or held.steps >= most_steps and GAIN_IF_LONG
  local stiff = gain and failure.catch(load_stiff) -- equations may have no derivative
  return stiff and outruns(stiff, controls, held, gain) and stiff or nil
end

return stiffness

--- Times a problem's kernels against the generic integrator, and compares their answers.
local runner = require("merkgen.tools.run.runner")
local layout = require("merkgen.tools.run.layout")
local merkgen = require("merkgen")
local programs = require("merkgen.tools.run.programs")
local progress = require("merkgen.tools.progress")
local session = require("merkgen.tools.study.session")
local tablex = require("pl.tablex")

local bench = {}

---@class Entrant
---@field name string of the kernel
---@field refusal string? why it cannot serve the problem
---@field outcome Outcome? with its distance from the generic integrator's answer

---@class Bench
---@field problem Problem
---@field compiler string with its flags
---@field controls Controls
---@field generic Outcome
---@field entrants Entrant[]
---@field picked string the kernel that "auto" picks
---@field reason string

--- Seconds for which each run is repeated.
local TIMING = "0.3"

--- The first try for a method that cannot adapt its step, and how often a step may be halved.
local STEPS, MOST_HALVINGS = 100, 10

---@param problem Problem
---@param kernel string
---@return Problem
local function with_kernel(problem, kernel)
  return tablex.update(tablex.copy(problem), { kernel = kernel })
end

--- Fixes H and m where the user has not, so that all integrators do the same sums: H is the mean
--- of an adaptive run, and m about what the integrator would choose. A tolerance keeps them free.
---@param integrator Integrator
---@param program string its `measure`
---@param given Controls
---@return Controls
local function fix_controls(integrator, program, given)
  local work, problem, controls = integrator.runner, integrator.problem, tablex.copy(given)
  local function try()
    return work:run(program, runner.words(controls, "0", "-", "-"))
  end
  if controls.step == 0 or not controls.step and (controls.rtol or controls.atol) then
    return controls
  end
  local halvings = controls.step and 0 or MOST_HALVINGS
  if not controls.step then
    local adaptive = problem.method.embedded_order
      and work:expect_success(try(), "the integration", controls)
    controls.step = math.abs(work.times[2] - work.times[1]) / (adaptive and adaptive.steps or STEPS)
  end
  local outcome = try()
  while outcome.failure and halvings > 0 do
    controls.step, halvings = controls.step / 2, halvings - 1
    outcome = try()
  end
  work:expect_success(outcome, "the integration", controls)
  if (controls.substeps or 0) == 0 and not problem.inner.exact then
    controls.substeps = problem.substeps or session.substeps_of(problem, outcome)
  end
  return controls
end

---@param problem Problem one that passes runner.check
---@param given Controls
---@param only string? the one kernel to time
---@return Bench
function bench.run(problem, given, only)
  local work <close> = runner.new(problem, problem.time, session.OPTIMISATION)
  local status <close> = progress.new()
  status:show("%s: compiling", problem.name)
  local picked = programs.integrator(work, with_kernel(problem, "auto"))
  local picked_program = programs.link(picked, "measure")
  local controls = fix_controls(picked, picked_program, given)

  status:show("%s: the generic integrator", problem.name)
  local generic = work:run(programs.generic(picked), runner.words(controls, TIMING, "-", "generic"))
  work:expect_success(generic, "the generic integrator")

  local entrants = {}
  for _, kernel in ipairs(merkgen.kernels(problem)) do
    if kernel.name == (only or kernel.name) then
      local entrant = { name = kernel.name, refusal = kernel.refusal }
      if not kernel.refusal then
        status:show("%s: the %s kernel", problem.name, kernel.name)
        local program = kernel.name == picked.kernel and picked_program
          or programs.link(programs.integrator(work, with_kernel(problem, kernel.name)), "measure")
        local outcome = work:run(program, runner.words(controls, TIMING, "generic", "-"))
        entrant.outcome = work:expect_success(outcome, ("the %s kernel"):format(kernel.name))
      end
      entrants[#entrants + 1] = entrant
    end
  end
  return {
    problem = problem,
    compiler = work.compiler.command .. " " .. work.compiler.flags,
    controls = controls,
    generic = generic,
    entrants = entrants,
    picked = picked.kernel,
    reason = picked.reason,
  }
end

---@param result Bench
---@return string
local function describe_setting(result)
  local step, m = result.controls.step or 0, result.controls.substeps or 0
  return ("%s: %s, %s%s\nCompiled with %s."):format(
    result.problem.name,
    layout.scheme(result.problem),
    step > 0 and ("H = %.6g"):format(step) or "adaptive H",
    m > 0 and ", m = " .. m or "",
    result.compiler
  )
end

---@param result Bench
---@return string
function bench.report(result)
  local generic = result.generic
  local rows = {
    { "", "steps", "time", "speed-up", "difference" },
    { "generic", tostring(generic.steps), layout.duration(generic.seconds), "1.0x" },
  }
  local notes = {
    "A time is the best of several runs, set-up included. A difference is the largest from the",
    ("generic answer at the end time; |u| reaches %.3g."):format(generic.size),
    ("%s: %s"):format(result.picked, result.reason),
  }
  for _, entrant in ipairs(result.entrants) do
    local outcome = entrant.outcome
    if outcome then
      rows[#rows + 1] = {
        entrant.name,
        tostring(outcome.steps),
        layout.duration(outcome.seconds),
        ("%.1fx"):format(generic.seconds / outcome.seconds),
        ("%.1e"):format(outcome.distance),
        entrant.name == result.picked and "<- auto" or nil,
      }
    else
      notes[#notes + 1] = ("%s does not apply: %s"):format(entrant.name, entrant.refusal)
    end
  end
  if result.problem.inner.exact then
    notes[#notes + 1] = "The generic integrator subcycles, so the difference holds its fast error."
  end
  return table.concat(
    { describe_setting(result), layout.table(rows), table.concat(notes, "\n") },
    "\n\n"
  )
end

return bench

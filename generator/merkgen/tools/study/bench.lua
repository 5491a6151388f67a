--- Times a problem's kernels against the generic integrator, and compares their answers.
local exact_solves = require("merkgen.tools.exact_solves")
local failure = require("merkgen.failure")
local runner = require("merkgen.tools.run.runner")
local display = require("merkgen.tools.run.display")
local merkgen = require("merkgen")
local programs = require("merkgen.tools.run.programs")
local progress = require("merkgen.tools.progress")
local session = require("merkgen.tools.study.session")
local tablex = require("pl.tablex")

local bench = {}

---@class TimedKernel
---@field name string of the kernel, or "generic"
---@field problem Problem? with that kernel, and with exact solves if it needs them
---@field refusal string? why it has no outcome
---@field outcome Outcome? with its distance from the first entrant's answer

---@class KernelComparison
---@field problem Problem
---@field compiler string with its flags
---@field controls Controls
---@field entrants TimedKernel[] the generic integrator first
---@field picked string the row of what "auto" picks
---@field reason string

--- Seconds for which each run is repeated.
local TIMING = "0.3"

--- A run is cut off when it has taken both so many seconds, and so many times as long as auto's.
local PATIENCE_SECONDS, PATIENCE_FACTOR = 10, 30

--- The first try for a method that cannot adapt its step, and how often a step may be halved.
local STEPS, MOST_HALVINGS = 100, 10

---@param problem Problem
---@param kernel string
---@return Problem
local function with_kernel(problem, kernel)
  return tablex.update(tablex.copy(problem), { kernel = kernel })
end

--- Fixes H and m where the user has not, so that all integrators do the same sums: H is the mean
--- of an adaptive run, and m about what the generic integrator would choose. A tolerance keeps them
--- free.
---@param integrator Integrator
---@param program string its `measure`
---@param generic string? that of the generic integrator
---@param given Controls
---@return Controls
---@return Outcome outcome of a run with them
local function fix_controls(integrator, program, generic, given)
  local work, problem, controls = integrator.runner, integrator.problem, tablex.copy(given)
  local function try()
    return work:run(program, runner.words(controls, "0", "-", "-"))
  end
  if controls.step == 0 or not controls.step and (controls.rtol or controls.atol) then
    return controls, work:expect_success(try(), "the integration", controls)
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
  if (controls.substeps or 0) == 0 and problem.inner.final then
    -- A kernel for which m is free takes far more than is needed, which would flatter it.
    local modest = generic
      and work:run(generic, runner.words(controls, "0", "-", "-"), PATIENCE_SECONDS)
    local counted = modest and not modest.failure and modest or outcome
    controls.substeps = problem.substeps or session.substeps_of(problem, counted)
  end
  return controls, outcome
end

--- Each kernel with the problem's own fast solves, and with exact ones if it leaves that open.
---@param problem Problem
---@param given Controls
---@param only string?
---@return TimedKernel[]
local function list_entrants(problem, given, only)
  local open = with_kernel(problem, "auto")
  local entrants, more = {}, {}
  local exact = (given.substeps or 0) == 0 and exact_solves.alternative(open) or nil
  local exact_kernels = exact and merkgen.kernels(exact)
  for k, kernel in ipairs(merkgen.kernels(open)) do
    local name, serves_exact = kernel.name, exact and not exact_kernels[k].refusal
    if name == (only or name) then
      if not (kernel.refusal and serves_exact) then
        local refusal = kernel.refusal and "does not apply: " .. kernel.refusal
        entrants[#entrants + 1] =
          { name = name, refusal = refusal, problem = with_kernel(problem, name) }
      end
      if serves_exact then
        more[#more + 1] = { name = name .. ", exact", problem = with_kernel(exact, name) }
      end
    end
  end
  return tablex.insertvalues(entrants, more)
end

---@param problem Problem one that passes runner.check
---@param given Controls
---@param only string? the one kernel to time
---@return KernelComparison
function bench.run(problem, given, only)
  local work <close> = runner.new(problem, problem.time, session.OPTIMISATION)
  local status <close> = progress.new()
  status:show("%s: compiling", problem.name)
  local picked = programs.integrator(work, with_kernel(problem, "auto"))
  local picked_program = programs.link(picked, "measure")
  local lacks = problem.linearisation and "MERB methods"
    or problem.mass and "mass matrices"
    or problem.events[1] and "events of a file"
  local generic = not lacks and failure.catch(programs.generic, picked) or nil
  local controls, trial = fix_controls(picked, picked_program, generic, given)
  local patience = math.max(PATIENCE_SECONDS, PATIENCE_FACTOR * trial.seconds)
    * (problem.threads and 100 or 1)

  -- Kernels that take turns are no one kernel, and get a row of their own.
  local takes_turns = #picked.kernels > 1
  local auto_name = takes_turns and "auto" or picked.kernel
  local function build(entrant)
    return entrant.name == auto_name and picked_program
      or not entrant.problem and (generic or programs.generic(picked))
      or programs.link(programs.integrator(work, entrant.problem), "measure")
  end
  local entrants, has_answer =
    { { name = "generic" }, table.unpack(list_entrants(problem, given, only)) }, false
  entrants[#entrants + 1] = takes_turns
      and not only
      and { name = auto_name, problem = picked.problem }
    or nil
  entrants[1].refusal = lacks and "does not apply: it has no " .. lacks
  for _, entrant in ipairs(entrants) do
    status:show("%s: %s", problem.name, entrant.name)
    local program, mistake
    if not entrant.refusal then
      program, mistake = failure.catch(build, entrant)
    end
    if mistake then -- such as a library that only this kernel needs
      entrant.refusal = "could not be built: " .. mistake.message:match("[^\n]*$")
    elseif program then
      local is_exact = entrant.problem and not entrant.problem.inner.final
      local own = tablex.update(tablex.copy(controls), is_exact and { substeps = false } or {})
      local words =
        runner.words(own, TIMING, has_answer and "first" or "-", has_answer and "-" or "first")
      local outcome = work:run(program, words, patience)
      entrant.outcome = not outcome.failure and outcome or nil
      entrant.refusal = outcome.failure and "did not finish: " .. outcome.failure
      has_answer = has_answer or not outcome.failure
    end
  end
  if not has_answer then
    local last = entrants[#entrants]
    failure.raise({ file = problem.path }, "%s %s", last.name, last.refusal)
  end
  return {
    problem = problem,
    compiler = work.compiler.command .. " " .. work.compiler.flags,
    controls = controls,
    entrants = entrants,
    picked = auto_name,
    reason = picked.reason,
  }
end

---@param result KernelComparison
---@return string
local function describe_setting(result)
  local step, m = result.controls.step or 0, result.controls.substeps or 0
  return ("%s: %s, %s%s\nCompiled with %s."):format(
    result.problem.name,
    display.scheme(result.problem),
    step > 0 and ("H = %.6g"):format(step) or "adaptive H",
    m > 0 and ", m = " .. m or "",
    result.compiler
  )
end

---@param result KernelComparison
---@return string
function bench.report(result)
  local rows, notes, first = { { "", "steps", "time", "speed-up", "difference" } }, {}, nil
  local has_exact = false
  for _, entrant in ipairs(result.entrants) do
    local outcome = entrant.outcome
    if outcome then
      first = first or entrant
      has_exact = has_exact or entrant.problem and entrant.problem.inner.exact
      rows[#rows + 1] = {
        entrant.name,
        tostring(outcome.steps),
        display.duration(outcome.seconds),
        ("%.1fx"):format(first.outcome.seconds / outcome.seconds),
        outcome.distance and ("%.1e"):format(outcome.distance) or "",
        entrant.name == result.picked and "<- auto" or nil,
      }
    else
      notes[#notes + 1] = entrant.name .. " " .. entrant.refusal
    end
  end
  tablex.insertvalues(notes, 1, {
    "A time is the best of several runs, set-up included. A difference is the largest from the",
    ("%s answer at the end time; |u| reaches %.3g."):format(first.name, first.outcome.size),
    ("%s: %s"):format(result.picked, result.reason),
  })
  if has_exact and first.name == "generic" then
    notes[#notes + 1] =
      "The generic integrator subcycles, so an exact solve differs by its fast error."
  end
  return table.concat(
    { describe_setting(result), display.table(rows), table.concat(notes, "\n") },
    "\n\n"
  )
end

return bench

--- Integrates a problem once: prints the solution as CSV, and draws or saves it if asked.
local compiler = require("merkgen.tools.run.compiler")
local csv = require("merkgen.tools.run.csv")
local failure = require("merkgen.failure")
local frames = require("merkgen.tools.run.frames")
local gnuplot = require("merkgen.tools.plot.gnuplot")
local header = require("merkgen.bindings.header")
local programs = require("merkgen.tools.run.programs")
local progress = require("merkgen.tools.progress")
local runner = require("merkgen.tools.run.runner")
local selection = require("merkgen.tools.run.selection")
local shell = require("merkgen.tools.shell")
local solution = require("merkgen.tools.plot.solution")
local stiffness = require("merkgen.tools.run.stiffness")
local tablex = require("pl.tablex")

local run = {}

---@class RunResult
---@field problem Problem? that was run in place of the one given
---@field outcome Outcome
---@field kernels string[]
---@field is_unoptimised boolean?
---@field picture string? the bytes of the plot

--- The most states, and steps times states, of a run on that build. That is some 50 ms.
local QUICK_STATES, QUICK_WORK = 16, 10000

---@class RunWishes
---@field load_stiff (fun(): Problem)? the same problem with a MERB method
---@field rows integer?
---@field format PlotFormat? of the picture, if one is wanted
---@field times GivenTimes? in place of evenly spaced rows
---@field names string[]? of the only columns to print and draw
---@field frames string? the .npy file to write

--- Rows, unless the user says: pictures need more to be smooth, and a large state makes long ones.
local ROWS, ROWS_FOR_LINES, ROWS_FOR_HISTORY = 101, 1001, 401
local ROWS_FOR_LARGE_STATE, LARGE_STATE = 11, 10000

--- A picture has fewer frames if they would hold more values than this.
local ANIMATED_VALUES = 60000000

---@param problem Problem
---@param format PlotFormat?
---@param kind "lines"|"maps"
---@return integer
local function default_rows(problem, format, kind)
  if format == "gif" then
    return math.max(ROWS_FOR_LARGE_STATE, math.min(ROWS, ANIMATED_VALUES // #problem.initial))
  elseif format and kind == "lines" then
    return math.max(
      ROWS_FOR_LARGE_STATE,
      math.min(ROWS_FOR_LINES, ANIMATED_VALUES // #problem.initial)
    )
  elseif format and problem.domain and #problem.domain.axes == 1 then
    return ROWS_FOR_HISTORY
  elseif format and #problem.observables > 0 then
    return default_rows(problem, "gif", kind)
  end
  return #problem.initial > LARGE_STATE and ROWS_FOR_LARGE_STATE or ROWS
end

--- Ends with a Failure where the run would be in vain.
---@param problem Problem
---@param controls Controls
---@param format PlotFormat?
---@param kind "lines"|"maps"
local function check(problem, controls, format, kind)
  runner.check_controls(problem, controls)
  if format == "gif" and kind == "lines" then
    failure.raise(nil, "%s has no field to animate; plot its states as .svg or .png", problem.name)
  elseif format then
    gnuplot.check()
  end
end

--- What `print` is to show. Frames take the place of the CSV, and so does the picture of a field
--- on a terminal, which its rows would flood.
---@param wishes RunWishes
---@param kind "lines"|"maps"
---@return boolean csv
---@return boolean progress
local function choose_shown(wishes, kind)
  local is_terminal = shell.execute("test -t 1").ok
  local would_flood = is_terminal and wishes.format and kind == "maps"
  local prints_csv = not (wishes.frames or wishes.format == "gif" or would_flood)
  return prints_csv, not (prints_csv and is_terminal) and progress.can_show()
end

---@param work Runner
---@param saved string the file of frames
---@param format PlotFormat
---@param times number[]
---@param viewing Viewing
---@return string bytes
local function draw(work, saved, format, times, viewing)
  local problem = work.problem
  local status <close> = progress.new()
  status:show("%s: drawing", problem.name)
  return work:read_solution(saved, function(value_at)
    if format == "gif" then
      return gnuplot.animate(solution.animation(problem, times, value_at, viewing.picked))
    end
    return gnuplot.draw(solution.figure(problem, times, value_at, viewing), format)
  end)
end

--- A short run of a small system is over long before an optimiser would be. So it is tried in
--- silence on a quick build, which serves if it ends within some steps. Steps decide, and not the
--- clock, so that a command always gives the same digits.
---@param work Runner
---@param controls Controls
---@return Integrator
---@return string program
---@return boolean is_unoptimised
local function build(work, controls)
  local problem = work.problem
  local dimension, span = #problem.initial, math.abs(problem.time[2] - problem.time[1])
  local most_steps = QUICK_WORK // dimension
  local fixed_steps = (controls.step or 0) > 0 and span / controls.step or 0
  local may_be_short = problem.equations
    and problem.inner.exact
    and dimension <= QUICK_STATES
    and math.max(#work.times, fixed_steps) <= most_steps
  if may_be_short and not compiler.has_own_flags() then
    work:optimise(compiler.QUICK)
    local integrator = programs.integrator(work, problem)
    local program, brief = programs.link(integrator, "print"), tablex.copy(controls)
    brief.max_steps = math.min(controls.max_steps or most_steps, most_steps)
    local trial = work:run(program, runner.words(brief, "-", ""))
    local foresees_more = header.status_name(problem, trial.status) == "ERROR_UNRESOLVED"
    if trial.steps + trial.rejected_steps < most_steps and not foresees_more then
      return integrator, program, true
    end
  end
  work:optimise(runner.optimisation_for(problem))
  local integrator = programs.integrator(work, problem)
  return integrator, programs.link(integrator, "print"), false
end

--- The rows before a failure are printed or saved too.
---@param problem Problem one that passes runner.check
---@param controls Controls
---@param wishes RunWishes
---@return RunResult
function run.print(problem, controls, wishes)
  local format = wishes.format
  local picked = wishes.names and selection.named(problem, wishes.names)
  local kind = solution.kind(problem, picked)
  check(problem, controls, format, kind)
  local prints_csv, shows_progress = choose_shown(wishes, kind)
  local times = wishes.times and wishes.times.values
    or runner.even_times(problem, wishes.rows or default_rows(problem, format, kind))
  local starts_later = times[1] ~= problem.time[1]
  local work <close> =
    runner.new(problem, tablex.insertvalues({ starts_later and problem.time[1] or nil }, times))
  local columns = selection.prepare(work, picked)
  work.folder:write("heading", csv.line(tablex.insertvalues({ "t" }, columns)))
  local integrator, program, is_unoptimised = build(work, controls)
  local stiff = wishes.load_stiff
    and not is_unoptimised
    and stiffness.replacement(
      work,
      program,
      controls,
      wishes.load_stiff,
      QUICK_WORK // #problem.initial
    )
  if stiff then
    io.stderr:write(("note: N is stiff, so the run changes to %s.\n"):format(stiff.method.name))
    return tablex.update(run.print(stiff, controls, wishes), { problem = stiff })
  end
  local shown = (prints_csv and "csv," or ",") .. (shows_progress and "progress" or "")
  shown = shown .. (problem.equations and ",culprit" or "") .. (starts_later and ",later" or "")
  local saved = frames.prepare(work, wishes, { #times })
  local outcome = work:run(program, runner.words(controls, saved, shown))
  if outcome.failure and wishes.frames and outcome.frames > 0 then
    local note = "%s holds the first %d of %d frames, up to t = %.15g\n"
    io.stderr:write(note:format(wishes.frames, outcome.frames, #times, times[outcome.frames]))
  end
  work:expect_success(outcome, "the integration", controls)
  if outcome.stopped == 1 then
    io.stderr:write(("%s: an event stopped the run at t = %.15g\n"):format(problem.name, outcome.t))
    times = tablex.sub(times, 1, math.max(math.tointeger(outcome.frames), 1))
    times[#times] = outcome.t
  end
  local spacing = wishes.times and wishes.times.spacing
  local picture = format
    and draw(
      work,
      saved,
      format,
      times,
      { all = selection.all(problem), picked = picked, spacing = spacing }
    )
  return {
    outcome = outcome,
    kernels = integrator.kernels,
    picture = picture,
    is_unoptimised = is_unoptimised,
  }
end

return run

--- Integrates a problem once: prints the solution as CSV, and draws or saves it if asked.
local csv = require("merkgen.tools.run.csv")
local failure = require("merkgen.failure")
local frames = require("merkgen.tools.run.frames")
local gnuplot = require("merkgen.tools.plot.gnuplot")
local programs = require("merkgen.tools.run.programs")
local progress = require("merkgen.tools.progress")
local runner = require("merkgen.tools.run.runner")
local shell = require("merkgen.tools.shell")
local solution = require("merkgen.tools.plot.solution")

local run = {}

---@class RunResult
---@field outcome Outcome
---@field kernels string[]
---@field picture string? the bytes of the plot

--- Up to this dimension a run is mostly compiling. Past it, loops need -O3 to be vectorised.
local SMALL_STATE = 100

---@class RunWishes
---@field rows integer?
---@field format PlotFormat? of the picture, if one is wanted
---@field frames string? the .npy file to write

--- Rows, unless the user says: pictures need more to be smooth, and a large state makes long ones.
local ROWS, ROWS_FOR_LINES, ROWS_FOR_HISTORY = 101, 1001, 401
local ROWS_FOR_LARGE_STATE, LARGE_STATE = 11, 10000

--- An animation has fewer frames if they would hold more values than this.
local ANIMATED_VALUES = 60000000

---@param problem Problem
---@param format PlotFormat?
---@return integer
local function default_rows(problem, format)
  if format == "gif" then
    return math.max(ROWS_FOR_LARGE_STATE, math.min(ROWS, ANIMATED_VALUES // #problem.initial))
  elseif format and solution.kind(problem) == "lines" then
    return ROWS_FOR_LINES
  elseif format and problem.domain and #problem.domain.axes == 1 then
    return ROWS_FOR_HISTORY
  end
  return #problem.initial > LARGE_STATE and ROWS_FOR_LARGE_STATE or ROWS
end

--- Ends with a Failure where the run would be in vain.
---@param problem Problem
---@param controls Controls
---@param format PlotFormat?
local function check(problem, controls, format)
  runner.check_controls(problem, controls)
  if format == "gif" and solution.kind(problem) == "lines" then
    failure.raise(nil, "%s has no field to animate; plot its states as .svg or .png", problem.name)
  elseif format then
    gnuplot.check()
  end
end

--- What `print` is to show. Frames take the place of the CSV, and so does the picture of a field
--- on a terminal, which its rows would flood.
---@param problem Problem
---@param wishes RunWishes
---@return boolean csv
---@return boolean progress
local function choose_shown(problem, wishes)
  local is_terminal = shell.execute("test -t 1").ok
  local would_flood = is_terminal and wishes.format and solution.kind(problem) == "maps"
  local prints_csv = not (wishes.frames or wishes.format == "gif" or would_flood)
  return prints_csv, not (prints_csv and is_terminal) and progress.can_show()
end

---@param work Runner
---@param saved string the file of frames
---@param format PlotFormat
---@return string bytes
local function draw(work, saved, format)
  local problem, times = work.problem, work.times
  local status <close> = progress.new()
  status:show("%s: drawing", problem.name)
  return work:read_solution(saved, function(value_at)
    if format == "gif" then
      return gnuplot.animate(solution.animation(problem, times, value_at))
    end
    local names = solution.kind(problem) == "lines"
      and frames.column_names(problem, #problem.initial)
    return gnuplot.draw(solution.figure(problem, times, names or {}, value_at), format)
  end)
end

--- The rows before a failure are printed or saved too.
---@param problem Problem one that passes runner.check
---@param controls Controls
---@param wishes RunWishes
---@return RunResult
function run.print(problem, controls, wishes)
  local format, dimension = wishes.format, #problem.initial
  check(problem, controls, format)
  local prints_csv, shows_progress = choose_shown(problem, wishes)
  local times = runner.even_times(problem, wishes.rows or default_rows(problem, format))
  local work <close> = runner.new(problem, times, dimension > SMALL_STATE and "-O3" or "-O2")
  local integrator = programs.integrator(work, problem)
  if prints_csv then
    work.folder:write("heading", "t," .. csv.line(frames.column_names(problem, dimension)))
  end
  local shown = (prints_csv and "csv," or ",") .. (shows_progress and "progress" or "")
  local saved = frames.prepare(work, wishes, { #times })
  local outcome = work:run(programs.link(integrator, "print"), runner.words(controls, saved, shown))
  if outcome.failure and wishes.frames and outcome.frames > 0 then
    local note = "%s holds the first %d of %d frames, up to t = %.15g\n"
    io.stderr:write(note:format(wishes.frames, outcome.frames, #times, times[outcome.frames]))
  end
  work:expect_success(outcome, "the integration", controls)
  local picture = format and draw(work, saved, format)
  return { outcome = outcome, kernels = integrator.kernels, picture = picture }
end

return run

--- Integrates a problem for each member of a grid of parameters: prints the end states as CSV, and
--- draws or saves them if asked.
local code = require("merkgen.emit.code")
local csv = require("merkgen.tools.run.csv")
local end_states = require("merkgen.tools.plot.end_states")
local entry = require("merkgen.problem.entry")
local failure = require("merkgen.failure")
local frames = require("merkgen.tools.run.frames")
local gnuplot = require("merkgen.tools.plot.gnuplot")
local programs = require("merkgen.tools.run.programs")
local progress = require("merkgen.tools.progress")
local remedies = require("merkgen.tools.run.remedies")
local runner = require("merkgen.tools.run.runner")
local selection = require("merkgen.tools.run.selection")
local shell = require("merkgen.tools.shell")
local sources = require("merkgen.tools.run.sources")
local tablex = require("pl.tablex")

local sweep = {}

---@class SweepAxis
---@field name string
---@field parameter integer its place among the problem's parameters
---@field from number
---@field to number
---@field count integer
---@field is_logarithmic boolean

---@class SweepResult: RunResult
---@field members integer
---@field is_batch boolean whether integrate_many served them
---@field failure string? how many failed, and why the first did

---@param axes SweepAxis[]
---@return string
local function axes_in_c(axes)
  local out = code.new()
  out:line("static const axis axes[] = {")
  for _, axis in ipairs(axes) do
    out:line(
      "{.parameter = %d, .from = %s, .to = %s, .count = %d, .is_logarithmic = %d},",
      axis.parameter - 1,
      entry.literal(axis.from),
      entry.literal(axis.to),
      axis.count,
      axis.is_logarithmic and 1 or 0
    )
  end
  out:line("};")
  return out:text()
end

local COPY_INITIAL = "memcpy(out, work->initial, work->dimension * sizeof(scalar));"

--- A problem that cannot be a batch is swept by a loop over its solver.
---@param work Runner
---@return Integrator
local function build(work)
  local problem = work.problem
  if problem.batch and not failure.catch(sources.of, problem) then
    problem.batch = false
  end
  return programs.integrator(work, problem)
end

---@param axes SweepAxis[]
---@param columns string[]
---@return string
local function heading(axes, columns)
  local names = {}
  for i, axis in ipairs(axes) do
    names[i] = axis.name
  end
  names[#names + 1] = "status"
  return csv.line(tablex.insertvalues(names, columns))
end

---@param problem Problem
---@param axes SweepAxis[]
---@param controls Controls
---@param result SweepResult
---@return string
local function describe_failures(problem, axes, controls, result)
  local outcome, values = result.outcome, {}
  for i, axis in ipairs(axes) do
    values[i] = ("%s = %.15g"):format(axis.name, outcome["value" .. i])
  end
  local remedy = remedies.for_failure(problem, controls, outcome)
  return ("%d of %d members failed. The first has %s, and got status %d at t = %.15g: %s%s"):format(
    outcome.failed,
    result.members,
    table.concat(values, ", "),
    outcome.status,
    outcome.t,
    outcome.failure,
    remedy and "\n" .. remedy or ""
  )
end

--- Members that fail are part of the result, and raise nothing.
---@param problem Problem one that passes runner.check
---@param axes SweepAxis[] the slowest first
---@param controls Controls
---@param wishes RunWishes
---@return SweepResult
function sweep.print(problem, axes, controls, wishes)
  local format, counts, members = wishes.format, {}, 1
  for i, axis in ipairs(axes) do
    counts[i], members = axis.count, members * axis.count
  end
  runner.check_controls(problem, controls)
  local picked = wishes.names and selection.named(problem, wishes.names)
  local drawn = selection.components(problem, picked)
  if format then
    end_states.check(problem, #drawn, axes, format)
    gnuplot.check()
  end
  local is_terminal = shell.execute("test -t 1").ok
  local prints_csv = not (wishes.frames or is_terminal and format)
  local shows_progress = not (prints_csv and is_terminal) and progress.can_show()

  local work <close> = runner.new(problem, problem.time, "-O3")
  local integrator = build(work)
  local columns = selection.prepare(work, picked)
  work.folder:write("heading", heading(axes, columns))
  local sections =
    { axes = axes_in_c(axes), initial = programs.initial_in_c(problem) or COPY_INITIAL }
  local shown = (prints_csv and "csv," or ",") .. (shows_progress and "progress" or "")
  local saved = frames.prepare(work, wishes, counts)
  local words = runner.words(controls, saved, shown)
  local outcome = work:run(programs.link(integrator, "sweep", sections), words)
  local result = { outcome = outcome, kernels = integrator.kernels, members = members }
  result.is_batch = integrator.flags.WITH_BATCH
  if outcome.failed == 0 then
    work:expect_success(outcome, "the sweep", controls)
  else
    result.failure = describe_failures(problem, axes, controls, result)
  end
  if format and outcome.failed < members then
    result.picture = work:read_solution(saved, function(value_at)
      local names = picked and columns or frames.column_names(problem, #drawn)
      local figure = end_states.figure(problem, axes, names, function(member, k)
        local re, im = value_at(member, drawn[k])
        local first = value_at(member, 1) -- a member that failed is blank in its observables too
        return first == first and re or first, im
      end, outcome.failed)
      return gnuplot.draw(figure, format)
    end)
  end
  return result
end

return sweep

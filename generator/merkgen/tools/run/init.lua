--- Integrates a problem once: prints the solution as CSV, and draws it if asked.
local csv = require("merkgen.tools.run.csv")
local failure = require("merkgen.failure")
local gnuplot = require("merkgen.tools.plot.gnuplot")
local runner = require("merkgen.tools.run.runner")
local programs = require("merkgen.tools.run.programs")
local solution = require("merkgen.tools.plot.solution")

local run = {}

---@class RunResult
---@field outcome Outcome
---@field kernel string
---@field picture string? the bytes of the plot

--- Up to this dimension a run is mostly compiling. Past it, loops need -O3 to be vectorised.
local SMALL_STATE = 100

--- Rows, unless the user says: lines need more to be smooth, and a large state makes long ones.
local ROWS, ROWS_FOR_LINES, ROWS_FOR_LARGE_STATE, LARGE_STATE = 101, 1001, 11, 10000

---@param problem Problem
---@param is_plotted boolean
---@return integer
local function default_rows(problem, is_plotted)
  if is_plotted and solution.kind(problem) == "lines" then
    return ROWS_FOR_LINES
  end
  return #problem.initial > LARGE_STATE and ROWS_FOR_LARGE_STATE or ROWS
end

--- The name of each column after t. A complex component has two.
---@param problem Problem
---@return string[]
local function column_names(problem)
  local names, suffixes = {}, problem.scalar == "complex" and { "_re", "_im" } or { "" }
  for i = 1, #problem.initial do
    for _, suffix in ipairs(suffixes) do
      names[#names + 1] = (problem.states and problem.states[i] or "u" .. i - 1) .. suffix
    end
  end
  return names
end

--- The rows before a failure are printed too.
---@param problem Problem one that passes runner.check
---@param controls Controls
---@param rows integer?
---@param format PlotFormat? of the picture, if one is wanted
---@return RunResult
function run.print(problem, controls, rows, format)
  if (controls.step or 0) == 0 and not problem.method.embedded_order then
    local template = "%s has no embedding to estimate its error, so it needs a step: add --step H"
    failure.raise(nil, template, problem.method.name)
  elseif format then
    gnuplot.check()
  end
  local times = runner.even_times(problem, rows or default_rows(problem, format ~= nil))
  local work <close> = runner.new(problem, times, #problem.initial > SMALL_STATE and "-O3" or "-O2")
  local integrator = programs.integrator(work, problem)
  local names = column_names(problem)
  work.folder:write("heading", "t," .. csv.line(names))
  local words = runner.words(controls, format and "rows" or "-")
  local outcome = work:run(programs.link(integrator, "print"), words)
  work:expect_success(outcome, "the integration", controls)
  local figure = format
    and work:read_solution("rows", function(value_at)
      return solution.figure(problem, times, names, value_at)
    end)
  return {
    outcome = outcome,
    kernel = integrator.kernel,
    picture = figure and gnuplot.draw(figure, format),
  }
end

return run

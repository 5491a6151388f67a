--- `merkgen run PROBLEM`: the solution as CSV, the statistics on standard error, and a plot.
local arguments = require("merkgen.commands.run_arguments")
local display = require("merkgen.tools.run.display")
local exact_solves = require("merkgen.tools.exact_solves")
local failure = require("merkgen.failure")
local merkgen = require("merkgen")
local output_arguments = require("merkgen.commands.output_arguments")
local path = require("pl.path")
local remedies = require("merkgen.tools.run.remedies")
local run = require("merkgen.tools.run")
local scheme = require("merkgen.problem.scheme")
local sweep = require("merkgen.tools.run.sweep")
local sweep_arguments = require("merkgen.commands.sweep_arguments")

---@param file string
---@return { path: string, format: PlotFormat }?, string? mistake
local function plot_file(file)
  local format = file:lower():match("%.(svg)$")
    or file:lower():match("%.(png)$")
    or file:lower():match("%.(gif)$")
  if not format then
    return nil, ("--plot takes a file that ends in .svg, .png or .gif, not '%s'"):format(file)
  end
  return { path = file, format = format }
end

---@param file string
---@return string?, string? mistake
local function frames_file(file)
  if not file:lower():find("%.npy$") then
    return nil, ("--frames takes a file that ends in .npy, not '%s'"):format(file)
  end
  return file
end

---@param parser table
local function configure(parser)
  arguments.configure(parser)
  arguments.configure_controls(parser)
  local help = "Print K rows, both ends among them."
  parser:mutex(
    arguments.whole(parser, "--outputs", "K", help, 2, output_arguments.MOST_ROWS),
    output_arguments.configure(parser)
  )
  parser
    :option("--plot", "Also draw the solution, as SVG, PNG or an animated GIF.")
    :argname("FILE")
    :convert(plot_file)
  parser
    :option("--frames", "Save the rows as a NumPy array, in place of the CSV.")
    :argname("FILE")
    :convert(frames_file)
  sweep_arguments.configure(parser)
end

---@param parsed table
---@return Problem problem for one run at a time, with exact solves if they are open and quicker
local function load_single(parsed)
  local problem = arguments.load(parsed, { batch = false })
  return (parsed.substeps or 0) == 0 and exact_solves.if_quicker(problem) or problem
end

--- A problem that cannot be a batch is swept all the same, one member at a time.
---@param parsed table
---@param wishes RunWishes
---@return Problem
---@return SweepResult
local function run_sweep(parsed, wishes)
  local problem = failure.catch(arguments.load, parsed, { batch = true }) or load_single(parsed)
  local result = sweep.print(problem, sweep_arguments.read(problem, parsed), parsed, wishes)
  return problem, result
end

---@param parsed table
---@param wishes RunWishes
---@return Problem
---@return RunResult
local function run_once(parsed, wishes)
  local problem = load_single(parsed)
  function wishes.load_stiff()
    return arguments.load(parsed, { batch = false, method = scheme.STIFF_METHOD })
  end
  local result = run.print(problem, parsed, wishes)
  return result.problem or problem, result
end

---@param parsed table
local function run_problem(parsed)
  local plot = parsed.plot
  local wishes = {
    rows = parsed.outputs,
    format = plot and plot.format,
    frames = parsed.frames,
    times = parsed.times,
    names = parsed.print,
  }
  local problem, result = (#parsed.sweep > 0 and run_sweep or run_once)(parsed, wishes)
  local outcome, members = result.outcome, result.members
  local kernels = table.concat(result.kernels, " or ")
  local manner = result.is_batch and "in a batch" or "one at a time"
  io.stderr:write(
    ("%s: %s, %s kernel\n"):format(problem.name, display.scheme(problem), kernels),
    members and ("%d members %s, "):format(members, manner) or "",
    ("%d steps, %d rejected, "):format(outcome.steps, outcome.rejected_steps),
    ("%d slow evals, %d fast evals, "):format(outcome.slow_evals, outcome.fast_evals),
    display.duration(outcome.seconds) .. (result.is_unoptimised and " unoptimised\n" or "\n")
  )
  local note = not result.failure and remedies.for_success(problem, parsed, outcome, members or 1)
  if note then
    io.stderr:write(note, "\n")
  end
  if result.picture then
    local folder, name = path.splitpath(path.abspath(plot.path))
    merkgen.write({ { name = name, text = result.picture } }, folder)
  end
  if result.failure then
    failure.raise({ file = problem.path }, "%s", result.failure)
  end
end

---@type Command
return {
  summary = "Compile and integrate a problem, and print it as CSV.",
  configure = configure,
  run = run_problem,
}

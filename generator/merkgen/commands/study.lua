--- `merkgen study PROBLEM`: convergence, efficiency and the best m, as tables, CSV and plots.
local arguments = require("merkgen.commands.run_arguments")
local entry = require("merkgen.problem.entry")
local exact_solves = require("merkgen.tools.exact_solves")
local figures = require("merkgen.tools.study.figures")
local gnuplot = require("merkgen.tools.plot.gnuplot")
local limits = require("merkgen.limits")
local merkgen = require("merkgen")
local output = require("merkgen.output")
local report = require("merkgen.tools.study.report")
local study = require("merkgen.tools.study")
local tablex = require("pl.tablex")
local utils = require("pl.utils")

--- These join the problem's own method, unless the user chooses.
local RIVALS = { "merk3", "merk4", "merk5", "krogstad4", "merk5s", "merk6s" }
local MERB_RIVALS = { "merb4", "merb5", "merb6s" }

local MOST_LEVELS = 30

---@param parser table
local function configure(parser)
  arguments.configure(parser)
  parser
    :option("--methods", "The methods to compare; by default its own and six shipped ones.")
    :argname("A,B,...")
  arguments.positive(parser, "--accuracy", "E", "The error to recommend a run for; 1e-6.")
  arguments.positive(parser, "--step", "H", "The largest step; a twentieth of the time.")
  arguments.whole(parser, "--levels", "K", "How many values of H, by halving.", 2, MOST_LEVELS)
  parser:mutex(
    arguments.whole(parser, "--substeps", "M", "Fix m; do not search.", 1, limits.substeps),
    arguments.positive(parser, "--micro-step", "h", "Fix h = H / m; do not search.")
  )
  arguments.positive(parser, "--time-limit", "S", "Refine no run that took over S seconds; 5.")
  parser:option("-o --output", "The folder for CSV and plots; NAME-study."):argname("DIR")
  parser:option("--plots", "Their format.", "svg"):choices({ "svg", "png", "none" })
end

--- The problem with each method. The file's tableaux were chosen for its own method, so another
--- gets its default pair; but --inner, or "exact", holds for all.
---@param parsed table
---@return Problem[]
---@return boolean is_open whether neither the file nor the flags say how to solve fast problems
local function load_problems(parsed)
  local own = arguments.load(parsed, { substeps = false })
  local names = parsed.methods and utils.split(parsed.methods, "%s*,%s*")
    or parsed.method and {}
    or own.linearisation and MERB_RIVALS
    or RIVALS
  local problems = { (#names == 0 or parsed.method or not parsed.methods) and own or nil }
  for _, name in ipairs(names) do
    local is_own = name == own.method.name or name == own.method.path
    local overrides = { method = name, substeps = false }
    if not parsed.inner and own.inner.final then
      overrides.inner = false
    end
    local problem = is_own and own or arguments.load(parsed, overrides)
    problems[tablex.find(problems, problem) or #problems + 1] = problem
  end
  return problems, own.inner.is_default and not (parsed.substeps or parsed.micro_step)
end

--- Adds each problem with exact solves too. Where those are far quicker they come first, and so
--- give the reference; micro steps would take most of the time, so only chosen methods keep them.
---@param problems Problem[]
---@param are_chosen boolean whether the user named the methods
---@return Problem[]
local function with_exact_solves(problems, are_chosen)
  local exact = {}
  for _, problem in ipairs(problems) do
    exact[#exact + 1] = exact_solves.alternative(problem)
  end
  if exact_solves.gain(problems[1]) >= exact_solves.DECISIVE then
    return tablex.insertvalues(exact, are_chosen and problems or { problems[1] })
  end
  return tablex.insertvalues(problems, exact)
end

--- The words that `merkgen run` needs in order to solve the same problem.
---@param parsed table
---@return string[]
local function shared_words(parsed)
  local words = parsed.kernel and { "--kernel", parsed.kernel } or {}
  for _, setting in ipairs(parsed.set) do
    tablex.insertvalues(words, { "--set", setting.name .. "=" .. entry.literal(setting.value) })
  end
  for _, time in ipairs(parsed.stop) do
    words[#words + 1] = "--stop=" .. entry.literal(time)
  end
  words[#words + 1] = parsed.points and "--points=" .. table.concat(parsed.points, ",")
  words[#words + 1] = parsed.seed and "--seed=" .. parsed.seed
  words[#words + 1] = parsed.initial and "--initial=" .. parsed.initial
  words[#words + 1] = parsed.time and ("--time=%.17g:%.17g"):format(table.unpack(parsed.time))
  return words
end

---@param result Study
---@param format PlotFormat|"none"
---@return { name: string, text: string }[]
local function files_of(result, format)
  local files = {
    { name = "runs.csv", text = report.runs_csv(result.curves) },
    { name = "rates.csv", text = report.rates_csv(result.curves) },
  }
  for _, plot in ipairs(format ~= "none" and figures.of(result) or {}) do
    files[#files + 1] =
      { name = plot.name .. "." .. format, text = gnuplot.draw(plot.figure, format) }
  end
  return files
end

---@param parsed table
local function run(parsed)
  local problems, is_open = load_problems(parsed)
  problems = is_open and with_exact_solves(problems, parsed.methods ~= nil) or problems
  if parsed.plots ~= "none" then
    gnuplot.check()
  end
  local result = study.run(problems, parsed, parsed.time_limit)
  output.print(report.tables(result) .. "\n")
  local folder = parsed.output or result.problem.name .. "-study"
  merkgen.write(files_of(result, parsed.plots), folder)
  output.print(("The CSV files and plots are in %s.\n"):format(folder))
  output.print(report.recommendation(result, shared_words(parsed)))
end

---@type Command
return {
  summary = "Compare methods on a problem: convergence, efficiency and the best m.",
  configure = configure,
  run = run,
}

--- The arguments that run, study and bench share, and the problem that they describe.
local cache = require("merkgen.tools.cache")
local entry = require("merkgen.problem.entry")
local failure = require("merkgen.failure")
local runner = require("merkgen.tools.run.runner")
local frames = require("merkgen.tools.run.frames")
local limits = require("merkgen.limits")
local merkgen = require("merkgen")
local output_arguments = require("merkgen.commands.output_arguments")
local overrides = require("merkgen.commands.overrides")
local tablex = require("pl.tablex")

local arguments = {}

---@class SetProblem: Problem
---@field own_parameters Parameter[]? the file's, where --set has changed some

---@alias Converter fun(word: string): any, string? for argparse: the value, or else the mistake

---@param flag string
---@param wanted string
---@param accept fun(value: number): number|boolean|nil the value to keep
---@return Converter
local function number(flag, wanted, accept)
  return function(word)
    local value = tonumber(word)
    value = value and value - value == 0 and accept(value)
    return value or nil, not value and ("%s takes %s, not '%s'"):format(flag, wanted, word) or nil
  end
end

--- Adds an option whose value is a number above 0.
---@param parser table an argparse command
---@param flag string
---@param name string of the value, in the help
---@param help string
---@return table option
function arguments.positive(parser, flag, name, help)
  return parser
    :option(flag, help)
    :argname(name)
    :convert(number(flag, "a number above 0", function(x)
      return x > 0 and x + 0.0
    end))
end

--- Adds an option whose value is a whole number within bounds.
---@param parser table an argparse command
---@param flag string
---@param name string of the value, in the help
---@param help string
---@param least integer
---@param most integer
---@return table option
function arguments.whole(parser, flag, name, help, least, most)
  local wanted = ("a whole number from %d to %d"):format(least, most)
  return parser:option(flag, help):argname(name):convert(number(flag, wanted, function(x)
    return x >= least and x <= most and math.tointeger(x)
  end))
end

---@param word string
---@return Parameter?, string? mistake
local function setting(word)
  local name, value = word:match("^%s*([%w_]+)%s*=(.*)$")
  if not name or not tonumber(value) then
    return nil, ("--set takes NAME=NUMBER, such as eps=0.001, not '%s'"):format(word)
  end
  return { name = name, value = tonumber(value) + 0.0 }
end

---@param word string
---@return number[]?, string? mistake
local function time_span(word)
  local first, last = word:match("^([^:]+):([^:]+)$")
  first, last = tonumber(first or ""), tonumber(last or "")
  if not (first and last and first ~= last and math.abs(last - first) < math.huge) then
    return nil, ("--time takes START:END, such as 10:20, not '%s'"):format(word)
  end
  return { first + 0.0, last + 0.0 }
end

--- Adds the problem, and all that overrides its file.
---@param parser table an argparse command
function arguments.configure(parser)
  parser:argument("problem", "A problem file.")
  overrides.configure(parser)
  parser:flag("--no-cache", "Build anew, and keep nothing.")
  parser:option("--initial", "Start from the last row of a .npy or CSV file."):argname("FILE")
  parser:option("--time", "The times to start and end at."):argname("START:END"):convert(time_span)
  arguments.whole(parser, "--seed", "K", "The seed of noise() in initial.", 0, 1 << 53)
  parser
    :option("--set", "Set a parameter, as in eps=0.001. May be repeated.")
    :argname("NAME=VALUE")
    :convert(setting)
    :count("*")
  parser
    :option("--stop", "End a step at this time, as at a jump in N. May be repeated.")
    :argname("T")
    :convert(number("--stop", "a time", function(x)
      return x + 0.0
    end))
    :count("*")
end

--- Adds the solver's options, so that what argparse makes of them serves as Controls.
---@param parser table an argparse command
function arguments.configure_controls(parser)
  local function length(flag, name, help)
    parser:option(flag, help):argname(name):convert(number(flag, "a number, 0 or more", function(x)
      return x >= 0 and x + 0.0
    end))
  end
  length("--step", "H", "A fixed slow step; 0 adapts it.")
  local help = "Micro steps in a slow step; 0 chooses them."
  arguments.whole(parser, "--substeps", "M", help, 0, limits.substeps)
  length("--rtol", "R", "The relative tolerance of an adaptive step.")
  length("--atol", "A", "The absolute tolerance of an adaptive step.")
  length("--max-step", "H", "The longest adaptive step; 0 sets no limit.")
  arguments.whole(parser, "--max-steps", "K", "Give up after this many steps.", 1, 1 << 53)
end

--- The place of a parameter that a flag gives some values to.
---@param problem Problem
---@param flag string
---@param name string
---@param values number[]
---@return integer
function arguments.find_parameter(problem, flag, name, values)
  local names = tablex.imap(function(parameter)
    return parameter.name
  end, problem.parameters)
  local index = tablex.find(names, name)
  if not index then
    local hint = #names > 0 and failure.hint(name, names) or "; it has none"
    failure.raise(nil, "%s: %s has no parameter '%s'%s", flag, problem.name, name, hint)
  end
  for _, value in ipairs(values) do
    local objection = entry.objection(value, 0, problem.scalar)
    if objection then
      failure.raise(nil, "%s: the parameter '%s' %s", flag, name, objection)
    end
  end
  return index
end

--- The flags become the problem's own defaults. Its stops stay, since N still jumps there.
---@param problem Problem
---@param parsed table
local function guide_steps(problem, parsed)
  if parsed.max_step then
    problem.max_step = parsed.max_step > 0 and parsed.max_step or nil
  end
  for _, time in ipairs(parsed.stop) do
    problem.stops[tablex.find(problem.stops, time) or #problem.stops + 1] = time
  end
  table.sort(problem.stops)
end

--- Loads a problem that can be run, and prints its warnings.
---@param parsed table what argparse made of the arguments
---@param more Overrides? to lay over those of the arguments
---@param may_lack_start boolean? whether its start and its times may come later
---@return Problem
function arguments.load(parsed, more, may_lack_start)
  local replaced = tablex.update(overrides.read(parsed), more or {})
  replaced.time, replaced.seed = parsed.time, parsed.seed
  if parsed.substeps then
    replaced.substeps = false
  end
  local problem = merkgen.load(parsed.problem, replaced)
  if not parsed.no_cache then
    cache.open()
  end
  problem.own_parameters = parsed.set[1] and tablex.deepcopy(problem.parameters)
  for _, given in ipairs(parsed.set) do
    local index = arguments.find_parameter(problem, "--set", given.name, { given.value })
    problem.parameters[index].value = given.value
  end
  if parsed.initial then
    problem.initial_for = nil
    problem.initial = frames.last_in(problem, parsed.initial)
  elseif problem.initial_file then
    problem.initial = frames.last_in(problem, problem.initial_file, problem.at("initial"))
  elseif problem.initial_for and #parsed.set > 0 then
    problem.initial = problem.initial_for(problem.parameters)
  end
  if parsed.times then
    problem.time =
      output_arguments.span(problem.time and problem.time[1] or 0.0, parsed.times.values)
  end
  runner.check(problem, may_lack_start)
  guide_steps(problem, parsed)
  for _, warning in ipairs(problem.warnings) do
    io.stderr:write(warning, "\n")
  end
  return problem
end

return arguments

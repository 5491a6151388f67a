--- The option --sweep of `run`, and the axes of the grid that it describes.
local arguments = require("merkgen.commands.run_arguments")
local failure = require("merkgen.failure")

local sweep_arguments = {}

local MOST_MEMBERS = 1000000000

---@param word string
---@return SweepAxis?, string? mistake
local function axis_of(word)
  local name, from, to, count, rest = word:match("^%s*([%w_]+)%s*=([^:]*):([^:]*):([^:]*)(.*)$")
  from, to, count = tonumber(from or ""), tonumber(to or ""), tonumber(count or "")
  local wanted
  if not (from and to and count and (rest == "" or rest == ":log")) then
    wanted = "NAME=FROM:TO:COUNT, such as b=3:4:1000, or NAME=FROM:TO:COUNT:log"
  elseif not (count >= 1 and count <= MOST_MEMBERS and math.tointeger(count)) then
    wanted = ("a COUNT that is a whole number from 1 to %d"):format(MOST_MEMBERS)
  elseif rest == ":log" and not (from > 0 and to > 0) then
    wanted = "a FROM and a TO above 0 with :log"
  end
  if wanted then
    return nil, ("--sweep takes %s, not '%s'"):format(wanted, word)
  end
  return {
    name = name,
    from = from + 0.0,
    to = to + 0.0,
    count = math.tointeger(count),
    is_logarithmic = rest == ":log",
  }
end

---@param parser table an argparse command
function sweep_arguments.configure(parser)
  local help = "Print the end state for COUNT values of a parameter, as in b=3:4:1000; "
    .. "add :log for equal ratios. A second one makes a grid."
  parser:option("--sweep", help):argname("NAME=FROM:TO:COUNT"):convert(axis_of):count("*")
end

---@param problem Problem
---@param parsed table
---@return SweepAxis[]
function sweep_arguments.read(problem, parsed)
  if parsed.outputs or parsed.times then
    local flag = parsed.times and "--times" or "--outputs"
    failure.raise(nil, "--sweep gives only the end state of each member; leave %s out", flag)
  end
  local given_by, members = {}, 1.0
  for _, setting in ipairs(parsed.set) do
    given_by[setting.name] = "--set"
  end
  for _, axis in ipairs(parsed.sweep) do
    if given_by[axis.name] then
      local template = "--sweep: the parameter '%s' is also given by %s; leave one of them out"
      failure.raise(nil, template, axis.name, given_by[axis.name])
    end
    axis.parameter = arguments.find_parameter(problem, "--sweep", axis.name, { axis.from, axis.to })
    given_by[axis.name], members = "another --sweep", members * axis.count
  end
  if members > MOST_MEMBERS then
    failure.raise(nil, "--sweep: the grid has %.3g members; the most is %d", members, MOST_MEMBERS)
  end
  return parsed.sweep
end

return sweep_arguments

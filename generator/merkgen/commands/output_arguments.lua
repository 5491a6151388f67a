--- The options with which `run` chooses its rows and columns: --times and --print.
local failure = require("merkgen.failure")
local utils = require("pl.utils")

local output_arguments = { MOST_ROWS = 10000000 }

---@class GivenTimes
---@field values number[]
---@field spacing "even"|"logarithmic"|"list"|"logarithmic list"

--- Listed times that span this ratio are drawn on a logarithmic axis.
local WIDE_SPAN = 1000

---@param words string[]
---@return number[]? numbers if all are finite
local function numbers_in(words)
  local numbers = {}
  for i, word in ipairs(words) do
    local value = tonumber(word)
    if not value or value - value ~= 0 then
      return nil
    end
    numbers[i] = value + 0.0
  end
  return numbers[1] and numbers or nil
end

--- With one division, so that tenths and powers of ten come out as such.
---@param from number
---@param to number
---@param count integer
---@param is_logarithmic boolean
---@return number[]
local function spaced(from, to, count, is_logarithmic)
  local times = { from }
  local low = is_logarithmic and math.log(from, 10) or from
  local high = is_logarithmic and math.log(to, 10) or to
  for k = 1, count - 2 do
    local place = (low * (count - 1 - k) + high * k) / (count - 1)
    times[k + 1] = is_logarithmic and 10 ^ place or place
  end
  times[count] = to
  return times
end

---@param word string
---@return GivenTimes?, string? mistake
local function times_of(word)
  local bare, logs = word:gsub(":log$", "")
  local is_range = word:find(":") ~= nil
  local numbers = numbers_in(utils.split(bare, is_range and ":" or ",", true))
  local from, to, count = table.unpack(numbers or {}, 1, 3)
  local wanted
  if not numbers or is_range and #numbers ~= 3 then
    wanted = "a list such as 1,2,5, or FROM:TO:COUNT, or FROM:TO:COUNT:log"
  elseif not is_range then
    local is_wide = #numbers > 2 and from > 0 and numbers[#numbers] >= WIDE_SPAN * from
    return { values = numbers, spacing = is_wide and "logarithmic list" or "list" }
  elseif not (count >= 2 and count <= output_arguments.MOST_ROWS and math.tointeger(count)) then
    wanted = ("a COUNT that is a whole number from 2 to %d"):format(output_arguments.MOST_ROWS)
  elseif logs > 0 and not (from > 0 and to > 0) then
    wanted = "a FROM and a TO above 0 with :log"
  else
    local values = spaced(from, to, math.tointeger(count), logs > 0)
    return { values = values, spacing = logs > 0 and "logarithmic" or "even" }
  end
  return nil, ("--times takes %s, not '%s'"):format(wanted, word)
end

---@param word string
---@return string[]?, string? mistake
local function names_of(word)
  local names = utils.split(word:match("^%s*(.-)%s*$"), "%s*,%s*")
  return names[1] and names or nil, "--print takes names, such as u,v"
end

---@param parser table an argparse command
---@return table times the option, which excludes others
function output_arguments.configure(parser)
  parser
    :option("--print", "Print and plot only these states, fields or observables.")
    :argname("A,B,...")
    :convert(names_of)
  return parser
    :option("--times", "Print rows at just these times: 1,2,5 or FROM:TO:COUNT[:log].")
    :argname("TIMES")
    :convert(times_of)
end

--- The span of a run that ends with the last of some times.
---@param start number
---@param times number[]
---@return number[]
function output_arguments.span(start, times)
  local last, before = times[#times], start
  if last == start then
    failure.raise(nil, "--times must go beyond the start, t = %.15g", start)
  end
  for k, time in ipairs(times) do
    if (time - before) * (last - start) < 0 or k > 1 and time == before then
      local template = "--times must lead away from the start, t = %.15g, but %.15g follows %.15g"
      failure.raise(nil, template, start, time, before)
    end
    before = time
  end
  return { start, last }
end

return output_arguments

--- Runs commands. One that fails ends the benchmark.
local failure = require("merkgen.failure")

local shell = {}

---@param command string
---@return string
function shell.first_line(command)
  local pipe = assert(io.popen(command))
  local output = pipe:read("a")
  if not pipe:close() then
    failure.raise(nil, "this command failed: %s", command)
  end
  return (output:match("[^\n]*"))
end

--- The least wall time of some runs of a command, in seconds. Lua has no such clock of its own.
---@param command string
---@param repeats integer
---@return number
function shell.best_time(command, repeats)
  local timed = "start=$(date +%%s%%N) && %s >/dev/null && echo $(($(date +%%s%%N) - start))"
  local best = math.huge
  for _ = 1, repeats do
    best = math.min(best, tonumber(shell.first_line(timed:format(command))) / 1e9)
  end
  return best
end

return shell

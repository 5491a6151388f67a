--- Runs other programs through the POSIX shell.
local failure = require("merkgen.failure")
local utils = require("pl.utils")

local shell = {}

---@class Exit
---@field ok boolean
---@field missing boolean whether the shell found no such program to run
---@field signal integer? the one that ended it
---@field output string? standard output and error, if they were captured

local SIGINT = 2
local NOT_EXECUTABLE, NOT_FOUND = 126, 127

--- A word, or a list of words, as the shell must see it to leave it alone.
---@type fun(words: string|string[]): string
shell.quote = utils.quote_arg

---@param ok boolean?
---@param how "exit"|"signal"
---@param code integer
---@return Exit
local function exit_of(ok, how, code)
  local signal = how == "signal" and code or nil
  if signal == SIGINT then
    failure.raise(nil, "interrupted")
  end
  return {
    ok = ok == true,
    missing = not signal and (code == NOT_EXECUTABLE or code == NOT_FOUND),
    signal = signal,
  }
end

--- Starts a command, and captures all that it prints.
---@param command string
---@return fun(): Exit wait for its end
function shell.start(command)
  local pipe = assert(io.popen("exec 2>&1 </dev/null; " .. command))
  return function()
    local output = pipe:read("a")
    local exit = exit_of(pipe:close())
    exit.output = output:gsub("\n+$", "")
    return exit
  end
end

---@param command string
---@return Exit
function shell.capture(command)
  return shell.start(command)()
end

--- Runs a command that prints where merkgen does.
---@param command string
---@return Exit
function shell.execute(command)
  return exit_of(os.execute(command))
end

return shell

--- Runs a user's Lua file with a small library and within limits on time and memory, which a hook
--- checks. No hook can interrupt `..` or a `string` or `table` function, so a file that uses one is
--- first tried in a process of its own, which the system limits. As a file does the same on every
--- run, one that ends there ends here too.
local failure = require("merkgen.failure")
local library = require("merkgen.input.library")
local limits = require("merkgen.limits")
local text = require("merkgen.input.text")

local sandbox = {}

local CHUNK = "=file"
local INSTRUCTIONS_PER_CHECK = 10000
local NO_MEMORY = "not enough memory"

---@alias Limit "time"|"memory"

---@class ChunkResult
---@field ok boolean?
---@field value any what the file returned or raised
---@field limit Limit? the one that it passed
---@field line integer? where it stopped

--- The line that the user's file has reached, however deep in the library it is.
---@param thread thread
---@return integer?
local function current_line(thread)
  for level = 0, 20 do
    local frame = debug.getinfo(thread, level, "Sl")
    if frame and frame.source == CHUNK then
      return frame.currentline
    end
  end
  return nil
end

---@param source string
---@return ChunkResult
local function execute(source)
  local deadline, allowance = os.clock() + limits.run_seconds, limits.run_memory_bytes / 1024
  local most_kilobytes, stopped = collectgarbage("count") + allowance, nil
  local function check(raised)
    if collectgarbage("count") > most_kilobytes then
      collectgarbage()
      -- The margin keeps a file that lives near the limit from collecting at every check.
      raised = collectgarbage("count") > most_kilobytes - allowance / 20 and NO_MEMORY or raised
    end
    local limit = raised == NO_MEMORY and "memory" or os.clock() > deadline and "time"
    stopped = stopped or limit and { limit = limit }
    assert(not stopped)
  end
  local environment = library.new(check)
  local chunk, message = load(source, CHUNK, "t", environment)
  if not chunk then
    return { value = message }
  end
  local thread, metatable = coroutine.create(chunk), getmetatable("")
  local methods = metatable.__index
  debug.sethook(thread, check, "", INSTRUCTIONS_PER_CHECK)
  metatable.__index = environment.string
  local ok, value = coroutine.resume(thread)
  metatable.__index = methods
  local outcome = stopped
    or { ok = ok, value = value, limit = not ok and value == NO_MEMORY and "memory" }
  outcome.line = current_line(thread)
  return outcome
end

--- The trial's process: runs the file on standard input, and prints the limit that it passes.
---@param seconds number
---@param bytes integer
function sandbox.be_trial(seconds, bytes)
  limits.run_seconds, limits.run_memory_bytes = seconds, bytes
  local outcome = execute(io.read("a"))
  io.write(outcome.limit or "ended", " ", outcome.line or "")
end

---@param word string
---@return string
local function quoted(word)
  return "'" .. string.gsub(word, "'", "'\\''") .. "'"
end

--- Where no second process can start, the hook is the only guard.
---@param source string
---@return ChunkResult? outcome if the file passed a limit
local function try_apart(source)
  local has_name, name = pcall(os.tmpname)
  local file = has_name and io.open(name, "wb")
  if not file then
    return nil
  end
  file:write(source)
  file:close()
  local lua = arg and arg[-1] and string.match(arg[-1], "^.*lua[%d.]*$") or "lua5.4"
  local program = "package.path, package.cpath = %q, %q require(%q).be_trial(%q, %q)"
  local seconds, bytes = limits.run_seconds, limits.run_memory_bytes
  program =
    string.format(program, package.path, package.cpath, "merkgen.input.sandbox", seconds, bytes)
  local command = "exec <%s 2>/dev/null; ulimit -t %d; ulimit -v %d; exec %s -e %s"
  local kilobytes = 2 * bytes // 1024 + 50000 -- with room for garbage, and for Lua itself
  command =
    string.format(command, quoted(name), seconds // 1 + 1, kilobytes, quoted(lua), quoted(program))
  local has_pipe, pipe = pcall(io.popen, command)
  local limit, line
  if has_pipe and pipe then
    limit, line = string.match(pipe:read("a"), "(%a+) (%d*)$")
    limit = select(2, pipe:close()) == "signal" and "time" or limit
  end
  os.remove(name)
  return limit and limit ~= "ended" and { limit = limit, line = tonumber(line or "1") } or nil
end

--- Lua's own words for its limits, and ours.
local LUA_LIMITS = {
  { "C stack overflow", "the nesting passes Lua's limit of 200 levels" },
  { "too many C levels", "the nesting passes Lua's limit of 200 levels" },
  { "stack overflow", "the calls pass Lua's limit on nesting; does a recursion never end?" },
}

---@param path string
---@param outcome ChunkResult
local function report(path, outcome)
  local location = { file = path, line = outcome.line or 1 }
  if outcome.limit == "time" then
    local template = "the file passed the time limit of %g seconds; does a loop never end?"
    failure.raise(location, template, limits.run_seconds)
  elseif outcome.limit == "memory" then
    local megabytes = limits.run_memory_bytes // 1000000
    failure.raise(location, "the file passed the memory limit of %d MB", megabytes)
  end
  local message = type(outcome.value) == "string" and outcome.value or "the file raised an error"
  local own_line, cause = message:match("^file:(%d+): (.*)")
  cause = cause or message:gsub("^[^\n]-%.lua:%d+: ", "", 1)
  for _, limit in ipairs(LUA_LIMITS) do
    if cause:find(limit[1], 1, true) then
      cause = limit[2]
    end
  end
  if cause:find("near '<\\%d%d%d>'$") then
    cause = "a character that is not ASCII, such as a curly quote or a no-break space, "
      .. "stands outside strings and comments; retype it"
  end
  location.line = math.tointeger(tonumber(own_line)) or location.line
  failure.raise(location, "%s", text.excerpt(cause, 300))
end

---@param source string
---@param code string the source, masked by merkgen.input.outline
---@param path string for messages
---@return any value what the file returns
function sandbox.run(source, code, path)
  local needs_trial = false
  for _, sign in ipairs({ "..", ":", "string", "table" }) do
    needs_trial = needs_trial or code:find(sign, 1, true) ~= nil
  end
  local outcome = needs_trial and try_apart(source) or execute(source)
  if not outcome.ok then
    report(path, outcome)
  end
  return outcome.value
end

return sandbox

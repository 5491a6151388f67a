--- Runs a user's Lua file with a small library and within limits on time and memory. A hook
--- checks the limits every few instructions; whatever could do unbounded work within one
--- instruction (a library call, a chain of `..`) checks its size first.
local concatenation = require("merkgen.input.concatenation")
local failure = require("merkgen.failure")
local library = require("merkgen.input.library")
local limits = require("merkgen.limits")
local text = require("merkgen.input.text")

local sandbox = {}

local CHUNK = "=file"
local INSTRUCTIONS_PER_TICK = 100
local TICKS_PER_CLOCK = 16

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

---@class Guard
---@field exceeded string? the limit that the file has passed; after that it cannot go on
---@field stop fun(template: string, ...: any) ends the run for passing a limit
---@field check fun() stops if time or memory has run out
---@field tick fun() the same, but it seldom reads the clock, which is slow

---@return Guard
local function new_guard()
  local deadline = os.clock() + limits.run_seconds
  local allowance = limits.run_memory_bytes / 1024 -- collectgarbage counts kilobytes
  local most_kilobytes = collectgarbage("count") + allowance
  local guard, ticks = {}, 0
  function guard.stop(template, ...)
    guard.exceeded = guard.exceeded or string.format(template, ...)
    error(guard.exceeded, 0)
  end
  function guard.check()
    if collectgarbage("count") > most_kilobytes then
      collectgarbage()
      -- The margin keeps a file that lives near the limit from collecting at every check.
      if collectgarbage("count") > most_kilobytes - allowance / 20 then
        guard.stop("the file passed the memory limit of %d MB", limits.run_memory_bytes // 1000000)
      end
    end
    if os.clock() > deadline then
      local template = "the file passed the time limit of %g seconds; does a loop never end?"
      guard.stop(template, limits.run_seconds)
    end
  end
  function guard.tick()
    ticks = ticks + 1
    if ticks % TICKS_PER_CLOCK == 0 or collectgarbage("count") > most_kilobytes then
      guard.check()
    end
  end
  return guard
end

--- Lua's own words for its limits, and ours.
local LUA_LIMITS = {
  { "C stack overflow", "the nesting passes Lua's limit of 200 levels" },
  { "too many C levels", "the nesting passes Lua's limit of 200 levels" },
  { "stack overflow", "the calls pass Lua's limit on nesting; does a recursion never end?" },
  { "not enough memory", "the file passed the limit of this machine's memory" },
}

---@param path string
---@param raised any
---@param line integer? for an error that names none
local function report(path, raised, line)
  local message = type(raised) == "string" and raised or "the file raised an error"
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
  local location = { file = path, line = math.tointeger(tonumber(own_line)) or line or 1 }
  failure.raise(location, "%s", text.excerpt(cause, 300))
end

---@param source string
---@param code string the source, masked by merkgen.input.outline
---@param path string for messages
---@return any value what the file returns
function sandbox.run(source, code, path)
  local guard = new_guard()
  local environment, strings = library.new(guard)
  local chunk, message = load(concatenation.route(source, code), CHUNK, "t", environment)
  if not chunk then
    -- The message for the source as written, which never mentions the joint.
    report(path, select(2, load(source, CHUNK, "t", {})) or message)
  end

  local thread = coroutine.create(chunk --[[@as function]])
  debug.sethook(thread, guard.tick, "", INSTRUCTIONS_PER_TICK)
  local string_metatable = getmetatable("")
  local methods = string_metatable.__index
  string_metatable.__index = strings
  local ok, result = coroutine.resume(thread, concatenation.joint(guard))
  string_metatable.__index = methods
  if not ok then
    report(path, guard.exceeded or result, current_line(thread))
  end
  return result
end

return sandbox

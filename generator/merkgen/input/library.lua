--- The globals of a user's file: math, string, table and the plain base functions, changed where
--- they could escape the limits or give another result on another run. There are no metatables,
--- so what a file returns is plain data and none of its code runs afterwards.
local limits = require("merkgen.limits")
local strings = require("merkgen.input.strings")
local tables = require("merkgen.input.tables")
local tablex = require("pl.tablex")

local library = {}

local UNCHANGED = {
  "assert",
  "error",
  "ipairs",
  "rawequal",
  "rawget",
  "rawlen",
  "rawset",
  "select",
  "tonumber",
  "type",
  "_VERSION",
}

--- `math`, with a random generator (SplitMix64) of its own that starts alike on every run.
---@return table
local function new_math()
  local safe, state = tablex.copy(math), 0
  function safe.randomseed(seed)
    state = string.unpack("<i8", string.pack("<d", seed or 0))
  end
  function safe.random(low, high)
    state = state + 0x9E3779B97F4A7C15
    local bits = (state ~ (state >> 30)) * 0xBF58476D1CE4E5B9
    bits = (bits ~ (bits >> 27)) * 0x94D049BB133111EB
    bits = bits ~ (bits >> 31)
    if not low then
      return (bits >> 11) * 2.0 ^ -53
    elseif not high then
      low, high = 1, low
    end
    if not (math.tointeger(low) and math.tointeger(high) and low <= high) then
      error("math.random needs a range of whole numbers that is not empty", 2)
    end
    return math.tointeger(low) + (bits >> 1) % math.tointeger(high - low + 1)
  end
  return safe
end

--- tostring, without the addresses that differ from run to run.
---@param value any
---@return string
local function to_text(value)
  local kind = type(value)
  return (kind == "table" or kind == "function") and kind or tostring(value)
end

--- pcall with an optional handler, which cannot swallow a limit. The handler runs afterwards,
--- since Lua would run it with the hook switched off.
---@param guard Guard
---@return fun(handler: function?, action: function, ...: any): boolean, ...
local function new_attempt(guard)
  local depth = 0
  local function finish(handler, ok, ...)
    depth = depth - 1
    if not ok then
      guard.check() -- the hook cannot run when the stack is full
    end
    if guard.exceeded then
      error(guard.exceeded, 0)
    elseif handler and not ok then
      return false, handler(...)
    end
    return ok, ...
  end
  return function(handler, ...)
    depth = depth + 1
    if depth > limits.pcall_depth then
      guard.stop("the nesting of pcall passed the limit of %d levels", limits.pcall_depth)
    end
    return finish(handler, pcall(...))
  end
end

--- Reading a global that was never set is a mistake, most often a string without its quotes.
---@param _ table
---@param name any
local function refuse_global(_, name)
  local advice = _G[name] == nil and 'is not defined; if it is meant as text, write "%s"'
    or "is not available here; a file reaches only math, string, table and plain base functions"
  error(string.format("'%s' " .. advice, name, name), 2)
end

---@param guard Guard
---@return table environment
---@return table methods of strings
function library.new(guard)
  local methods = strings.new(guard)
  local globals = {
    math = new_math(),
    next = tables.next,
    pairs = tables.pairs,
    string = methods,
    table = tables.new(guard),
    tostring = to_text,
  }
  for _, name in ipairs(UNCHANGED) do
    globals[name] = _G[name]
  end
  local attempt = new_attempt(guard)
  function globals.pcall(...)
    return attempt(nil, ...)
  end
  function globals.xpcall(action, handler, ...)
    return attempt(handler, action, ...)
  end
  local printed = 0
  function globals.print(...) -- to standard error, since standard output may be data
    local values = table.pack(...)
    for i = 1, math.max(values.n, 1) do
      local piece = (i <= values.n and to_text(values[i]) or "") .. (i < values.n and "\t" or "\n")
      printed = printed + #piece
      if printed > limits.printed_bytes then
        guard.stop("the file printed more than the limit of %d bytes", limits.printed_bytes)
      end
      io.stderr:write(piece)
    end
  end
  globals._G = globals
  return setmetatable(globals, { __index = refuse_global }), methods
end

return library

--- The globals of a user's file: math, string, table and the plain base functions, changed where
--- they would give another result on another run. There are no metatables, so what a file returns
--- is plain data and none of its code runs afterwards.
local limits = require("merkgen.limits")
local order = require("merkgen.input.order")

local library = {}

local BASE = "assert error ipairs rawequal rawget rawlen rawset select tonumber type _VERSION"
local STRING = "byte char find gmatch gsub len lower match rep reverse sub upper"
local TABLE = "concat insert move pack remove unpack"

---@param source table
---@param names string
---@param into table
---@return table into
local function take(source, names, into)
  for name in string.gmatch(names, "%S+") do
    into[name] = source[name]
  end
  return into
end

--- `math`, with a random generator (SplitMix64) of its own that starts alike on every run.
---@return table
local function new_math()
  local safe, state = {}, 0
  for name, value in pairs(math) do
    safe[name] = value
  end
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

---@param template string
---@param ... any
---@return string
local function format(template, ...)
  local values = table.pack(...)
  for i = 1, values.n do
    local kind = type(values[i])
    values[i] = (kind == "table" or kind == "function") and kind or values[i]
  end
  return string.format(template, table.unpack(values, 1, values.n))
end

--- Writes to standard error, since standard output may be data, and falls silent at the limit.
---@return fun(...: any)
local function new_print()
  local room = limits.printed_bytes
  return function(...)
    local values = table.pack(...)
    for i = 1, room > 0 and math.max(values.n, 1) or 0 do
      local piece = (i <= values.n and to_text(values[i]) or "") .. (i < values.n and "\t" or "\n")
      io.stderr:write(string.sub(piece, 1, math.max(room, 0)))
      room = room - #piece
    end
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

---@param check fun(raised: any) raises an error if the file has passed a limit
---@return table environment
function library.new(check)
  local globals = take(_G, BASE, {
    math = new_math(),
    next = order.new_next(),
    pairs = order.pairs,
    print = new_print(),
    string = take(string, STRING, { format = format }),
    table = take(table, TABLE, { sort = order.sort }),
    tostring = to_text,
  })
  -- No pcall swallows a limit. A handler runs afterwards: Lua would run it with the hook off.
  local function finish(handler, ok, ...)
    if not ok then
      check((...))
      if handler then
        return false, handler(...)
      end
    end
    return ok, ...
  end
  function globals.pcall(...)
    return finish(nil, pcall(...))
  end
  function globals.xpcall(action, handler, ...)
    return finish(handler, pcall(action, ...))
  end
  globals._G = globals
  return setmetatable(globals, { __index = refuse_global })
end

return library

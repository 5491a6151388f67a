--- The globals of a user's file: math, string, table and the plain base functions, changed where
--- they could escape the limits or give another result on another run. There are no metatables,
--- so what a file returns is plain data and none of its code runs afterwards.
local limits = require("merkgen.limits")
local strings = require("merkgen.input.strings")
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

---@param a any
---@param b any
---@return boolean
local function is_less(a, b)
  return a < b
end

--- table.sort, with ties left in order: Lua's own picks its pivots by the clock.
---@param list any[]
---@param before (fun(a: any, b: any): boolean)?
local function stable_sort(list, before)
  before = before or is_less
  local items, order = table.move(list, 1, #list, 1, {}), {}
  for i = 1, #items do
    order[i] = i
  end
  table.sort(order, function(i, j)
    if i < j then
      return not before(items[j], items[i])
    end
    return i > j and before(items[i], items[j])
  end)
  for i = 1, #order do
    list[i] = items[order[i]]
  end
end

---@param guard Guard
---@return table
local function new_table(guard)
  local function check_span(count)
    if count > limits.list_length then
      guard.stop("a list passed the limit of %d items", limits.list_length)
    elseif count > 10000 then
      guard.check()
    end
  end
  local safe = { pack = table.pack, unpack = table.unpack }
  function safe.insert(list, ...)
    check_span(select("#", ...) > 1 and #list or 0)
    return table.insert(list, ...)
  end
  function safe.remove(list, ...)
    check_span(select("#", ...) > 0 and #list or 0)
    return table.remove(list, ...)
  end
  function safe.move(list, first, last, ...)
    check_span(last + 1.0 - first)
    return table.move(list, first, last, ...)
  end
  function safe.sort(list, before)
    check_span(#list)
    stable_sort(list, before)
  end
  function safe.concat(list, separator, first, last)
    local bytes, between = 0, #tostring(separator or "")
    for i = first or 1, last or #list do
      bytes = bytes + #tostring(list[i]) + between
      strings.check_length(guard, bytes)
    end
    return table.concat(list, separator, first, last)
  end
  return safe
end

local KEY_RANK = { number = 1, string = 2, boolean = 3 }

---@param a any
---@param b any
---@return boolean
local function is_earlier_key(a, b)
  if type(a) ~= type(b) then
    return KEY_RANK[type(a)] < KEY_RANK[type(b)]
  end
  return type(a) == "boolean" and b and not a or type(a) ~= "boolean" and a < b
end

---@param key any
---@return any
local function ordered(key)
  if not KEY_RANK[type(key)] then
    error("a table with a " .. type(key) .. " as a key has no fixed order to go through", 0)
  end
  return key
end

--- `pairs`, with numbers in order and then strings in order.
---@param map table
---@return fun(): any, any
local function ordered_pairs(map)
  if type(map) ~= "table" then
    error("bad argument #1 to 'pairs' (table expected, got " .. type(map) .. ")", 2)
  end
  local keys, is_sorted, place = {}, true, 0
  for key in next, map do
    keys[#keys + 1] = ordered(key)
    is_sorted = is_sorted and (#keys == 1 or is_earlier_key(keys[#keys - 1], key))
  end
  if not is_sorted then
    table.sort(keys, is_earlier_key)
  end
  return function()
    repeat
      place = place + 1
    until place > #keys or map[keys[place]] ~= nil
    return keys[place], map[keys[place]]
  end
end

--- `next`, in the same order.
---@param map table
---@param previous any
---@return any key
---@return any value
local function ordered_next(map, previous)
  local least
  for key in next, map do
    local is_later = previous == nil or is_earlier_key(previous, ordered(key))
    if is_later and (least == nil or is_earlier_key(ordered(key), least)) then
      least = ordered(key)
    end
  end
  return least, map[least]
end

--- tostring, without the addresses that differ from run to run.
---@param value any
---@return string
local function to_text(value)
  local kind = type(value)
  return (kind == "table" or kind == "function") and kind or tostring(value)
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
    next = ordered_next,
    pairs = ordered_pairs,
    string = methods,
    table = new_table(guard),
    tostring = to_text,
  }
  for _, name in ipairs(UNCHANGED) do
    globals[name] = _G[name]
  end
  local function unless_exceeded(handler, ok, ...)
    if guard.exceeded then
      error(guard.exceeded, 0)
    elseif handler and not ok then
      return false, handler(...)
    end
    return ok, ...
  end
  function globals.pcall(...)
    return unless_exceeded(nil, pcall(...))
  end
  function globals.xpcall(action, handler, ...)
    return unless_exceeded(handler, pcall(action, ...))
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

--- The `table` library, `pairs` and `next` of a user's file. Each bounds the work that it leaves to
--- C, where no hook can interrupt it, and gives the same order on every run.
local limits = require("merkgen.limits")
local strings = require("merkgen.input.strings")

local tables = {}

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
function tables.new(guard)
  local function check_span(count)
    if count > limits.list_length then
      guard.stop("a list passed the limit of %d items", limits.list_length)
    elseif count > 10000 then
      guard.check()
    end
  end
  local safe = { pack = table.pack, unpack = table.unpack }
  function safe.insert(list, ...)
    if select("#", ...) > 1 then
      check_span(#list)
    end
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
function tables.pairs(map)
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
function tables.next(map, previous)
  local least
  for key in next, map do
    local is_later = previous == nil or is_earlier_key(previous, ordered(key))
    if is_later and (least == nil or is_earlier_key(ordered(key), least)) then
      least = ordered(key)
    end
  end
  return least, map[least]
end

return tables

--- `pairs`, `next` and `table.sort` for a user's file. Lua's own go by addresses and by the clock;
--- these give the same order on every run: numbers rising, then strings, then false and true.
local order = {}

local RANK = { number = 1, string = 2, boolean = 3 }
local COMPARES = { number = true, string = true }

--- How many keys `next(t)` looks at, over a whole run, to start from the least one.
local MOST_SCANNED = 3000000

---@param a any
---@param b any
---@return boolean
local function is_earlier(a, b)
  local kind, other = type(a), type(b)
  if not (RANK[kind] and RANK[other]) then
    local culprit = RANK[kind] and other or kind
    error("a table with a " .. culprit .. " as a key has no fixed order to go through", 0)
  elseif kind ~= other then
    return RANK[kind] < RANK[other]
  end
  return kind == "boolean" and b and not a or kind ~= "boolean" and a < b
end

---@alias Walk { keys: any[], places: table<any, integer>, first: integer }

---@param map table
---@param walk Walk? whose keys from its `first` on are left out
---@param extra any one to add
---@return any[]
local function sorted_keys(map, walk, extra)
  local keys, is_sorted = { extra }, true
  for key in next, map do
    if not (walk and (walk.places[key] or 0) >= walk.first) and key ~= extra then
      is_sorted = is_sorted and (#keys == 0 or is_earlier(keys[#keys], key))
      keys[#keys + 1] = key
    end
  end
  if not is_sorted then
    table.sort(keys, is_earlier)
  end
  return keys
end

---@param map table
---@return fun(): any, any
function order.pairs(map)
  if type(map) ~= "table" then
    error("bad argument #1 to 'pairs' (table expected, got " .. type(map) .. ")", 2)
  end
  local keys, place = sorted_keys(map), 0
  return function()
    repeat
      place = place + 1
    until place > #keys or map[keys[place]] ~= nil
    return keys[place], map[keys[place]]
  end
end

---@param walk Walk gains the keys that it lacks
---@param map table
---@param extra any a key that the table may have lost
---@return Walk
local function extend(walk, map, extra)
  for _, key in ipairs(sorted_keys(map, walk, extra)) do
    table.insert(walk.keys, key)
    walk.places[key] = #walk.keys
  end
  return walk
end

--- A `next` that sorts a table's keys once for each walk; keys added since then come last. A file
--- that asks very often for the first key of a large table gets it from the last walk.
---@return fun(map: table, previous: any): any, any
function order.new_next()
  local walks, scanned = setmetatable({}, { __mode = "k" }), 0
  return function(map, previous)
    if previous == nil and scanned < MOST_SCANNED then
      local least = next(map)
      local kind = type(least)
      for key in next, map, least do
        scanned = scanned + 1
        local is_later = type(key) == kind and COMPARES[kind] and key > least
        if not is_later and is_earlier(key, least) then
          least, kind = key, type(key)
        end
      end
      walks[map] = nil
      return least, map[least]
    end
    local walk = walks[map]
    if not walk or previous ~= nil and not walk.places[previous] then
      walk = extend({ keys = {}, places = {}, first = 1 }, map, previous)
      walks[map] = walk
    end
    local keys, place = walk.keys, walk.places[previous] or walk.first - 1
    repeat
      if place == #keys then
        extend(walk, map)
      end
      place = place + 1
    until place > #keys or map[keys[place]] ~= nil
    walk.first = previous == nil and place or walk.first
    return keys[place], map[keys[place]]
  end
end

--- Leaves ties in their order.
---@param list any[]
---@param before (fun(a: any, b: any): boolean)?
function order.sort(list, before)
  before = before or function(a, b)
    return a < b
  end
  local items, places = table.move(list, 1, #list, 1, {}), {}
  for i = 1, #items do
    places[i] = i
  end
  table.sort(places, function(i, j)
    if i < j then
      return not before(items[j], items[i])
    end
    return i > j and before(items[i], items[j])
  end)
  for i = 1, #places do
    list[i] = items[places[i]]
  end
end

return order

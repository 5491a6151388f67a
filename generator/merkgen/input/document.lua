--- A problem, method or tableau file: the table that it returns, and the line on which each part
--- of that table is written, so that every later check can point at its cause.
local failure = require("merkgen.failure")
local limits = require("merkgen.limits")
local outline = require("merkgen.input.outline")
local sandbox = require("merkgen.input.sandbox")
local text = require("merkgen.input.text")

local document = {}

---@alias Keys (string|integer)[] a path into the returned table, such as { "groups", 2 }

---@class Document
---@field path string
---@field value table what the file returned
---@field replaced table<string, true> the top-level keys that the caller has set
---@field private source string
---@field private code string the source without its comments and strings
local Document = {}
Document.__index = Document

--- A path one key longer.
---@param keys Keys
---@param key string|integer
---@return Keys
function document.extend(keys, key)
  local longer = table.move(keys, 1, #keys, 1, {})
  longer[#longer + 1] = key
  return longer
end

--- A path as a user would write it, such as `L.blocks[2].size`.
---@param keys Keys
---@return string
function document.label(keys)
  local parts = {}
  for i, key in ipairs(keys) do
    parts[i] = type(key) == "string" and (i > 1 and "." or "") .. text.excerpt(key)
      or ("[%s]"):format(key)
  end
  return table.concat(parts)
end

--- A value as a message shows it.
---@param value any
---@return string
function document.describe(value)
  if type(value) == "string" then
    return ('"%s"'):format(text.excerpt(value))
  elseif type(value) == "table" or type(value) == "function" then
    return "a " .. type(value)
  end
  value = math.type(value) and math.tointeger(value) or value
  return value ~= value and "NaN" or value == nil and "missing" or tostring(value)
end

--- The value at a path, or nil.
---@param keys Keys
---@return any
function Document:get(keys)
  local value = self.value
  for _, key in ipairs(keys) do
    if type(value) ~= "table" then
      return nil
    end
    value = value[key]
  end
  return value
end

--- The line of a key or list item; for a computed table, that of the nearest key around it.
---@param keys Keys
---@return Location
function Document:at(keys)
  local spot = outline.find(self.source, self.code, keys)
  return { file = self.path, line = spot and text.line_at(self.source, spot.key) or 1 }
end

--- The line that holds the first line of the string at a path.
---@param keys Keys
---@return Location
function Document:text_at(keys)
  local spot, is_exact = outline.find(self.source, self.code, keys)
  local quote = is_exact and spot and self.code:match('^[%w_.(%s]*()"', spot.value)
  if not quote then
    return self:at(keys)
  end
  local first = self.source:match("^%[=*%[\n()", quote) or quote -- Lua drops that newline
  return { file = self.path, line = text.line_at(self.source, first) }
end

--- Whether a string stands in the file as it is, so that its lines are lines of the file.
---@param value string
---@return boolean
function Document:spells_out(value)
  return self.source:find(value, 1, true) ~= nil
end

--- Stops with a Failure at a key.
---@param keys Keys
---@param template string for string.format
---@param ... any
function Document:fail(keys, template, ...)
  failure.raise(not self.replaced[keys[1]] and self:at(keys) or nil, template, ...)
end

--- Sets a top-level key from outside. A mistake in it is then not blamed on the file.
---@param key string
---@param value any
function Document:replace(key, value)
  self.value[key], self.replaced[key] = value, true
end

--- Stops with a Failure that says what the value at a path must be, and what it is.
---@param keys Keys
---@param wanted string such as "a list of numbers"
function Document:expected(keys, wanted)
  local found = document.describe(self:get(keys))
  self:fail(keys, "%s must be %s, but it is %s", document.label(keys), wanted, found)
end

--- The first of a table's keys that fail a test, in an order that is the same on every run.
---@param value table
---@param is_allowed fun(key: any): boolean
---@return any
local function first_stray_key(value, is_allowed)
  local stray, least
  for key in pairs(value) do
    local name = not is_allowed(key) and document.describe(key)
    if name and (not least or name < least) then
      stray, least = key, name
    end
  end
  return stray
end

--- Checks that the value at a path is a table with no other keys than these.
---@param keys Keys
---@param allowed string[]
---@return table
function Document:check_keys(keys, allowed)
  local value, is_allowed = self:get(keys), {}
  if type(value) ~= "table" then
    self:expected(keys, "a table with keys among " .. table.concat(allowed, ", "))
  end
  for _, name in ipairs(allowed) do
    is_allowed[name] = true
  end
  local stray = first_stray_key(value, function(key)
    return is_allowed[key]
  end)
  local place = #keys > 0 and " in " .. document.label(keys) or ""
  if type(stray) == "string" then
    local name = text.excerpt(stray)
    local hint = failure.hint(name, allowed)
    self:fail(document.extend(keys, stray), "unknown key '%s'%s%s", name, place, hint)
  elseif stray ~= nil then
    local template = "an item%s has no name; write it as KEY = VALUE, with a key among %s"
    self:fail(document.extend(keys, stray), template, place, table.concat(allowed, ", "))
  end
  return value
end

--- Checks that the value at a path is a list: items 1 to n, with no gap and no other key.
---@param keys Keys
---@param wanted string what it should be, such as "a list of numbers"
---@return any[]
function Document:check_list(keys, wanted)
  local value = self:get(keys)
  if type(value) ~= "table" then
    self:expected(keys, wanted)
  end
  local length, count = 0, 0
  while value[length + 1] ~= nil do
    length = length + 1
  end
  for _ in pairs(value) do
    count = count + 1
  end
  if count > length then
    local stray = first_stray_key(value, function(key)
      return math.type(key) == "integer" and key >= 1 and key <= length
    end)
    local cause = "it has the key " .. document.describe(stray)
    if stray == 0 or value[0] ~= nil then
      cause = "it has an item 0, and lists count from 1"
    elseif math.type(stray) == "integer" and stray > 0 then
      cause = ("item %d is missing"):format(length + 1)
    end
    self:fail(keys, "%s must be %s, but %s", document.label(keys), wanted, cause)
  end
  return value
end

---@param path string
---@param named_at Location? where the path was given, in case it cannot be read
---@param given string? its text, if that is not to be read from the path
---@return Document
function document.load(path, named_at, given)
  local source = (given or text.read(path, limits.lua_file_bytes, named_at)):gsub("^#[^\n]*", "")
  local self = setmetatable(
    { path = path, source = source, code = outline.mask(source), replaced = {} },
    Document
  )
  self.value = sandbox.run(source, self.code, path)
  if type(self.value) ~= "table" then
    local found = self.value == nil and "nothing" or document.describe(self.value)
    self:fail({}, "the file returns %s; it must end with return { ... }", found)
  end
  return self
end

return document

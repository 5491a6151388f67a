--- Writes JSON. An empty table is a list.
local entry = require("merkgen.problem.entry")

local json = {}

---@param text string
---@return string
local function quoted(text)
  local escaped = text:gsub('[\0-\31"\\]', function(character)
    return ("\\u%04x"):format(character:byte())
  end)
  return '"' .. escaped .. '"'
end

---@param value string|number|boolean|table with finite numbers
---@return string
function json.encode(value)
  if type(value) == "string" then
    return quoted(value)
  elseif type(value) ~= "table" then
    return math.type(value) == "float" and entry.literal(value) or tostring(value)
  end
  local items = {}
  if value[1] ~= nil or next(value) == nil then
    for i, item in ipairs(value) do
      items[i] = json.encode(item)
    end
    return "[" .. table.concat(items, ", ") .. "]"
  end
  for key, item in pairs(value) do
    items[#items + 1] = quoted(key) .. ": " .. json.encode(item)
  end
  table.sort(items)
  return "{" .. table.concat(items, ", ") .. "}"
end

return json

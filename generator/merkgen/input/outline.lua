--- Finds where a key of the returned table is written in a Lua file. Lua keeps no such record,
--- so this reads the source: it follows table constructors, variables that name them and
--- assignments such as `p.N = ...`, and stops at the last key that it can see.
local outline = {}

--- The end of the comment or string that starts at a position, if one does.
---@param source string
---@param first integer
---@return integer? last
local function end_of_text(source, first)
  local level = source:match("^%[(=*)%[", first) or source:match("^%-%-%[(=*)%[", first)
  if level then
    return select(2, source:find("]" .. level .. "]", first, true)) or #source
  elseif source:find("^%-%-", first) then
    return (source:find("\n", first, true) or #source + 1) - 1
  end
  local quote = source:match("^['\"]", first)
  if not quote then
    return nil
  end
  local stop = source:find("[\\" .. quote .. "]", first + 1)
  while stop and source:sub(stop, stop) == "\\" do
    stop = source:find("[\\" .. quote .. "]", stop + 2)
  end
  return stop or #source
end

--- The source with spaces for its comments and quotes for its strings, byte for byte, so that
--- plain patterns can search the code.
---@param source string
---@return string
function outline.mask(source)
  local pieces, copied = {}, 0
  local first = source:find("[-['\"]")
  while first do
    local last = end_of_text(source, first)
    if last then
      local filler = source:sub(first, first) == "-" and " " or '"'
      pieces[#pieces + 1] = source:sub(copied + 1, first - 1) .. filler:rep(last - first + 1)
      copied = last
    end
    first = source:find("[-['\"]", (last or first) + 1)
  end
  return table.concat(pieces) .. source:sub(copied + 1)
end

local MOST_ALIASES = 4
local BALANCED = { ["{"] = "^%b{}", ["("] = "^%b()", ["["] = "^%b[]" }
local BLOCK_CHANGE = { ["function"] = 1, ["if"] = 1, ["do"] = 1, ["end"] = -1 }

--- The position of the separator or closing brace that ends a constructor's field.
---@param code string masked
---@param position integer
---@return integer
local function end_of_field(code, position)
  local depth = 0
  while true do
    local first, _, character = code:find("([%a_,;{}([])", position)
    if not first then
      return #code + 1
    elseif BALANCED[character] then
      position = (select(2, code:find(BALANCED[character], first)) or #code) + 1
    elseif character:find("[%a_]") then
      local word = code:match("^[%w_]+", first)
      depth, position = depth + (BLOCK_CHANGE[word] or 0), first + #word
    elseif depth <= 0 then
      return first
    else
      position = first + 1
    end
  end
end

--- Reads `[1]` or `["name"]`.
---@param source string
---@param first integer
---@param last integer
---@return string|number|nil
local function bracketed_key(source, first, last)
  local inside = source:sub(first + 1, last - 1)
  return tonumber(inside) or select(2, inside:match("^%s*(['\"])(.*)%1%s*$"))
end

---@class Spot
---@field key integer where the key, or the list item, starts
---@field value integer where its value starts

---@param source string
---@param code string
---@param brace integer where the constructor opens
---@param wanted string|integer
---@return Spot?
local function find_field(source, code, brace, wanted)
  local count, separator, found = 0, brace, nil
  repeat
    local first = code:find("%S", separator + 1)
    if not first or code:sub(first, first) == "}" then
      break
    end
    local key, value = code:match("^([%a_][%w_]*)%s*=%f[^=]%s*()", first)
    if not key then
      local after
      after, value = code:match("^%b[]()%s*=%s*()", first)
      key = after and bracketed_key(source, first, after - 1)
    end
    if not value then
      count = count + 1
      key, value = count, first
    end
    if key == wanted then
      found = { key = first, value = value } -- of a repeated key, Lua keeps the last
    end
    separator = end_of_field(code, value)
  until not code:find("^[,;]", separator) or (found and count == wanted)
  return found
end

--- The last statement that assigns to a name.
---@param statements string the code, with its constructors blanked
---@param name string a pattern
---@return Spot?
local function find_assignment(statements, name)
  local found
  for key, value in statements:gmatch("%f[%w_.]()" .. name .. "%s*=%f[^=]%s*()") do
    found = { key = key, value = value }
  end
  return found
end

--- Moves a spot's value from a variable to what the variable was given.
---@param code string
---@param statements string
---@param spot Spot
---@return string[] names the variables passed through
local function follow_variables(code, statements, spot)
  local names = {}
  for _ = 1, MOST_ALIASES do
    local name, after = code:match("^([%a_][%w_]*)%s*()", spot.value)
    local is_whole = name and not code:find('^[-+*/^.:({["]', after)
    local assignment = is_whole and find_assignment(statements:sub(1, spot.value), name)
    if not assignment or assignment.value >= spot.value then
      break
    end
    names[#names + 1], spot.value = name, assignment.value
  end
  return names
end

--- Where the longest visible part of a key path is written.
---@param source string
---@param code string the source, masked
---@param keys (string|integer)[]
---@return Spot? spot nil if the file has no `return`
---@return boolean is_exact whether the whole path was found
function outline.find(source, code, keys)
  local statements = code:gsub("%b{}", function(constructor)
    return "{" .. (" "):rep(#constructor - 1)
  end)
  statements = statements:gsub("<const>", "       ")
  local key, value = statements:match("^.*%f[%w_]()return%f[^%w_][%s(]*()")
  if not key then
    return nil, false
  end
  local spot = { key = key, value = value }
  local names = follow_variables(code, statements, spot)
  if #names > 0 then
    spot.key = spot.value
  end
  for _, wanted in ipairs(keys) do
    local inner = code:find("^{", spot.value) and find_field(source, code, spot.value, wanted)
    local index = math.type(wanted) == "integer" and ("%%[%d%%]"):format(math.abs(wanted))
      or type(wanted) == "string" and wanted:find("^[%a_][%w_]*$") and "%." .. wanted
    local members = {}
    for i, name in ipairs(index and names or {}) do
      members[i] = name .. index
      inner = find_assignment(statements, members[i]) or inner
    end
    if not inner then
      return spot, false
    end
    spot, names = inner, follow_variables(code, statements, inner)
    table.move(members, 1, #members, #names + 1, names)
  end
  return spot, true
end

return outline

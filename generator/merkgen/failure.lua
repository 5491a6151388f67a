--- Mistakes in what the user gave us, as opposed to faults in merkgen. They travel as error
--- values, so that the command can print them without a traceback.
local failure = {}

---@class Location
---@field file string
---@field line integer?

---@class Failure
---@field location Location?
---@field message string
local Failure = {}

--- `file:line: message`, or as much of it as is known.
---@param location Location?
---@param message string
---@return string
function failure.format(location, message)
  if not location then
    return "merkgen: " .. message
  end
  local line = location.line and ":" .. location.line or ""
  return location.file .. line .. ": " .. message
end

function Failure:__tostring()
  return failure.format(self.location, self.message)
end

--- Stops with a Failure.
---@param location Location?
---@param template string for string.format; users' text goes in the arguments
---@param ... any
function failure.raise(location, template, ...)
  error(setmetatable({ location = location, message = template:format(...) }, Failure))
end

---@param value any
---@return boolean
function failure.is(value)
  return getmetatable(value) == Failure
end

--- Calls `action`, and returns its result or nil and the Failure. Other errors pass through.
---@generic T
---@param action fun(...): T
---@param ... any
---@return T?, Failure?
function failure.catch(action, ...)
  local ok, result = xpcall(action, function(raised)
    return failure.is(raised) and raised or debug.traceback(tostring(raised), 2)
  end, ...)
  if ok then
    return result
  elseif failure.is(result) then
    return nil, result
  end
  error(result, 0)
end

--- The edit distance, with a swap of neighbours as one edit.
---@param a string
---@param b string
---@return integer
local function distance(a, b)
  local rows = {}
  for i = 0, #a do
    local row = { [0] = i }
    rows[i] = row
    for j = 1, #b do
      if i == 0 then
        row[j] = j
      else
        local change = a:byte(i) == b:byte(j) and 0 or 1
        row[j] = math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + change)
        if i > 1 and j > 1 and a:byte(i) == b:byte(j - 1) and a:byte(i - 1) == b:byte(j) then
          row[j] = math.min(row[j], rows[i - 2][j - 2] + 1)
        end
      end
    end
  end
  return rows[#a][#b]
end

--- The end of a message about an unknown word: its near match, or else the choices.
---@param word string
---@param choices string[]
---@return string
function failure.hint(word, choices)
  local nearest, least = nil, math.max(1, #word // 3) + 1
  for _, choice in ipairs(choices) do
    if math.abs(#choice - #word) < least then
      local edits = distance(word:lower(), choice:lower())
      if edits < least then
        nearest, least = choice, edits
      end
    end
  end
  if nearest then
    return ("; did you mean '%s'?"):format(nearest)
  end
  return #choices > 0 and "; the choices are " .. table.concat(choices, ", ") or ""
end

return failure

--- The `string` library of a user's file. No hook can interrupt a C function, so each one that
--- could run long or build a huge string first bounds its work. While a file runs, methods on
--- strings lead here; this module therefore calls the real functions through `string`.
local limits = require("merkgen.limits")

local strings = {}

local UNCHANGED = { "byte", "char", "len", "sub" }
local LINEAR = { "lower", "reverse", "upper" }

--- The most characters that string.format gives for one number.
local NUMBER_WIDTH = 420

--- The end of the single-character class, such as `%d` or `[^,]`, that starts at a position.
---@param pattern string
---@param first integer
---@return integer
local function end_of_class(pattern, first)
  local last = string.match(pattern, "^%[%^?()", first)
  if not last then
    return string.find(pattern, "^%%", first) and first + 1 or first
  end
  repeat
    last = last + (string.find(pattern, "^%%", last) and 2 or 1)
  until last > #pattern or string.find(pattern, "^%]", last)
  return last
end

---@param subject string
---@param class string
---@return integer
local function longest_run(subject, class)
  local longest = 0
  local one = #class == 1 and class ~= "." and string.gsub(class, "%p", "%%%0") or class
  for first, after in string.gmatch(subject, "()" .. one .. "+()") do
    longest = math.max(longest, after - first)
  end
  return longest
end

--- A bound on the steps of a search: at each start, each repeated class may try every length.
---@param subject string
---@param pattern string
---@param run fun(subject: string, class: string): integer a bound on a class's run
---@return number
local function search_steps(subject, pattern, run)
  local steps, first = #pattern + 1.0, 1
  while first <= #pattern and steps <= limits.pattern_steps do
    local last = end_of_class(pattern, first)
    local class = string.sub(pattern, first, last)
    if class == "%b" or string.find(class, "^%%%d") then
      steps, last = steps * (#subject + 1), last + (class == "%b" and 2 or 0)
    elseif class == "(" or class == ")" then
      last = first
    elseif string.find(pattern, "^[*+-]", last + 1) then
      steps, last = steps * (run(subject, class) + 1), last + 1
    elseif string.find(pattern, "^%?", last + 1) then
      steps, last = steps * 2, last + 1
    end
    first = last + 1
  end
  return steps
end

---@param guard Guard
---@param subject any
---@param pattern any
---@param is_anchored boolean? whether a leading `^` ties the search to one start
local function check_search(guard, subject, pattern, is_anchored)
  subject, pattern = tostring(subject), tostring(pattern)
  local starts = is_anchored and string.find(pattern, "^%^") and 1 or #subject + 1
  local rough = starts * search_steps(subject, pattern, string.len)
  if rough > 10000 then
    guard.check()
  end
  if
    rough > limits.pattern_steps
    and starts * search_steps(subject, pattern, longest_run) > limits.pattern_steps
  then
    guard.stop("a string search could pass the limit of %d steps", limits.pattern_steps)
  end
end

---@param guard Guard
---@param bytes number
function strings.check_length(guard, bytes)
  if bytes > limits.string_bytes then
    guard.stop("a string passed the memory limit of %d MB", limits.string_bytes // 1000000)
  end
end

--- A replacement for gsub that counts what it adds.
---@param guard Guard
---@param replacement table|function
---@return function
local function counted(guard, replacement)
  local bytes = 0
  return function(...)
    local piece
    if type(replacement) == "table" then
      piece = replacement[...]
    else
      piece = replacement(...)
    end
    bytes = bytes + #tostring(piece)
    strings.check_length(guard, bytes)
    return piece
  end
end

---@param guard Guard
---@return table<string, function>
function strings.new(guard)
  local safe = {}
  for _, name in ipairs(UNCHANGED) do
    safe[name] = string[name]
  end
  for _, name in ipairs(LINEAR) do
    safe[name] = function(subject)
      guard.check()
      return string[name](subject)
    end
  end
  function safe.find(subject, pattern, first, is_plain)
    local literal = is_plain and string.gsub(tostring(pattern), "%p", "x")
    check_search(guard, subject, literal or pattern, true)
    return string.find(subject, pattern, first, is_plain)
  end
  function safe.match(subject, pattern, first)
    check_search(guard, subject, pattern, true)
    return string.match(subject, pattern, first)
  end
  function safe.gmatch(subject, pattern, first)
    check_search(guard, subject, pattern)
    return string.gmatch(subject, pattern, first)
  end
  function safe.gsub(subject, pattern, replacement, most)
    check_search(guard, subject, pattern, true)
    if type(replacement) == "string" then
      local matches = select(2, string.gsub(subject, pattern, "", most))
      local captures = select(2, string.gsub(replacement, "%%%d", ""))
      strings.check_length(guard, matches * #replacement + (captures + 1) * #tostring(subject))
    elseif type(replacement) == "table" or type(replacement) == "function" then
      replacement = counted(guard, replacement)
    end
    return string.gsub(subject, pattern, replacement, most)
  end
  function safe.rep(piece, count, separator)
    local each = #tostring(piece) + #tostring(separator or "")
    strings.check_length(guard, math.max(each, 1.0) * (tonumber(count) or 0))
    return string.rep(piece, count, separator)
  end
  function safe.format(template, ...)
    local values, bytes = table.pack(...), #tostring(template)
    for i = 1, values.n do
      local kind = type(values[i])
      if kind == "table" or kind == "function" then
        values[i] = kind -- its address would differ from run to run
      end
      bytes = bytes + (kind == "string" and #values[i] or NUMBER_WIDTH)
    end
    strings.check_length(guard, bytes)
    return string.format(template, table.unpack(values, 1, values.n))
  end
  return safe
end

return strings

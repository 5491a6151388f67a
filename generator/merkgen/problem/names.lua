--- Decides which names of problems and parameters are safe in C and C++.
local limits = require("merkgen.limits")
local reserved = require("merkgen.problem.reserved")

local names = {}

---@param name string
---@return string? objection
local function check_identifier(name)
  if not name:find("^[A-Za-z_][A-Za-z0-9_]*$") then
    return "is not a C identifier; use ASCII letters, digits and _, and start with a letter"
  elseif #name > limits.name_length then
    return ("is longer than the limit of %d characters"):format(limits.name_length)
  elseif name:find("^_") or name:find("__") then
    return "is reserved by C and C++; start with a letter, and use no double underscore"
  end
  return nil
end

local sorted_words = {}

--- A reservation's plain words as a set, and its patterns as a list. A large model has many names.
---@param reservation Reservation
---@return table<string|integer, true|string>
local function words_of(reservation)
  if not sorted_words[reservation] then
    local words = {}
    for word in reservation.words:gmatch("%S+") do
      local is_plain = word:find("^[%w_]+$")
      words[is_plain and word or #words + 1] = is_plain and true or "^" .. word .. "$"
    end
    sorted_words[reservation] = words
  end
  return sorted_words[reservation]
end

---@param name string
---@param reservations Reservation[]
---@return string? objection
local function check_reserved(name, reservations)
  for _, reservation in ipairs(reservations) do
    local words = words_of(reservation)
    local is_reserved = words[name]
    for _, pattern in ipairs(words) do
      is_reserved = is_reserved or name:find(pattern)
    end
    if is_reserved then
      return ("is %s; choose another name"):format(reservation.reason)
    end
  end
  return nil
end

---@param name string
---@return string? objection why a problem cannot have this name
function names.check_problem(name)
  return check_identifier(name) or check_reserved(name:lower(), reserved.for_problems)
end

---@param name string
---@param problem_name string
---@param is_apart boolean? whether no function body of the user's sees it
---@return string? objection why a parameter, or another variable, cannot have this name
function names.check_parameter(name, problem_name, is_apart)
  local prefix = name:sub(1, #problem_name + 1)
  if prefix == problem_name .. "_" or prefix == problem_name:upper() .. "_" then
    return ("starts with %s, as the generated names do; choose another name"):format(prefix)
  end
  return check_identifier(name)
    or check_reserved(name, reserved.for_parameters)
    or check_reserved(name, is_apart and {} or reserved.in_bodies)
end

--- C code with its comments, strings and character constants blanked.
---@param code string
---@return string
local function without_text(code)
  local pieces, position = {}, 1
  while true do
    local first, _, opener = code:find("([\"'/])", position)
    if not first then
      return table.concat(pieces) .. code:sub(position)
    end
    local last = first
    if code:find("^/%*", first) then
      last = select(2, code:find("*/", first + 2, true)) or #code
    elseif code:find("^//", first) then
      last = code:find("\n", first, true) or #code
    elseif opener ~= "/" then
      repeat
        last = code:find("[\\\n" .. opener .. "]", last + 1) or #code
        local is_escape = code:sub(last, last) == "\\"
        last = is_escape and last + 1 or last
      until not is_escape
    end
    local skipped = last > first and " " or opener
    pieces[#pieces + 1], position = code:sub(position, first - 1) .. skipped, last + 1
  end
end

--- The set of functions that C code calls.
---@param code string
---@return table<string, true>
function names.called(code)
  local is_called = {}
  local plain = without_text(code):gsub("%->", ".")
  for name in plain:gmatch("%f[%w_.]([%w_]+)%s*%(") do
    is_called[name] = true
  end
  return is_called
end

--- The set of words in C code, outside its comments and strings.
---@param code string
---@return table<string, true>
function names.words(code)
  local is_there = {}
  for word in without_text(code):gmatch("[%w_]+") do
    is_there[word] = true
  end
  return is_there
end

--- The names that C code defines outside its functions, and whether each is private to the file.
--- It sees plain declarations, and none that a macro makes.
---@param code string
---@return table<string, boolean>
function names.defined(code)
  local is_private = {}
  local plain = ("\n" .. without_text(code)):gsub("\\\n", ""):gsub("\n%s*#[^\n]*", "")
  plain = plain:gsub("__a%a+__%s*%b()", "") -- __attribute__ and __asm__
  plain = plain:gsub("%f[%w_]enum%f[^%w_]%s*([%w_]*)%s*(%b{})", function(tag, constants)
    return ("enum %s, %s; enum "):format(tag, constants:sub(2, -2))
  end)
  plain = plain:gsub("%b{}", "{}"):gsub("%(%s*%*%s*([%w_]+)%s*%)", " %1"):gsub("%b()", "()")
  plain = plain:gsub("%b[]", "[]"):gsub("=[^,;]*", "="):gsub("%)%s*{}", "){};")
  for statement in plain:gmatch("[^;]*;") do
    local words = " " .. statement:gsub("[^%w_]", " ")
    local private = words:find(" static ") or words:find(" typedef ") or words:find("^ +enum ")
    if private or statement:find("[={]") then
      for name in statement:gmatch("([%w_]+)%s*[({[=,;]") do
        if not check_identifier(name) and not check_reserved(name, reserved.for_parameters) then
          is_private[name] = private ~= nil
        end
      end
    end
  end
  return is_private
end

return names

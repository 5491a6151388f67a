--- Cuts the text of `equations` into statements: `u' = formula`, `name = formula` or
--- `f(a, b) = formula`. One ends at a `;` or at the next line with an `=`, and `#` starts
--- a comment.
local document = require("merkgen.input.document")
local failure = require("merkgen.failure")
local limits = require("merkgen.limits")
local notation = require("merkgen.equations.notation")
local text = require("merkgen.input.text")

local statements = {}

---@class Statement
---@field name string
---@field is_state boolean whether it gives a derivative in time
---@field arguments string[]? of a function
---@field is_constraint boolean? it is `0 = formula`; see equations.constraints
---@field left Written? of a mass operator, or of the equation that determines a field
---@field rates string[]? the states whose derivatives a mass operator holds; its own is the first
---@field line integer within the string
---@field location Location
---@field right Written
---@field names Written[] those that it uses
---@field fail fun(at: integer, template: string, ...: any) at a position in its right side

local NAME = "([%a_][%w_]*)"
--- u', du/dt, d/dt u and dt(u), once the spaces are gone.
local RATES = {
  NAME .. "'",
  "d" .. NAME .. "/dt",
  "d/dt" .. NAME,
  "d/dt%(" .. NAME .. "%)",
  "d_?t%(" .. NAME .. "%)",
}

--- The names in `f(a, b)`, if it is that.
---@param left string
---@param fail fun(at: integer, template: string, ...: any)
---@return string? name, string[]? arguments
local function read_function(left, fail)
  local name, list = left:match("^" .. NAME .. "%s*%(([%w_%s,]*)%)$")
  local arguments, is_listed = {}, {}
  for item in (name and list .. "," or ""):gmatch("([^,]*),") do
    local argument = item:match("^%s*" .. NAME .. "%s*$")
    if not argument then
      local template = "a function takes names, as in f(a, b) = ...; a start goes into initial"
      fail(1, "'%s' is no function: " .. template, text.excerpt(left))
    elseif is_listed[argument] then
      fail(1, "the function '%.60s' has two arguments named '%.60s'", name, argument)
    end
    arguments[#arguments + 1], is_listed[argument] = argument, true
  end
  return name, name and arguments
end

---@param left string what stands before the `=`
---@param fail fun(at: integer, template: string, ...: any)
---@return string name, boolean is_state, string[]? arguments
local function read_left(left, fail)
  local trimmed = left:match("^%s*(.*%S)") or ""
  local tight = trimmed:gsub("∂", "d"):gsub("^d%s+(.*/)", "d%1"):gsub("%s*/%s*d%s*t%s*", "/dt")
  tight = tight:gsub("%s*(['()])%s*", "%1")
  for _, pattern in ipairs(RATES) do
    if tight:find("^" .. pattern .. "$") then
      return tight:match(pattern), true
    end
  end
  local shown = text.excerpt(trimmed)
  local name, arguments = read_function(trimmed, fail)
  if name then
    return name, false, arguments
  elseif tight:find("''") or tight:find("^d%^?%d.*/dt") then
    fail(1, "%s is of higher order; write u' = v and v' = ... for u'' = ...", shown)
  elseif trimmed ~= "0" and not trimmed:find("^" .. NAME .. "$") then
    fail(1, "the left side must be a name, or a derivative such as u', but it is '%s'", shown)
  end
  return trimmed, false
end

--- How `u'` is spelt in a parsed left side.
statements.RATE = "rate_of_%s"

--- Reads a left side that is a formula: `psi: lap(psi)`, or `u' - dx(u', 2)`.
---@param statement Statement gains its name and that formula
---@param left string
---@return Written[]? names that it uses; nothing for any other left side
local function read_operator(statement, left)
  local function fail(_, ...)
    statement.fail(1, ...)
  end
  local field, formula = left:match("^%s*" .. NAME .. "%s*:(.*)$")
  local rates = {}
  if not field then
    local is_plain = left:find("^%s*" .. NAME .. "%s*'%s*$") or left:find("'%s*'")
    formula = not is_plain
      and left:gsub(NAME .. "%s*'", function(name)
        rates[#rates + 1] = name
        return statements.RATE:format(name)
      end)
  end
  if not (field or rates[1]) then
    return nil
  end
  local names
  statement.left, names = notation.parse(formula, fail)
  statement.name, statement.is_state, statement.rates =
    field or rates[1], not field, rates[1] and rates
  return names
end

--- Each statement's text before and after its `=`, and the line of that.
---@param source string
---@param fail fun(line: integer, template: string, ...: any)
---@return { left: string, right: string[], line: integer }[]
local function cut(source, fail)
  local pieces, open, number = {}, nil, 0
  for line in (source .. "\n"):gmatch("([^\n]*)\n") do
    number = number + 1
    if number > limits.equation_lines or #pieces > limits.equation_lines then
      fail(number, "the lines pass the limit of %d", limits.equation_lines)
    end
    local plain = notation.plain(line:match("^[^#]*")) .. "\n"
    for piece, ending in plain:gmatch("([^;\n]*)([;\n])") do
      local equals = piece:find("%f[=<>!]=%f[^=]")
      if equals then
        open = { left = piece:sub(1, equals - 1), right = { piece:sub(equals + 1) }, line = number }
        pieces[#pieces + 1] = open
      elseif open then
        table.insert(open.right, piece)
      elseif piece:find("%S") then
        fail(
          number,
          "'%s' has no '='; write u' = ... for each state",
          text.excerpt(piece:match("%S.*"))
        )
      end
      open = ending == "\n" and open or nil
    end
  end
  return pieces
end

---@param doc Document
---@param keys Keys? of another string than `equations`
---@return Statement[]
function statements.read(doc, keys)
  keys = keys or { "equations" }
  local source, label = doc:get(keys), document.label(keys)
  if type(source) ~= "string" then
    doc:expected(keys, [[a string such as "u' = -u + sin(t)"]])
  end
  local start, is_verbatim = doc:text_at(keys), doc:spells_out(source)
  local has_lines = source:find("\n")
  local function locate(line)
    return { file = start.file, line = start.line + (is_verbatim and line - 1 or 0) }
  end
  local function fail_at_line(line, template, ...)
    local place = has_lines and ("line %d of %s"):format(line, label) or label
    failure.raise(locate(line), "in %s, %s", place, template:format(...))
  end

  local list = {}
  for i, piece in ipairs(cut(source, fail_at_line)) do
    local right = table.concat(piece.right, "\n")
    local function fail(at, ...)
      fail_at_line(piece.line + text.line_at(right, at) - 1, ...)
    end
    if #piece.left > limits.expression_bytes then
      fail(1, "the line is longer than the limit of %d characters", limits.expression_bytes)
    end
    local statement = { line = piece.line, location = locate(piece.line), fail = fail }
    local on_the_left = label == "equations" and read_operator(statement, piece.left)
    if not on_the_left then
      statement.name, statement.is_state, statement.arguments = read_left(piece.left, fail)
    end
    statement.right, statement.names = notation.parse(right, fail)
    for _, use in ipairs(on_the_left or {}) do
      table.insert(statement.names, { op = use.op, name = use.name, first = 1 })
    end
    list[i] = statement
  end
  return list
end

return statements

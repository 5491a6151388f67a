--- The one grammar of formulas, which method files, entries of L and equations share:
---
---     formula = operand { operator operand } [ "?" formula ":" formula ]
---     operand = ("+" | "-" | "!" | "(double)") operand | atom [ ("^" | "**") operand ]
---     atom    = number | name | name "(" [ formula { "," formula } ] ")" | "(" formula ")"
---
--- Operators bind as in C. The tree is as written: its names and numbers are still text, and each
--- dialect gives them their meaning.
local lpeg = require("lpeg")

local C, Cmt, Cp, P, R, S, V = lpeg.C, lpeg.Cmt, lpeg.Cp, lpeg.P, lpeg.R, lpeg.S, lpeg.V

local parse = {}

---@class Written a node of merkgen.formula.tree, as it stands in a user's text
---@field op string also "number", "name" and "cast"
---@field name string? of a name or a call; the digits of a number
---@field first integer where it starts in the text, with any parentheses of its own
---@field after integer
---@field [integer] Written the operands

---@class Dialect
---@field depth integer the limit on nesting
---@field fail fun(at: integer, template: string, ...: any)
---@field unexpected fun(at: integer, wanted: string, token: string?) stops; no token at the end

-- stylua: ignore
local BINDING = {
  ["||"] = 1, ["&&"] = 2, ["=="] = 3, ["!="] = 3, ["<"] = 4, [">"] = 4, ["<="] = 4, [">="] = 4,
  ["+"] = 5, ["-"] = 5, ["*"] = 6, ["/"] = 6,
}

local space, digit, word = S(" \t\n\v\f\r") ^ 0, R("09"), R("az", "AZ", "09", "__")
local name = -digit * word ^ 1
--- As in C, a number takes in the letters after it, so that `2x` is one bad number.
local number = "0" * S("xX") * (S("pP") * S("+-") + word + ".") ^ 0
  + P(".") ^ -1 * digit * (S("eE") * S("+-") + word + ".") ^ 0
local operator = P("||") + "&&" + S("=!<>") * "=" + S("<>+-*/")
local token = C(number + name + "**" + operator + 1 * R("\x80\xBF") ^ 0)

--- Of the parse in hand. The grammar never backtracks over a nest, so the count stays true.
local dialect, depth ---@type Dialect, integer

---@param wanted string
---@return table pattern that stops the parse
local function expected(wanted)
  return space
    * P(function(source, at)
      dialect.unexpected(at, wanted, token:match(source, at))
    end)
end

---@param at integer
---@param levels integer
local function check_depth(at, levels)
  if levels >= dialect.depth then
    dialect.fail(at, "the nesting passes the limit of %d levels", dialect.depth)
  end
end

--- One level deeper. Its nodes are built at once, as LPeg limits the nesting of captures.
---@param pattern table
---@return table pattern
local function nest(pattern)
  local enter = P(function(_, at)
    depth = depth + 1
    check_depth(at, depth)
    return true
  end)
  return Cmt(enter * pattern, function(_, _, ...)
    depth = depth - 1
    return true, ...
  end)
end

--- Joins items[i], items[i + 2], ... by the operators between them that bind at least so tightly.
---@param items (Written|string)[]
---@param i integer
---@param least integer
---@return Written, integer next
local function climb(items, i, least)
  local left, tests = items[i], 0
  i = i + 1
  while (BINDING[items[i]] or 0) >= least do
    local op = items[i]
    if BINDING[op] < BINDING["+"] then -- in C each of these nests all that came before it
      tests = tests + 1
      check_depth(left.after, depth + tests)
    end
    local right
    right, i = climb(items, i + 1, BINDING[op] + 1)
    left = { op = op, first = left.first, after = right.after, left, right }
  end
  return left, i
end

local function formula(first, ...)
  if not ... then
    return first
  end
  local items = { first, ... }
  local test, i = climb(items, 1, 1)
  local yes, no = items[i], items[i + 1]
  return yes and { op = "?", first = test.first, after = no.after, test, yes, no } or test
end

local function prefixed(first, sign, operand)
  local op = sign == "-" and "negate" or sign == "!" and "!" or "cast"
  return sign == "+" and operand or { op = op, first = first, after = operand.after, operand }
end

local function raised(base, exponent)
  return exponent and { op = "^", first = base.first, after = exponent.after, base, exponent }
    or base
end

local function literal(first, digits)
  return { op = "number", name = digits, first = first, after = first + #digits }
end

local function named(first, called, arguments, after)
  if not arguments then
    return { op = "name", name = called, first = first, after = first + #called }
  end
  return { op = "call", name = called, first = first, after = after, table.unpack(arguments) }
end

local function grouped(first, inside, after)
  inside.first, inside.after = first, after
  return inside
end

local close = (space * ")" + expected("')'")) * Cp()
local list = #(space * ")") + V("formula") * (space * "," * V("formula")) ^ 0
local branches = V("formula") * (space * ":" + expected("':'")) * V("formula")
local sign = C(S("+-!") + "(" * space * "double" * space * ")")

-- stylua: ignore
local GRAMMAR = P({
  "formula",
  formula = V("operand") * (space * C(operator) * V("operand")) ^ 0
    * (space * "?" * nest(branches)) ^ -1 / formula,
  operand = space * (Cp() * sign * nest(V("operand")) / prefixed
    + V("atom") * (space * (P("^") + "**") * nest(V("operand"))) ^ -1 / raised),
  atom = Cp() * C(number) / literal
    + Cp() * C(name) * (space * "(" * nest(lpeg.Ct(list)) * close) ^ -1 / named
    + Cp() * "(" * nest(V("formula")) * close / grouped
    + expected("a number, a name or '('"),
}) * (space * -1 + expected("an operator"))

lpeg.setmaxstack(10000)

---@param source string
---@param rules Dialect
---@return Written
function parse.formula(source, rules)
  dialect, depth = rules, 0
  return GRAMMAR:match(source)
end

return parse

--- Parses a formula by recursive descent:
---
---     sum     = product { ("+" | "-") product }
---     product = factor { ("*" | "/") factor }
---     factor  = ("+" | "-") factor | atom [ "^" factor ]
---     atom    = number | name | name "(" sum { "," sum } ")" | "(" sum ")"
local limits = require("merkgen.limits")
local rational = require("merkgen.exact.rational")
local text = require("merkgen.input.text")

local formula = {}

---@class Formula
---@field kind "number"|"name"|"call"|"sum"|"product"|"negation"|"power"
---@field text string as written
---@field value Rational? of a number
---@field name string? of a name or a call
---@field operators string[]? of a sum or product: the one before each operand
---@field [integer] Formula the operands

---@alias Fail fun(template: string, ...: any) stops with a Failure that says where

---@class FormulaParser
---@field source string
---@field position integer
---@field depth integer
---@field fail Fail
local Parser = {}
Parser.__index = Parser

--- Consumes and returns what matches a pattern here, if anything does.
---@param pattern string
---@return string?
function Parser:take(pattern)
  local token, after = self.source:match("^ ?(" .. pattern .. ")()", self.position)
  self.position = after or self.position
  return token
end

---@param wanted string
function Parser:expected(wanted)
  local rest = self.source:match("^ ?(.*)", self.position)
  if rest == "" then
    self.fail("the formula ends where %s should follow", wanted)
  elseif rest:byte() > 127 then
    self.fail("'%s' starts with a character that is not ASCII; retype it", text.excerpt(rest, 20))
  end
  self.fail("%s should come before '%s'", wanted, text.excerpt(rest, 20))
end

---@param first integer where the node's text starts
---@param node table
---@return Formula
function Parser:finish(first, node)
  node.text = self.source:sub(first, self.position - 1):gsub("^ ", "")
  return node
end

---@param digits string
---@return Rational
function Parser:number(digits)
  digits = digits
    .. (self.source:match("^[eE][+-]?%d+", self.position) and self:take(".%p?%d+") or "")
  local exponent = tonumber(digits:match("[eE](.*)") or "0")
  if math.abs(exponent + 0.0) > limits.formula_exponent then
    self.fail(
      "%s passes the limit of %d on exponents",
      text.excerpt(digits),
      limits.formula_exponent
    )
  end
  return rational.parse(digits) or self.fail("'%s' is not a number", text.excerpt(digits))
end

function Parser:close()
  if not self:take("%)") then
    self:expected("an operator or ')'")
  end
end

---@return Formula
function Parser:atom()
  local first = self.position
  local digits = self:take("[%d.]+")
  if digits then
    return self:finish(first, { kind = "number", value = self:number(digits) })
  elseif self:take("%(") then
    local inside = self:sum()
    self:close()
    return self:finish(first, inside)
  end
  local name = self:take("[%a_][%w_]*") or self:expected("a number, a name or '('")
  local node = { kind = "name", name = name }
  if self:take("%(") then
    node.kind = "call"
    repeat
      node[#node + 1] = self:sum()
    until not self:take(",")
    self:close()
  end
  return self:finish(first, node)
end

---@return Formula
function Parser:factor()
  self.depth = self.depth + 1
  if self.depth > limits.formula_depth then
    self.fail("the nesting passes the limit of %d levels", limits.formula_depth)
  end
  local first, sign = self.position, self:take("[+-]")
  local node = sign and self:factor() or self:atom()
  if sign == "-" then
    node = self:finish(first, { kind = "negation", node })
  elseif self:take("%^") then
    node = self:finish(first, { kind = "power", node, self:factor() })
  end
  self.depth = self.depth - 1
  return node
end

---@param kind "sum"|"product"
---@param operators string the two that join its operands
---@param operand fun(self: FormulaParser): Formula
---@return Formula
function Parser:chain(kind, operators, operand)
  local first, node = self.position, { kind = kind, operators = {} }
  local operator = operators:sub(1, 1) ---@type string?
  while operator do
    table.insert(node.operators, operator)
    table.insert(node, operand(self))
    operator = self:take("[" .. operators .. "]")
  end
  return #node == 1 and node[1] or self:finish(first, node)
end

---@return Formula
function Parser:product()
  return self:chain("product", "*/", self.factor)
end

---@return Formula
function Parser:sum()
  return self:chain("sum", "+-", self.product)
end

---@param source string
---@param fail Fail
---@return Formula
function formula.parse(source, fail)
  if #source > limits.formula_bytes then
    fail("the formula passes the limit of %d characters", limits.formula_bytes)
  end
  local state = { source = source:gsub("%s+", " "), position = 1, depth = 0, fail = fail }
  local parser = setmetatable(state, Parser)
  local tree = parser:sum()
  if parser.source:find("%S", parser.position) then
    parser:expected("an operator, such as *,")
  end
  return tree
end

return formula

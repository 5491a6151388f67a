--- The dialect of formulas in method and tableau files: + - * / ^ and calls, on exact numbers.
local limits = require("merkgen.limits")
local parse = require("merkgen.formula.parse")
local rational = require("merkgen.exact.rational")
local text = require("merkgen.input.text")

local formula = {}

---@class MethodFormula: Written
---@field text string as written
---@field value Rational? of a number

---@alias Fail fun(template: string, ...: any) stops with a Failure that says where

local OPERATIONS =
  require("pl.Set")({ "number", "name", "call", "negate", "+", "-", "*", "/", "^" })
local WANTED = { ["an operator"] = "an operator, such as *,", ["')'"] = "an operator or ')'" }

---@param digits string
---@param fail Fail
---@return Rational
local function number(digits, fail)
  local exponent, shown = tonumber(digits:match("[eE]([-+]?%d+)$") or "0"), text.excerpt(digits)
  if math.abs(exponent + 0.0) > limits.formula_exponent then
    fail("%s passes the limit of %d on exponents", shown, limits.formula_exponent)
  end
  return rational.parse(digits) or fail("'%s' is not a number; for a product, write *", shown)
end

---@param source string
---@param fail Fail
---@return MethodFormula
function formula.parse(source, fail)
  if #source > limits.formula_bytes then
    fail("the formula passes the limit of %d characters", limits.formula_bytes)
  end
  source = source:gsub("%s+", " ")
  local dialect, with_text = { depth = limits.formula_depth }, {}
  function dialect.fail(_, ...)
    fail(...)
  end
  function dialect.unexpected(at, wanted, token)
    local rest = text.excerpt(source:sub(at), 20)
    if not token then
      fail("the formula ends where %s should follow", WANTED[wanted] or wanted)
    elseif token:byte() > 127 then
      fail("'%s' starts with a character that is not ASCII; retype it", rest)
    end
    fail("%s should come before '%s'", WANTED[wanted] or wanted, rest)
  end
  function with_text.__index(node, key)
    return key == "text" and source:sub(node.first, node.after - 1) or nil
  end
  local function check(node)
    setmetatable(node, with_text)
    if not OPERATIONS[node.op] or node.op == "call" and #node == 0 then
      fail("%s has no meaning in a method; use + - * / and ^", text.excerpt(node.text))
    end
    node.value = node.op == "number" and number(node.name, fail) or nil
    for _, operand in ipairs(node) do
      check(operand)
    end
    return node
  end
  return check(parse.formula(source, dialect))
end

return formula

--- Parses the C expression of an entry by recursive descent, with C's precedence. None of the
--- user's text reaches the output: merkgen.problem.terms prints each part afresh.
local failure = require("merkgen.failure")
local limits = require("merkgen.limits")
local math_library = require("merkgen.problem.math_library")
local tablex = require("pl.tablex")
local terms = require("merkgen.problem.terms")
local text = require("merkgen.input.text")
local tokens = require("merkgen.problem.tokens")

local expression = {}

---@class Scope
---@field parameters table<string, any> keyed by the parameters' names
---@field complex boolean whether the problem is complex

-- stylua: ignore
local BINDING = {
  ["||"] = 1, ["&&"] = 2, ["=="] = 3, ["!="] = 3, ["<"] = 4, [">"] = 4, ["<="] = 4, [">="] = 4,
  ["+"] = 5, ["-"] = 5, ["*"] = 6, ["/"] = 6,
}
local LOGIC, EQUALITY, ORDER = 2, 3, 4

local ADVICE = {
  ["^"] = "'^' is not a power in C; write pow(x, y)",
  ["**"] = "'**' is not a power in C; write pow(x, y)",
  ["%"] = "'%' takes integers in C; write fmod(x, y)",
  ["="] = "'=' assigns; write '==' to compare",
}

---@class ExpressionParser
---@field tokens string[]
---@field position integer of the token
---@field token string? nil at the end
---@field scope Scope
---@field depth integer
local Parser = {}
Parser.__index = Parser

---@param template string
---@param ... any
local function refuse(template, ...)
  failure.raise(nil, template, ...)
end

--- Moves to the next token, and returns the one that it leaves.
---@return string?
function Parser:advance()
  self.position = self.position + 1
  self.token = self.tokens[self.position]
  return self.tokens[self.position - 1]
end

---@param wanted string
function Parser:unexpected(wanted)
  local found = self.token and "'" .. text.excerpt(self.token) .. "'" or "the end"
  refuse("%s", ADVICE[self.token] or ("expected %s but found %s"):format(wanted, found))
end

---@param token string
function Parser:expect(token)
  if self.token ~= token then
    self:unexpected("'" .. token .. "'")
  end
  self:advance()
end

--- Counts one more level around what the parser reads next.
function Parser:deepen()
  self.depth = self.depth + 1
  if self.depth > limits.expression_depth then
    refuse("the nesting passes the limit of %d levels", limits.expression_depth)
  end
end

---@param term Term
---@return Term
local function finite(term)
  if term.re and (term.re - term.re ~= 0 or term.im - term.im ~= 0) then
    refuse("a constant overflows; it must be finite")
  end
  return term
end

---@param token string
---@return Term
local function number(token)
  if token:find("^0%d+$") then
    refuse("C reads '%s' as octal; leave out the leading zero", text.excerpt(token))
  end
  local is_hexadecimal = token:find("^0[xX]")
  local digits = is_hexadecimal and (token:find("[pP]") and token or token .. "p0")
    or token:match("^(.-)[fFlL]?$")
  local value = tonumber(digits)
  if not value then
    local template = "'%s' is not a number; write it like 2, 0.5 or 1e-3, and * for a product"
    refuse(template, text.excerpt(token))
  end
  return finite(terms.constant(value + 0.0, 0.0))
end

---@param name string
---@param choices string[]
---@return string
local function hint(name, choices)
  local synonym = math_library.synonyms[name]
  table.sort(choices)
  return synonym and ("; did you mean '%s'?"):format(synonym) or failure.hint(name, choices)
end

---@param name string
---@return Term
function Parser:variable(name)
  if self.scope.parameters[name] then
    return terms.parameter(name)
  elseif math_library.constants[name] then
    return terms.constant(math_library.constants[name], 0.0)
  elseif name == "I" and self.scope.complex then
    return terms.constant(0.0, 1.0)
  elseif name == "I" then
    refuse("'I' needs scalar = \"complex\"")
  elseif name == "t" or name == "u" then
    refuse("L is constant and cannot depend on '%s'; put that part in N", name)
  elseif math_library.functions[name] then
    refuse("'%s' is a function; write %s(...)", name, name)
  end
  local choices = tablex.keys(name:find("^M_") and math_library.constants or self.scope.parameters)
  local advice = hint(name, choices)
  advice = advice ~= "" and advice or "; declare it in parameters"
  return refuse("unknown parameter '%s'%s", text.excerpt(name), advice)
end

---@param name string
---@return Signature
function Parser:signature(name)
  local signature = math_library.functions[name]
  if self.scope.parameters[name] then
    refuse("'%s' is a parameter, so it cannot also be called; rename the parameter", name)
  elseif not signature then
    local advice = hint(name, tablex.keys(math_library.functions))
    advice = advice:find("did you mean") and advice or "; use those of C99's <math.h>"
    refuse("unknown function '%s'%s", text.excerpt(name), advice)
  elseif signature.arguments:find("c") and not self.scope.complex then
    refuse("'%s' needs scalar = \"complex\"", name)
  end
  return signature
end

---@param name string
---@return Term
function Parser:call(name)
  local signature, arguments = self:signature(name), {}
  self:advance()
  while self.token ~= ")" do
    if #arguments > 0 then
      self:expect(self.token == "," and "," or ")")
    end
    arguments[#arguments + 1] = self:conditional()
  end
  self:advance()
  if #arguments ~= #signature.arguments then
    local count = #signature.arguments
    refuse("'%s' takes %d argument%s, not %d", name, count, count > 1 and "s" or "", #arguments)
  end
  for i, argument in ipairs(arguments) do
    local kind = signature.arguments:sub(i, i)
    if argument.complex and kind ~= "c" then
      local twin = "c" .. name:gsub("^fabs$", "abs")
      twin = math_library.functions[twin] and twin or "creal"
      refuse("'%s' takes real arguments; use %s", name, twin)
    elseif
      kind == "i"
      and argument.re
      and (argument.re % 1 ~= 0 or math.abs(argument.re) > 1e9)
    then
      refuse("argument %d of '%s' must be a whole number that fits an int", i, name)
    end
  end
  return terms.call(name, signature, arguments)
end

---@return Term
function Parser:unary()
  local token, term = self.token or "", nil
  self:deepen()
  if token:find("^%.?%d") then
    term = number(self:advance())
  elseif token:find("^[%a_]") then
    self:advance()
    term = self.token == "(" and self:call(token) or self:variable(token)
  elseif token == "(" and self.tokens[self.position + 1] == "double" then
    self:advance()
    self:advance()
    self:expect(")")
    term = self:unary()
    if term.complex then
      refuse("(double) would drop an imaginary part; use creal")
    end
  elseif token == "(" then
    self:advance()
    term = self:conditional()
    self:expect(")")
  elseif token == "+" or token == "-" or token == "!" then
    self:advance()
    term = self:unary()
    term = token == "-" and terms.negate(term) or token == "!" and terms.deny(term) or term
  else
    self:unexpected("a number, a name or '('")
  end
  self.depth = self.depth - 1
  return term
end

---@param least integer the weakest binding to take
---@return Term
function Parser:binary(least)
  local left, depth = self:unary(), self.depth
  while (BINDING[self.token] or 0) >= least do
    local operator = self:advance()
    local binding = BINDING[operator]
    if binding <= ORDER then
      self:deepen() -- each of these prints parentheses around all that came before it
    end
    local right = self:binary(binding + 1)
    if binding <= LOGIC then
      left = terms.connect(operator, left, right)
    elseif binding == ORDER and (left.complex or right.complex) then
      refuse("'%s' cannot compare complex numbers; use creal, cimag or cabs", operator)
    elseif binding == ORDER or binding == EQUALITY then
      left = terms.compare(operator, left, right)
    elseif operator == "/" and right.re == 0 and right.im == 0 then
      refuse("it divides by zero")
    else
      left = finite(terms.arithmetic(operator, left, right))
    end
  end
  self.depth = depth
  return left
end

---@return Term
function Parser:conditional()
  local term = self:binary(1)
  if self.token == "?" then
    self:advance()
    self:deepen()
    local yes = self:conditional()
    self:expect(":")
    term = terms.choose(term, yes, self:conditional())
    self.depth = self.depth - 1
  end
  return term
end

--- Raises a Failure with no location if the expression is wrong.
---@param source string
---@param scope Scope
---@return Entry
function expression.parse(source, scope)
  if #source > limits.expression_bytes then
    refuse("it is longer than the limit of %d characters", limits.expression_bytes)
  end
  local parser =
    setmetatable({ tokens = tokens.split(source), position = 0, scope = scope, depth = 0 }, Parser)
  parser:advance()
  local term = parser:conditional()
  if parser.token then
    parser:unexpected("an operator")
  end
  return terms.to_entry(term)
end

return expression

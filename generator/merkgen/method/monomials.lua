--- The exact value of a method's formula: a sum of monomials `weight * s^degree * phi * source`,
--- each with at most one phi function and one source (N or a D), since a method is linear in both.
local limits = require("merkgen.limits")
local rational = require("merkgen.exact.rational")
local text = require("merkgen.input.text")

local monomials = {}

---@class Phi
---@field index integer k of phi_k
---@field node Rational it is taken at node * H L
---@field text string as written

---@class Monomial
---@field weight Rational
---@field degree integer
---@field source integer? 1 is N, and j >= 2 is D_j
---@field phi Phi?

---@alias Monomials Monomial[] no two alike, and none zero

--- Adds up like monomials.
---@param list Monomial[]
---@param fail Fail
---@return Monomials
local function collect(list, fail)
  local firsts, weights = {}, {}
  for _, monomial in ipairs(list) do
    local phi = monomial.phi or {}
    local key = ("%d %s %s %s"):format(monomial.degree, monomial.source, phi.index, phi.node)
    if not weights[key] then
      firsts[#firsts + 1] = { key = key, monomial = monomial }
    end
    weights[key] = weights[key] and weights[key] + monomial.weight or monomial.weight
    if weights[key]:bit_length() > limits.exact_bits then
      fail("a number passes the limit of %d bits", limits.exact_bits)
    end
  end
  local sum = {}
  for _, first in ipairs(firsts) do
    local like, weight = first.monomial, weights[first.key]
    if not weight:is_zero() then
      sum[#sum + 1] =
        { weight = weight, degree = like.degree, source = like.source, phi = like.phi }
    end
  end
  return sum
end

---@param value Rational
---@return Monomials
function monomials.constant(value)
  return value:is_zero() and {} or { { weight = value, degree = 0 } }
end

---@param factor { degree: integer?, source: integer?, phi: Phi? }
---@return Monomials
function monomials.symbol(factor)
  local degree = factor.degree or 0
  return { { weight = rational.ONE, degree = degree, source = factor.source, phi = factor.phi } }
end

---@param value Monomials
---@return Rational? number nil if it holds a symbol
function monomials.to_constant(value)
  local only = value[1]
  if not only then
    return rational.ZERO
  end
  return #value == 1 and only.degree == 0 and not (only.source or only.phi) and only.weight or nil
end

---@param a Monomials
---@param b Monomials
---@param fail Fail
---@return Monomials
local function multiply(a, b, fail)
  local products = {}
  for _, x in ipairs(a) do
    for _, y in ipairs(b) do
      if x.source and y.source then
        fail("a term has two factors among N and the D's; it must be linear in them")
      elseif x.phi and y.phi then
        fail("%s times %s has no MERK form; a term takes one phi", x.phi.text, y.phi.text)
      elseif x.degree + y.degree > limits.forcing_degree then
        fail("the power of s passes the limit of %d", limits.forcing_degree)
      end
      products[#products + 1] = {
        weight = x.weight * y.weight,
        degree = x.degree + y.degree,
        source = x.source or y.source,
        phi = x.phi or y.phi,
      }
    end
  end
  return collect(products, fail)
end

--- What the names in a formula mean.
---@class Meanings
---@field fail Fail
---@field name fun(name: string): Monomials
---@field call fun(call: MethodFormula): Monomials
---@field explain_zero (fun(factor: MethodFormula): string)? the end of a message on a zero divisor

--- The first factor that makes a zero formula zero.
---@param zero MethodFormula
---@param meanings Meanings
---@return MethodFormula
local function vanishing_factor(zero, meanings)
  if zero.op ~= "+" and zero.op ~= "-" and zero.op ~= "call" then
    for _, factor in ipairs(zero) do
      if #monomials.evaluate(factor, meanings) == 0 then
        return vanishing_factor(factor, meanings)
      end
    end
  end
  return zero
end

---@param divisor MethodFormula
---@param meanings Meanings
---@return Monomials
local function reciprocal(divisor, meanings)
  local value = monomials.to_constant(monomials.evaluate(divisor, meanings))
  if not value then
    meanings.fail("it divides by %s, which is not a number", text.excerpt(divisor.text))
  elseif value:is_zero() then
    local zero = vanishing_factor(divisor, meanings)
    local cause = meanings.explain_zero and meanings.explain_zero(zero) or ""
    meanings.fail("it divides by %s, which is zero%s", text.excerpt(zero.text), cause)
  end
  return monomials.constant(1 / value)
end

---@type table<string, fun(node: MethodFormula, meanings: Meanings): Monomials>
local RULES = {}

function RULES.number(node, meanings)
  return collect(monomials.constant(node.value), meanings.fail)
end

function RULES.name(node, meanings)
  return meanings.name(node.name)
end

function RULES.call(node, meanings)
  return meanings.call(node)
end

function RULES.negate(node, meanings)
  local minus_one = monomials.constant(-rational.ONE)
  return multiply(minus_one, monomials.evaluate(node[1], meanings), meanings.fail)
end

--- a + b - c as a and its two operations, so that a long chain needs no deep recursion.
---@param node MethodFormula
---@return MethodFormula first, MethodFormula[] operations the last one first
local function unchain(node)
  local operations = { node }
  while RULES[node[1].op] == RULES[node.op] do
    node = node[1]
    operations[#operations + 1] = node
  end
  return node[1], operations
end

RULES["+"] = function(node, meanings)
  local first, operations = unchain(node)
  local list = { table.unpack(monomials.evaluate(first, meanings)) }
  for i = #operations, 1, -1 do
    local operand = operations[i][2]
    local value = operations[i].op == "-" and RULES.negate({ operand }, meanings)
      or monomials.evaluate(operand, meanings)
    table.move(value, 1, #value, #list + 1, list)
  end
  return collect(list, meanings.fail)
end

RULES["*"] = function(node, meanings)
  local first, operations = unchain(node)
  local product = monomials.evaluate(first, meanings)
  for i = #operations, 1, -1 do
    local evaluate = operations[i].op == "/" and reciprocal or monomials.evaluate
    product = multiply(product, evaluate(operations[i][2], meanings), meanings.fail)
  end
  return product
end

RULES["-"], RULES["/"] = RULES["+"], RULES["*"]

RULES["^"] = function(node, meanings)
  local value = monomials.to_constant(monomials.evaluate(node[2], meanings))
  if value and value:abs() > limits.formula_exponent then
    local template = "%s passes the limit of %d on exponents"
    meanings.fail(template, text.excerpt(node.text), limits.formula_exponent)
  end
  local exponent = value and value:to_integer()
    or meanings.fail("the exponent of %s must be a whole number", text.excerpt(node.text))
  local base = (exponent < 0 and reciprocal or monomials.evaluate)(node[1], meanings)
  local power = monomials.constant(rational.ONE)
  for _ = 1, math.abs(exponent) do
    power = multiply(power, base, meanings.fail)
  end
  return power
end

---@param node MethodFormula
---@param meanings Meanings
---@return Monomials
function monomials.evaluate(node, meanings)
  return RULES[node.op](node, meanings)
end

return monomials

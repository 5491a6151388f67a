--- Differentiates formulas by the chain rule, each node once. abs, fmax and ?: take the derivative
--- of the branch in force, and a step such as floor or a comparison has none.
local Set = require("pl.Set")
local library = require("merkgen.formula.library")
local resolve = require("merkgen.formula.resolve")
local tree = require("merkgen.formula.tree")

local differentiate = {}

local add, subtract, multiply, divide = tree.add, tree.subtract, tree.multiply, tree.divide

--- The partial derivatives of f = name(x, y, z). A complex function shares those of its real twin.
-- stylua: ignore
local PARTIALS = {
  exp = { "f" }, exp2 = { "M_LN2 * f" }, expm1 = { "exp(x)" },
  log = { "1 / x" }, log2 = { "M_LOG2E / x" }, log10 = { "M_LOG10E / x" },
  log1p = { "1 / (1 + x)" },
  sqrt = { "0.5 / f" }, cbrt = { "1 / (3 * f^2)" },
  sin = { "cos(x)" }, cos = { "-sin(x)" }, tan = { "1 + f^2" },
  sinh = { "cosh(x)" }, cosh = { "sinh(x)" }, tanh = { "1 - f^2" },
  asin = { "1 / sqrt(1 - x^2)" }, acos = { "-1 / sqrt(1 - x^2)" }, atan = { "1 / (1 + x^2)" },
  asinh = { "1 / sqrt(1 + x^2)" }, acosh = { "1 / sinh(f)" }, atanh = { "1 / (1 - x^2)" },
  erf = { "M_2_SQRTPI * exp(-x^2)" }, erfc = { "-M_2_SQRTPI * exp(-x^2)" },
  pow = { "y * x^(y - 1)", "f == 0 ? 0 : f * log(x)" },
  atan2 = { "y / (x^2 + y^2)", "-x / (x^2 + y^2)" },
  hypot = { "f == 0 ? 0 : x / f", "f == 0 ? 0 : y / f" },
  fmod = { "1", "-round((x - f) / y)" }, remainder = { "1", "-round((x - f) / y)" },
  copysign = { "copysign(1, x) * copysign(1, y)", "0" }, nextafter = { "1", "0" },
  ldexp = { "ldexp(1, y)", "0" }, scalbn = { "ldexp(1, y)", "0" }, scalbln = { "ldexp(1, y)", "0" },
  fma = { "y", "x", "1" },
}

--- Whole derivatives, from those of the arguments. They choose and do not multiply, so that an
--- infinite slope in the other branch does no harm.
local BRANCHES = {
  fabs = "x < 0 ? -dx : dx",
  fmax = "x >= y ? dx : dy",
  fmin = "x <= y ? dx : dy",
  fdim = "x > y ? dx - dy : 0",
}
for name in
  ("ceil floor trunc round rint nearbyint logb ilogb lrint llrint lround llround"):gmatch("%S+")
do
  BRANCHES[name] = "0"
end

--- These have a derivative along a real variable only.
local NOT_ANALYTIC = {
  creal = "creal(dx)",
  cimag = "cimag(dx)",
  conj = "conj(dx)",
  cproj = "dx",
  cabs = "f == 0 ? 0 : creal(conj(x) * dx) / f",
  carg = "cimag(dx / x)",
}

local ARITHMETIC = Set({ "symbol", "+", "-", "*", "/", "^", "negate", "slow" })
local JUMPS =
  Set({ "atan2", "copysign", "fmod", "hypot", "ldexp", "remainder", "scalbln", "scalbn" })

local RULES = setmetatable({}, {
  __index = function(rules, source)
    rules[source] = resolve.rule(source)
    return rules[source]
  end,
})

---@param f Node a call
---@param slopes Formula[] of its arguments
---@param refuse fun(name: string)
---@param is_analytic boolean?
---@return Formula
local function of_call(f, slopes, refuse, is_analytic)
  local names = { f = f, x = f[1], y = f[2], dx = slopes[1], dy = slopes[2] }
  local whole = BRANCHES[f.name] or not is_analytic and NOT_ANALYTIC[f.name]
  if whole then
    return RULES[whole](names)
  end
  local partials, sum = PARTIALS[library.real_twin(f.name)] or refuse(f.name), 0.0
  for i, slope in ipairs(slopes) do
    sum = slope == 0 and sum or add(sum, multiply(RULES[partials[i]](names), slope))
  end
  return sum
end

--- Whether the rules here find every derivative of a node's operation: it has no jump or kink.
---@param f Node
---@return boolean
function differentiate.is_smooth(f)
  if f.op == "call" then
    local is_linear = f.name == "creal" or f.name == "cimag" or f.name == "conj"
    return is_linear or PARTIALS[library.real_twin(f.name)] ~= nil and not JUMPS[f.name]
  end
  return ARITHMETIC[f.op] == true
end

--- These can give an infinity for finite arguments, and these have an infinite slope somewhere.
local UNBOUNDED = Set({ "exp", "exp2", "expm1", "sinh", "cosh", "pow", "log", "log2", "log10" })
local STEEP = Set({ "sqrt", "cbrt", "pow", "asin", "acos", "acosh", "atan2" })

local may_overflow = setmetatable({}, { __mode = "k" })

---@param f Formula
---@return boolean
local function is_unbounded(f)
  if tree.parts(f) or not (tree.holds(f, "state") or tree.holds(f, "time")) then
    return false
  elseif may_overflow[f] == nil then
    local found = f.op == "call" and UNBOUNDED[library.real_twin(f.name)]
      or f.op == "/" and (tree.holds(f[2], "state") or tree.holds(f[2], "time"))
    for _, operand in ipairs(f) do
      found = found or is_unbounded(operand)
    end
    may_overflow[f] = found
  end
  return may_overflow[f]
end

--- Whether a node can be finite where the chain rule gives it no finite slope: a root at 0, or
--- 1 / (1 + exp(x)) where exp overflows.
---@param f Node
---@return boolean
function differentiate.is_fragile(f)
  if f.op == "call" and not BRANCHES[f.name] then
    return STEEP[library.real_twin(f.name)] or is_unbounded(f[1])
  end
  return f.op == "/" and is_unbounded(f[2])
end

--- `value` where its size is at most `largest`, and else `instead`.
---@param value Formula
---@param largest number
---@param instead Formula
---@return Formula
function differentiate.if_finite(value, largest, instead)
  return tree.parts(value) and value
    or tree.choose(tree.test("<=", tree.apply("fabs", value), largest), value, instead)
end

--- A function that gives the derivative of any formula along one direction.
---@param slope_of fun(symbol: Node): Formula? how fast a symbol changes; nothing for 0
---@param refuse fun(name: string) stops at a function with no derivative, given its name in C
---@param is_analytic boolean? whether a complex derivative is needed, which conj and abs lack
---@param largest number? the largest finite number. With it, a fragile node has the slope 0 where
--- the rule's is not finite. That is the true one after an overflow, and at a root of 0 it leaves
--- the term to the remainder for one step
---@return fun(f: Formula): Formula
function differentiate.along(slope_of, refuse, is_analytic, largest)
  local rewrite
  local function slope(f)
    return tree.parts(f) and 0.0 or rewrite(f)
  end
  local function by_rule(f)
    local op, x, y = f.op, f[1], f[2]
    if op == "symbol" then
      return slope_of(f) or 0.0
    elseif op == "+" or op == "-" or op == "negate" or op == "slow" or op == "derivative" then
      return tree.rebuild(f, slope(x), y and slope(y))
    elseif op == "*" then
      return add(multiply(slope(x), y), multiply(x, slope(y)))
    elseif op == "/" then
      return divide(subtract(slope(x), multiply(f, slope(y))), y)
    elseif op == "^" then
      return multiply(multiply(y, tree.power(x, y - 1)), slope(x))
    elseif op == "lookup" then
      return f.is_slope and 0.0 or multiply(tree.lookup(f.table, x, true), slope(x))
    elseif op == "?" then
      return tree.choose(x, slope(y), slope(f[3]))
    end
    local slopes, is_flat = {}, true
    for i, argument in ipairs(op == "call" and f or {}) do
      slopes[i] = slope(argument)
      is_flat = is_flat and slopes[i] == 0
    end
    return is_flat and 0.0 or of_call(f, slopes, refuse, is_analytic)
  end
  rewrite = tree.rewriter(function(f)
    local is_guarded = largest and differentiate.is_fragile(f)
    return is_guarded and differentiate.if_finite(by_rule(f), largest, 0.0) or by_rule(f)
  end)
  return slope
end

--- A function that gives the partial derivative of any formula by one symbol.
---@param variable Node
---@param refuse fun(name: string)
---@param largest number? as above
---@return fun(f: Formula): Formula
function differentiate.by(variable, refuse, largest)
  return differentiate.along(function(symbol)
    return symbol == variable and 1.0 or nil
  end, refuse, variable.complex, largest)
end

return differentiate

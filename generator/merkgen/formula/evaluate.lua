--- Works out the value of a formula in floating point. Lua lacks much of C's library, so the rest
--- is built here, to within a few roundings.
local library = require("merkgen.formula.library")
local resolve = require("merkgen.formula.resolve")
local tree = require("merkgen.formula.tree")

local evaluate = {}

local abs, exp, log, pi, sqrt = math.abs, math.exp, math.log, math.pi, math.sqrt

---@type table<string, fun(...: Formula): Formula> each gives a constant
local FUNCTIONS = { fabs = abs, atan2 = math.atan, fmax = math.max, fmin = math.min }
for name in ("acos asin atan ceil cos exp floor fmod log sin sqrt tan"):gmatch("%S+") do
  FUNCTIONS[name] = math[name]
end

--- Each in terms of others, with arguments x, y and z. Kahan's forms of expm1 and log1p cancel
--- the rounding of exp(x) and 1 + x.
local DEFINITIONS = {
  expm1 = "fabs(x) > 1 ? exp(x) - 1 : exp(x) == 1 ? x : (exp(x) - 1) * x / log(exp(x))",
  log1p = "1 + x == 1 ? x : log(1 + x) * (x / (1 + x - 1))",
  exp2 = "2^x",
  cbrt = "copysign(fabs(x)^(1 / 3), x)",
  sinh = "(expm1(x) - expm1(-x)) / 2",
  cosh = "(exp(x) + exp(-x)) / 2",
  tanh = "fabs(x) > 20 ? copysign(1, x) : expm1(2 * x) / (expm1(2 * x) + 2)",
  asinh = "copysign(log1p(fabs(x) + fabs(x) * (fabs(x) / (1 + hypot(1, x)))), x)",
  acosh = "log1p(x - 1 + sqrt(x - 1) * sqrt(x + 1))",
  atanh = "(log1p(x) - log1p(-x)) / 2",
  copysign = "y < 0 ? -fabs(x) : fabs(x)",
  trunc = "x < 0 ? ceil(x) : floor(x)",
  round = "trunc(x) + trunc(2 * (x - trunc(x)))",
  rint = "fabs(x - trunc(x)) == 0.5 ? 2 * round(x / 2) : round(x)",
  logb = "floor(log2(fabs(x)))",
  fdim = "fmax(x - y, 0)",
  remainder = "x - y * rint(x / y)",
  nextafter = "x + (y > x) * 2^(logb(x) - 52) - (y < x) * 2^(logb(x) - 52)",
  ldexp = "x * 2^trunc(y)",
  fma = "x * y + z",
  cabs = "hypot(creal(x), cimag(x))",
  carg = "atan2(cimag(x), creal(x))",
  conj = "creal(x) - I * cimag(x)",
  cproj = "x",
  cexp = "exp(creal(x)) * (cos(cimag(x)) + I * sin(cimag(x)))",
  clog = "log(cabs(x)) + I * carg(x)",
  cpow = "x == 0 ? 0 : cexp(y * clog(x))",
  csqrt = "sqrt(cabs(x)) * cexp(I * carg(x) / 2)",
  csinh = "sinh(creal(x)) * cos(cimag(x)) + I * cosh(creal(x)) * sin(cimag(x))",
  ccosh = "cosh(creal(x)) * cos(cimag(x)) + I * sinh(creal(x)) * sin(cimag(x))",
  ctanh = "fabs(creal(x)) > 300 ? copysign(1, creal(x)) : csinh(x) / ccosh(x)",
  csin = "-I * csinh(I * x)",
  ccos = "ccosh(I * x)",
  ctan = "-I * ctanh(I * x)",
  casinh = "creal(x) < 0 ? -clog(csqrt(1 + x^2) - x) : clog(csqrt(1 + x^2) + x)",
  cacosh = "clog(x + csqrt(x + 1) * csqrt(x - 1))",
  catanh = "(clog(1 + x) - clog(1 - x)) / 2",
  casin = "-I * casinh(I * x)",
  cacos = "M_PI_2 - casin(x)",
  catan = "-I * catanh(I * x)",
}
-- stylua: ignore
local SAME = {
  nearbyint = "rint", lrint = "rint", llrint = "rint", lround = "round", llround = "round",
  ilogb = "logb", scalbn = "ldexp", scalbln = "ldexp",
}

function FUNCTIONS.pow(x, y)
  return x ^ y
end

function FUNCTIONS.log2(x)
  return log(x, 2)
end

function FUNCTIONS.log10(x)
  return log(x, 10)
end

function FUNCTIONS.hypot(x, y)
  local scale = math.max(abs(x), abs(y))
  return scale == 0 and 0.0 or scale * sqrt((x / scale) ^ 2 + (y / scale) ^ 2)
end

function FUNCTIONS.creal(z)
  return (tree.parts(z))
end

function FUNCTIONS.cimag(z)
  return (select(2, tree.parts(z)))
end

--- By its series near 0, and else from erfc.
function FUNCTIONS.erf(x)
  if abs(x) >= 1 then
    return (1 - FUNCTIONS.erfc(abs(x))) * (x < 0 and -1 or 1)
  end
  local sum = 1
  for k = 25, 1, -1 do
    sum = 1 + sum * 2 * x * x / (2 * k + 1)
  end
  return 2 / sqrt(pi) * exp(-x * x) * x * sum
end

--- By Laplace's continued fraction.
function FUNCTIONS.erfc(x)
  if x < 1 then
    return 1 - FUNCTIONS.erf(x)
  end
  local fraction = x
  for k = 250, 1, -1 do
    fraction = x + k / 2 / fraction
  end
  return exp(-x * x) / sqrt(pi) / fraction
end

--- Stirling's series for log gamma(y), where y = x + n >= 20, and gamma(y) / gamma(x).
---@param x number positive
---@return number, number
local function stirling(x)
  local product = 1
  while x < 20 do
    product, x = product * x, x + 1
  end
  local w = 1 / (x * x)
  local tail = (1 / 12 - w * (1 / 360 - w * (1 / 1260 - w * (1 / 1680 - w / 1188)))) / x
  return (x - 0.5) * log(x) - x + log(2 * pi) / 2 + tail, product
end

function FUNCTIONS.lgamma(x)
  if x <= 0 then
    return log(pi / abs(math.sin(pi * (x % 1)))) - FUNCTIONS.lgamma(1 - x)
  end
  local shifted, product = stirling(x)
  return shifted - log(product)
end

function FUNCTIONS.tgamma(x)
  if x <= 0 then
    return x % 1 == 0 and 0 / 0 or pi / math.sin(pi * x) / FUNCTIONS.tgamma(1 - x)
  end
  local shifted, product = stirling(x)
  return exp(shifted) / product
end

---@param name string
---@return fun(...: Formula): Formula
local function function_named(name)
  name = SAME[name] or name
  if not FUNCTIONS[name] then
    local names, kinds = { I = tree.constant(0, 1) }, library.functions[name].arguments
    for i, letter in ipairs({ "x", "y", "z" }) do
      names[letter] = tree.symbol("argument", letter, i, kinds:sub(i, i) == "c")
    end
    local value = evaluate.compile(resolve.rule(DEFINITIONS[name])(names))
    local arguments = {}
    FUNCTIONS[name] = function(x, y, z)
      arguments.x, arguments.y, arguments.z = x, y, z
      return value(arguments)
    end
  end
  return FUNCTIONS[name]
end

---@param node Node a lookup
---@return fun(at: number): number
local function interpolant(node)
  local x, y = node.table.x, node.table.y
  return function(at)
    local low, high = 1, #x
    if not (at >= x[low] and at < x[high]) then
      return at ~= at and at or node.is_slope and 0.0 or y[at < x[low] and low or high]
    end
    while high - low > 1 do
      local middle = (low + high) // 2
      low, high = x[middle] <= at and middle or low, x[middle] <= at and high or middle
    end
    local slope = (y[high] - y[low]) / (x[high] - x[low])
    return node.is_slope and slope or y[low] + slope * (at - x[low])
  end
end

--- What Lua's own operators do to real numbers just as the tree's constructors would.
-- stylua: ignore
local OPERATIONS = {
  ["+"] = "A + B", ["-"] = "A - B", ["*"] = "A * B + 0.0", ["/"] = "A / B + 0.0", ["^"] = "A ^ B",
  negate = "0.0 - A", ["?"] = "A == 0 and C or B",
  ["<"] = "A < B and 1.0 or 0.0", [">"] = "A > B and 1.0 or 0.0", ["=="] = "A == B and 1.0 or 0.0",
}

--- A function that gives a formula's value, for work at many points. It is compiled as Lua, one
--- statement for each node. Names and constants reach it in the table `v`, and never as text.
---@param f Formula with no derivative in space
---@return fun(values: table<string, Formula>): Formula from constants by the symbols' names
function evaluate.compile(f)
  local slots, slot_of, lines = {}, {}, { "local v, rebuild = ...", "return function(values)" }
  local function slot(value)
    slots[#slots + 1] = value
    return ("v[%d]"):format(#slots)
  end
  for _, node in ipairs(tree.nodes({ f })) do
    local operands, is_real = {}, not node.complex
    for k, operand in ipairs(node) do
      operands[k], is_real =
        slot_of[operand] or slot(operand), is_real and not tree.is_complex(operand)
    end
    local list = table.concat(operands, ", ")
    local value
    if node.op == "symbol" then
      value = ("assert(values[%s], %s)"):format(slot(node.name), slot(node.name))
    elseif node.op == "call" then
      value = ("%s(%s)"):format(slot(function_named(node.name)), list)
    elseif node.op == "lookup" then
      value = ("%s(%s)"):format(slot(interpolant(node)), list)
    elseif is_real and OPERATIONS[node.op] then
      value = OPERATIONS[node.op]:gsub("%u", { A = operands[1], B = operands[2], C = operands[3] })
    else
      value = ("rebuild(%s, %s)"):format(slot(node), list)
    end
    local may_be_integer = not node.complex and (node.op == "symbol" or node.op == "call")
    slot_of[node] = slot(0.0)
    lines[#lines + 1] = ("%s = %s%s"):format(
      slot_of[node],
      value,
      may_be_integer and " + 0.0" or ""
    )
  end
  lines[#lines + 1] = ("return %s end"):format(slot_of[f] or slot(f))
  return assert(load(table.concat(lines, "\n"), "=formula", "t", { assert = assert }))(
    slots,
    tree.rebuild
  )
end

--- The parameters' values by their names, as the two functions beside this one take them.
---@param parameters { name: string, value: number }[]
---@return table<string, Formula>
function evaluate.by_name(parameters)
  local values = {}
  for _, parameter in ipairs(parameters) do
    values[parameter.name] = parameter.value
  end
  return values
end

--- The value as a constant, which tree.parts takes apart.
---@param f Formula with no derivative in space
---@param values table<string, Formula>? constants, by the symbols' names
---@return Formula
function evaluate.value(f, values)
  return evaluate.compile(f)(values or {})
end

return evaluate

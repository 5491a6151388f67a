--- Writes C that bounds a real formula, in the interval arithmetic of templates/pulses/ranges.c.
local printer = require("merkgen.formula.printer")
local resolve = require("merkgen.formula.resolve")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local ranges = {}

--- The C for each operation, by its name or its operator. A, B and C are the operands' ranges, and
--- T is a table.
local OPERATIONS = {
  ["+"] = "range_sum(A, B)",
  ["-"] = "range_sum(A, range_negated(B))",
  ["*"] = "range_product(A, B)",
  ["/"] = "range_quotient(A, B)",
  ["<"] = "range_less(A, B)",
  [">"] = "range_less(B, A)",
  ["?"] = "range_choice(A, B, C)",
  ["^"] = "range_whole_power(A, (int)B.low)",
  lookup = "range_table(T, A)",
  negate = "range_negated(A)",
  cos = "range_wave(cos, A, 0)",
  fabs = "range_fabs(A)",
  fmax = "range_fmax(A, B)",
  fmod = "range_fmod(A, B.low)",
  pow = "range_pow(A, B)",
  sin = "range_wave(sin, A, 0.5)",
}
local STAIRCASES = "ceil floor nearbyint rint round trunc"
for template, names in pairs({
  ["range_monotone(%s, A, PLAIN_WIDTH)"] = "erf erfc exp exp2 expm1 sinh tanh tgamma",
  ["range_algebraic(%s, A)"] = [[acos acosh asin asinh atan atanh cbrt lgamma log log10 log1p log2
    sqrt]],
  ["range_staircase(%s, A)"] = STAIRCASES,
}) do
  for name in names:gmatch("%S+") do
    OPERATIONS[name] = template:format(name)
  end
end

--- The others, in terms of those, with operands x, y and z.
local DEFINITIONS = {
  ["<="] = "x > y ? 0 : 1",
  [">="] = "x < y ? 0 : 1",
  ["=="] = "x < y ? 0 : x > y ? 0 : 1",
  ["!="] = "x < y ? 1 : x > y",
  ["&&"] = "x ? (y ? 1 : 0) : 0",
  ["||"] = "x ? 1 : y ? 1 : 0",
  ["!"] = "x ? 0 : 1",
  atan2 = "x == 0 && y > 0 || y > fabs(x) ? atan(x / y) : copysign(M_PI_2, x) - atan(y / x)",
  copysign = "y < 0 ? -fabs(x) : fabs(x)",
  cosh = "(exp(x) + exp(-x)) / 2",
  fdim = "fmax(x - y, 0)",
  fma = "x * y + z",
  fmin = "-fmax(-x, -y)",
  hypot = "sqrt(x^2 + y^2)",
  ilogb = "logb(x)",
  ldexp = "x * exp2(trunc(y))",
  llrint = "rint(x)",
  llround = "round(x)",
  logb = "floor(log2(fabs(x)))",
  lrint = "rint(x)",
  lround = "round(x)",
  nextafter = "x",
  remainder = "x - y * rint(x / y)",
  scalbln = "x * exp2(trunc(y))",
  scalbn = "x * exp2(trunc(y))",
  tan = "sin(x) / cos(x)",
}
local TABLES = "parameters->tables"
local VARYING_FMOD = "x - y * trunc(x / y)"

--- Those that stay constant between their jumps, and those that have other jumps or kinks.
local FLAT = "< <= > >= == != && || ! ilogb logb llrint llround lrint lround " .. STAIRCASES
local BENT = "? atan2 copysign fabs fdim fmax fmin fmod ldexp lookup remainder scalbln scalbn"

---@param f Node
---@return string
local function key_of(f)
  return f.op == "call" and f.name or f.op
end

---@param f Node
---@param list string
---@return boolean
local function is_among(f, list)
  return (" " .. list .. " "):find(" " .. key_of(f) .. " ", 1, true) ~= nil
end

--- Whether a formula changes along a step.
---@param f Formula
---@return boolean
local function moves(f)
  return tree.holds(f, "time") or tree.holds(f, "state")
end

--- Whether there is a rule for a node's own operation.
---@param f Node
---@return boolean
function ranges.serves(f)
  local is_known = f.op == "symbol" or OPERATIONS[key_of(f)] or DEFINITIONS[key_of(f)]
  return is_known ~= nil and not f.complex
end

--- Whether a node's own operation has a jump or a kink.
---@param f Node
---@return boolean
function ranges.breaks(f)
  return is_among(f, FLAT) or is_among(f, BENT)
end

--- Whether a node is constant between its jumps.
---@param f Node
---@return boolean
function ranges.is_flat(f)
  return is_among(f, FLAT)
end

--- A function that leaves in a formula only the OPERATIONS, wherever it moves.
---@return fun(f: Formula): Formula
local function lowering()
  return tree.rewriter(function(f, rewrite)
    local key = key_of(f)
    local definition = DEFINITIONS[key] or key == "fmod" and moves(f[2]) and VARYING_FMOD
    if not moves(f) then
      return f
    elseif key == "*" and f[1] == f[2] then
      return rewrite(tree.power(f[1], 2.0))
    elseif key == "^" and f[1].op == "^" then -- which is no low power
      return rewrite(tree.power(f[1][1], f[1][2] * f[2]))
    end
    return definition and rewrite(resolve.rule(definition)({ x = f[1], y = f[2], z = f[3] })) or nil
  end)
end

--- Declares the ranges of a formula's parts, and returns the C of its own.
---@param out Code
---@param formula Formula whose nodes are all served
---@param spell fun(symbol: Node): string the range of t or of a state, and the value of any other
---@return string
function ranges.write(out, formula, spell)
  local style, names = { tables = TABLES }, {}
  function style.spell(f)
    return tree.op(f) == "symbol" and spell(f) or nil
  end
  local function range_of(f)
    return names[f] or ("exactly(%s)"):format(printer.expression(f, style))
  end
  local lowered, count = lowering()(formula), 0
  for _, f in ipairs(tablex.filter(tree.nodes({ lowered }), moves)) do
    names[f] = f.op == "symbol" and spell(f) or "r" .. count
    if f.op ~= "symbol" then
      local operands = tablex.imap(range_of, f)
      local value = OPERATIONS[key_of(f)]:gsub("%f[%w_]%u%f[^%w_]", {
        A = operands[1],
        B = operands[2],
        C = operands[3],
        T = f.table and ("&%s[%d]"):format(TABLES, f.table.index - 1),
      })
      out:line("const range %s = %s;", names[f], value)
      count = count + 1
    end
  end
  return range_of(lowered)
end

return ranges

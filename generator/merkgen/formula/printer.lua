--- Prints a tree as a C expression, with only the parentheses that it needs. Every part has a
--- floating type, so no integer division is left. A Style changes how any part is spelt.
local library = require("merkgen.formula.library")
local tree = require("merkgen.formula.tree")

local printer = {}

---@class Style
---@field single boolean? for float. A part in t and the parameters stays double until it is used
---@field spell (fun(f: Formula, print: fun(f: Formula): string): string?)? the text of a part, fit
--- to be an operand; nothing leaves it to the printer, which writes a symbol as its name
---@field tables string? the C for the array of tables; by default the solver's
---@field plain boolean? as users write formulas: ^ for a power, and 2 for 2.0

local SUM, PRODUCT, PREFIX, ATOM = 1, 2, 3, 4
local PRECEDENCE = { ["+"] = SUM, ["-"] = SUM, ["*"] = PRODUCT, ["/"] = PRODUCT }
-- stylua: ignore
local TESTS = {
  ["<"] = "compare", ["<="] = "compare", [">"] = "compare", [">="] = "compare", ["=="] = "compare",
  ["!="] = "compare", ["&&"] = "connect", ["||"] = "connect", ["!"] = "deny",
}
local PLAIN_NAMES = { fabs = "abs", creal = "re", cimag = "im", carg = "arg" }

--- The longest base, in characters, that a power repeats.
local LONGEST_FACTOR = 100
local SMALLEST_NORMAL = 0x1p-1022

local FORMATS = {}
for digits = 1, 17 do
  FORMATS[digits] = "%." .. digits .. "g"
end

--- The shortest C literal of type double that reads back as x, or x as one of type float.
---@param x number finite
---@param single boolean?
---@return string
function printer.literal(x, single)
  local written = single and FORMATS[9]:format((("f"):unpack(("f"):pack(x))))
  -- %g drops trailing zeros, so 15 digits cover all shorter forms, except of subnormal numbers.
  local digits = (x < SMALLEST_NORMAL and x > -SMALLEST_NORMAL) and 1 or 15
  while not written or not single and digits <= 17 and tonumber(written) ~= x do
    written, digits = FORMATS[digits]:format(x), digits + 1
  end
  return (written:find("[.e]") and written or written .. ".0") .. (single and "F" or "")
end

--- Whether a part of a formula in float is worked out in double: t needs all of its digits,
--- and a product of parameters may pass through sizes that a float cannot hold.
---@param f Formula
---@return boolean
function printer.stays_double(f)
  local holds = tree.holds
  return (holds(f, "time") or holds(f, "parameter"))
    and not (holds(f, "state") or holds(f, "change") or holds(f, "kept"))
end

local write

---@param f Formula
---@param least integer the precedence that needs no parentheses
---@param style Style
---@param single boolean?
---@return string
local function operand(f, least, style, single)
  local code, precedence = write(f, style, single)
  return precedence >= least and code or "(" .. code .. ")"
end

---@param f Formula
---@param style Style
---@param single boolean?
---@return string?
local function spelt(f, style, single)
  return style.spell
    and style.spell(f, function(part)
      return operand(part, PREFIX, style, single)
    end)
end

---@param f Formula
---@param style Style
---@param single boolean?
---@return string condition in parentheses
local function condition(f, style, single)
  single = single and not printer.stays_double(f)
  local test = TESTS[tree.op(f)]
  local own = test and spelt(f, style, single)
  if own or not test then
    local zero = style.plain and "0" or printer.literal(0.0, single)
    return ("(%s != %s)"):format(own or write(f, style, single), zero)
  elseif test == "deny" then
    return "(!" .. condition(f[1], style, single) .. ")"
  end
  local side = test == "connect" and condition or write
  return ("(%s %s %s)"):format(side(f[1], style, single), f.op, (side(f[2], style, single)))
end

---@param f Node
---@param style Style
---@param single boolean?
---@return string, integer precedence
local function call(f, style, single)
  local signature, arguments = library.functions[f.name], {}
  for i, argument in ipairs(f) do
    local is_int = signature and not style.plain and signature.arguments:sub(i, i) == "i"
    arguments[i] = is_int and "(int)" .. operand(argument, ATOM, style, single)
      or write(argument, style, single)
  end
  if f.order and f.order > 1 and f.name ~= "lap" then
    arguments[2] = f.order
  end
  local name, list = f.name or f.op, "(" .. table.concat(arguments, ", ") .. ")"
  if style.plain or not signature then
    name = library.real_twin(name)
    return (PLAIN_NAMES[name] or name) .. list, ATOM
  end
  local cast = signature.result == "int" and (single and "(float)" or "(double)")
  return (cast or "") .. name .. (single and "f" or "") .. list, cast and PREFIX or ATOM
end

---@param f Node
---@param style Style
---@param single boolean?
---@return string, integer precedence
local function lookup(f, style, single)
  if style.plain then
    return ("%s(%s)"):format(f.name, (write(f[1], style))), ATOM
  end
  local code = ("table_%s(&%s[%d], %s)"):format(
    f.is_slope and "slope" or "value",
    style.tables or "solver->options.tables",
    f.table.index - 1,
    single and "(double)" .. operand(f[1], ATOM, style, single) or (write(f[1], style))
  )
  return single and "(float)" .. code or code, single and PREFIX or ATOM
end

---@param f Node a whole power
---@param style Style
---@param single boolean?
---@return string, integer precedence
local function power(f, style, single)
  local base, count = operand(f[1], ATOM, style, single), math.tointeger(f[2])
  if style.plain then
    return base .. "^" .. count, PREFIX
  elseif #base <= LONGEST_FACTOR then
    return base:rep(count, " * "), PRODUCT
  end
  local name = f.complex and "cpow" or single and "powf" or "pow"
  return ("%s(%s, %s)"):format(name, base, printer.literal(f[2], single)), ATOM
end

---@param f Formula a constant
---@param style Style
---@param single boolean?
---@return string, integer precedence
local function constant(f, style, single)
  if type(f) == "number" then
    local literal = printer.literal(f, single)
    return style.plain and literal:gsub("%.0$", "") or literal, f < 0 and PREFIX or ATOM
  end
  local size = math.abs(f.im)
  local imaginary = size == 1 and "I" or constant(size, style) .. " * I"
  if f.re == 0 then
    return (f.im < 0 and "-" or "") .. imaginary, f.im == 1 and ATOM or PRODUCT
  end
  return ("(%s %s %s)"):format(constant(f.re, style), f.im < 0 and "-" or "+", imaginary), ATOM
end

---@param f Formula
---@param style Style
---@param single boolean?
---@return string, integer precedence
function write(f, style, single)
  if single and printer.stays_double(f) then
    return "(float)" .. operand(f, ATOM, style, false), PREFIX
  end
  local op, own = tree.op(f), spelt(f, style, single)
  if own or op == "symbol" then
    return own or f.name, ATOM
  elseif tree.parts(f) then
    return constant(f, style, single)
  elseif PRECEDENCE[op] then
    local precedence = PRECEDENCE[op]
    local left = operand(f[1], precedence, style, single)
    return left .. " " .. op .. " " .. operand(f[2], precedence + 1, style, single), precedence
  elseif op == "negate" then -- -a * b is -(a * b), to the last bit
    local code, precedence = write(f[1], style, single)
    local is_bare = precedence >= PRODUCT and not code:find("^%-")
    return is_bare and "-" .. code or "-(" .. code .. ")",
      math.min(is_bare and precedence or PREFIX, PREFIX)
  elseif op == "^" then
    return power(f, style, single)
  elseif op == "lookup" then
    return lookup(f, style, single)
  elseif op == "?" then
    local yes, no = write(f[2], style, single), write(f[3], style, single)
    return ("(%s ? %s : %s)"):format(condition(f[1], style, single), yes, no), ATOM
  elseif TESTS[op] then
    local values = style.plain and "" or single and " ? 1.0F : 0.0F" or " ? 1.0 : 0.0"
    local test = condition(f, style, single)
    return style.plain and test or "(" .. test .. values .. ")", ATOM
  end
  return call(f, style, single)
end

---@param f Formula
---@param style Style?
---@return string
function printer.expression(f, style)
  return (write(f, style or {}, style and style.single))
end

--- The same, in parentheses unless it needs none anywhere.
---@param f Formula
---@param style Style?
---@return string
function printer.operand(f, style)
  return operand(f, ATOM, style or {}, style and style.single)
end

return printer

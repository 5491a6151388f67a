--- Builds the C for each part of an entry's expression. Every part has type double or double
--- complex, so no integer division or narrowing is left. Arithmetic on constants is folded, which
--- IEEE arithmetic makes the same on every machine; calls are left to the C compiler.
local entry = require("merkgen.problem.entry")

local terms = {}

---@class Term
---@field code string
---@field precedence integer of its outermost operator
---@field complex boolean
---@field re number? the parts of a constant
---@field im number?
---@field test string? for a truth value, the same as a C condition

local SUM, PRODUCT, PREFIX, ATOM = 1, 2, 3, 4
local PRECEDENCE = { ["+"] = SUM, ["-"] = SUM, ["*"] = PRODUCT, ["/"] = PRODUCT }

---@param re number
---@param im number
---@return Term
function terms.constant(re, im)
  local value = entry.constant(re, im)
  return {
    code = entry.code(value),
    precedence = im == 0 and re < 0 and PREFIX or ATOM,
    complex = im ~= 0,
    re = re + 0.0,
    im = im + 0.0,
  }
end

---@param name string
---@return Term
function terms.parameter(name)
  return { code = "parameters->" .. name, precedence = ATOM, complex = false }
end

---@param term Term
---@param least integer the precedence that needs no parentheses
---@return string
local function operand(term, least)
  return term.precedence >= least and term.code or "(" .. term.code .. ")"
end

---@param term Term
---@return Term
function terms.negate(term)
  if term.re then
    return terms.constant(-term.re, -term.im)
  end
  return { code = "-" .. operand(term, ATOM), precedence = PREFIX, complex = term.complex }
end

---@param operator string
---@param a Term a constant
---@param b Term a constant
---@return number re
---@return number im
local function fold(operator, a, b)
  if operator == "+" then
    return a.re + b.re, a.im + b.im
  elseif operator == "-" then
    return a.re - b.re, a.im - b.im
  elseif operator == "*" then
    return a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re
  elseif b.im == 0 then
    return a.re / b.re, a.im / b.re
  end
  local scale = math.max(math.abs(b.re), math.abs(b.im)) -- so that no square overflows
  local re, im = b.re / scale, b.im / scale
  local divisor = b.re * re + b.im * im
  return (a.re * re + a.im * im) / divisor, (a.im * re - a.re * im) / divisor
end

---@param operator "+"|"-"|"*"|"/"
---@param a Term
---@param b Term
---@return Term
function terms.arithmetic(operator, a, b)
  if a.re and b.re then
    return terms.constant(fold(operator, a, b))
  end
  local precedence = PRECEDENCE[operator]
  return {
    code = ("%s %s %s"):format(operand(a, precedence), operator, operand(b, precedence + 1)),
    precedence = precedence,
    complex = a.complex or b.complex,
  }
end

---@param term Term
---@return string
local function condition(term)
  return term.test or "(" .. term.code .. " != 0.0)"
end

---@param test string
---@return Term
local function truth(test)
  return { code = "(" .. test .. " ? 1.0 : 0.0)", precedence = ATOM, complex = false, test = test }
end

---@param operator string
---@param a Term
---@param b Term
---@return Term
function terms.compare(operator, a, b)
  return truth(("(%s %s %s)"):format(a.code, operator, b.code))
end

---@param operator "&&"|"||"
---@param a Term
---@param b Term
---@return Term
function terms.connect(operator, a, b)
  return truth(("(%s %s %s)"):format(condition(a), operator, condition(b)))
end

---@param term Term
---@return Term
function terms.deny(term)
  return truth("(!" .. condition(term) .. ")")
end

---@param test Term
---@param yes Term
---@param no Term
---@return Term
function terms.choose(test, yes, no)
  return {
    code = ("(%s ? %s : %s)"):format(condition(test), yes.code, no.code),
    precedence = ATOM,
    complex = yes.complex or no.complex,
  }
end

---@param name string
---@param signature Signature
---@param arguments Term[]
---@return Term
function terms.call(name, signature, arguments)
  local codes = {}
  for i, argument in ipairs(arguments) do
    local is_int = signature.arguments:sub(i, i) == "i"
    codes[i] = is_int and "(int)" .. operand(argument, ATOM) or argument.code
  end
  local code = name .. "(" .. table.concat(codes, ", ") .. ")"
  if signature.result == "int" then
    return { code = "(double)" .. code, precedence = PREFIX, complex = false }
  end
  return { code = code, precedence = ATOM, complex = signature.result == "complex" }
end

---@param term Term
---@return Entry
function terms.to_entry(term)
  if term.re then
    return entry.constant(term.re, term.im)
  end
  return { code = operand(term, ATOM), complex = term.complex }
end

return terms

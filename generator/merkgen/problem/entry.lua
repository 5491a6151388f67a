--- Entries of L. A real constant is a float; anything else is a C expression of type double or
--- double complex, which can stand as an operand without more parentheses.
local entry = {}

---@class Expression
---@field code string
---@field complex boolean
---@field re number? the parts of a complex constant
---@field im number?
---@field is_sum boolean? whether entry.add made it

---@alias Entry number|Expression
---@alias Scalar "double"|"float"|"complex"

local LARGEST_FLOAT = 0x1.fffffep127
local SMALLEST_NORMAL = 0x1p-1022

local FORMATS = {}
for digits = 1, 17 do
  FORMATS[digits] = "%." .. digits .. "g"
end

--- The shortest C literal of type double that reads back as x.
---@param x number finite
---@return string
function entry.literal(x)
  local written
  -- %g drops trailing zeros, so 15 digits cover all shorter forms, except of subnormal numbers.
  for digits = (x < SMALLEST_NORMAL and x > -SMALLEST_NORMAL) and 1 or 15, 17 do
    written = FORMATS[digits]:format(x)
    if digits == 17 or tonumber(written) == x then
      break
    end
  end
  return written:find("[.e]") and written or written .. ".0"
end

--- A complex constant prints its code when asked, since a matrix may hold a million of them.
local ComplexConstant = {}

---@param key string
---@return string|boolean|nil
function ComplexConstant:__index(key)
  if key == "code" then
    local imaginary = (self.im < 0 and " - " or " + ") .. entry.literal(math.abs(self.im))
    return "(" .. entry.literal(self.re) .. imaginary .. " * I)"
  end
  return key == "complex" or nil
end

--- The constant re + im i.
---@param re number
---@param im number?
---@return Entry
function entry.constant(re, im)
  re = re + 0.0 -- a float, and never -0
  if not im or im == 0 then
    return re
  end
  return setmetatable({ re = re, im = im + 0.0 }, ComplexConstant)
end

--- The real and imaginary parts of a constant; nothing for an entry that depends on parameters.
---@param value Entry
---@return number? re
---@return number? im
function entry.parts(value)
  if type(value) == "number" then
    return value, 0.0
  end
  return value.re, value.im
end

---@param value Entry
---@return string
function entry.code(value)
  return type(value) == "number" and entry.literal(value) or value.code
end

---@param value Entry
---@return boolean
function entry.is_complex(value)
  return type(value) == "table" and value.complex
end

---@param a Entry
---@param b Entry
---@return boolean
function entry.equal(a, b)
  if type(a) == "number" or type(b) == "number" then
    return a == b
  elseif a.re or b.re then
    return a.re == b.re and a.im == b.im
  end
  return a.code == b.code
end

---@param a Entry
---@param b Entry
---@return Entry
function entry.add(a, b)
  local a_re, a_im = entry.parts(a)
  local b_re, b_im = entry.parts(b)
  if a_re and b_re then
    return entry.constant(a_re + b_re, a_im + b_im)
  elseif a == 0 or b == 0 then
    return a == 0 and b or a
  end
  local is_complex = entry.is_complex(a) or entry.is_complex(b)
  if entry.equal(a, b) then
    return { code = "(2.0 * " .. a.code .. ")", complex = is_complex }
  end
  -- A long sum stays flat, since compilers limit the depth of parentheses.
  local left = type(a) == "table" and a.is_sum and a.code:sub(2, -2) or entry.code(a)
  local code = "(" .. left .. " + " .. entry.code(b) .. ")"
  return { code = code, complex = is_complex, is_sum = true }
end

---@param value Entry
---@return Entry
function entry.negate(value)
  local re, im = entry.parts(value)
  return re and entry.constant(-re, -im)
    or { code = "(-" .. value.code .. ")", complex = value.complex }
end

--- Why the constant re + im i cannot serve in a problem, if it cannot.
---@param re number
---@param im number
---@param scalar Scalar
---@return string? objection to follow the constant's name
function entry.objection(re, im, scalar)
  if re - re ~= 0 or im - im ~= 0 then
    return ("is %s; it must be finite"):format((re ~= re or im ~= im) and "NaN" or "infinite")
  elseif im ~= 0 and scalar ~= "complex" then
    return 'is complex, which needs scalar = "complex"'
  elseif scalar == "float" and math.abs(re) > LARGEST_FLOAT then
    return ('is %g, too large for scalar = "float", which ends at 3.4e38'):format(re)
  end
  return nil
end

return entry

--- Entries of L: formulas in the parameters alone. A real constant is a plain float.
local printer = require("merkgen.formula.printer")
local tree = require("merkgen.formula.tree")

---@alias Entry Formula
---@alias Scalar "double"|"float"|"complex"

local entry = {
  add = tree.add,
  constant = tree.constant,
  equal = tree.equal,
  is_complex = tree.is_complex,
  literal = printer.literal,
  negate = tree.negate,
  parts = tree.parts,
}

local LARGEST_FLOAT = 0x1.fffffep127

---@type Style
local IN_SOLVER = {
  spell = function(f)
    return type(f) == "table" and f.kind == "parameter" and "parameters->" .. f.name or nil
  end,
}

--- C of type double or double complex that can stand as an operand where `parameters` is in scope.
---@param value Entry
---@return string
function entry.code(value)
  return type(value) == "number" and printer.literal(value) or printer.operand(value, IN_SOLVER)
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

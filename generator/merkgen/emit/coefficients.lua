--- Entries of L as a C array. Constants make a read-only table. With expressions among them the
--- array lives in the solver, and is filled whenever the parameters change. Many expressions that
--- differ only in their numbers become one loop over a table, so that they compile quickly.
local entry = require("merkgen.problem.entry")
local number = require("merkgen.emit.number")
local printer = require("merkgen.formula.printer")
local tree = require("merkgen.formula.tree")

local coefficients = {}

--- Up to this many expressions of one shape are written out one by one.
local FEW = 8

---@class Shape entries that are the same but for their numbers
---@field first Entry
---@field places integer[] where they stand in the array, from 0
---@field numbers string[] those of each place in turn

--- Says what is left of an entry without its numbers. A whole exponent is part of the shape.
---@param f Formula
---@param numbers string[] receives the numbers
---@return string pattern
local function take_numbers(f, numbers)
  local re, im = tree.parts(f)
  if re then
    numbers[#numbers + 1] = entry.literal(re)
    numbers[#numbers + 1] = im ~= 0 and entry.literal(im) or nil
    return im ~= 0 and "##" or "#"
  end
  local pattern = f.op .. (f.name or "") .. "("
  for i = 1, #f do
    pattern = pattern .. (f.op == "^" and i == 2 and f[i] or take_numbers(f[i], numbers)) .. ","
  end
  return pattern .. ")"
end

--- The entry with other formulas for the numbers that `take_numbers` takes.
---@param f Formula
---@param next_number fun(): Formula
---@return Formula
local function put_numbers(f, next_number)
  if tree.parts(f) then
    local re = next_number()
    return tree.is_complex(f) and tree.add(re, tree.multiply(next_number(), tree.constant(0, 1)))
      or re
  end
  local operands = {}
  for i = 1, #f do
    operands[i] = f.op == "^" and i == 2 and f[i] or put_numbers(f[i], next_number)
  end
  return tree.rebuild(f, table.unpack(operands))
end

---@param entries Entry[]
---@return Shape[]
local function shapes_of(entries)
  local shapes, by_pattern = {}, {}
  for k, value in ipairs(entries) do
    if type(value) == "table" then
      local numbers = {}
      local pattern = take_numbers(value, numbers)
      if not by_pattern[pattern] then
        by_pattern[pattern] = { first = value, places = {}, numbers = {} }
        shapes[#shapes + 1] = by_pattern[pattern]
      end
      local shape = by_pattern[pattern]
      shape.places[#shape.places + 1] = k - 1
      table.move(numbers, 1, #numbers, #shape.numbers + 1, shape.numbers)
    end
  end
  return shapes
end

---@param unit Unit
---@param array string
---@param label string a name for the shape's tables
---@param shape Shape
local function load_in_loop(unit, array, label, shape)
  local width, taken = #shape.numbers // #shape.places, -1
  unit.declarations:array(("static const uint32_t %s_PLACES[]"):format(label), shape.places)
  if width > 0 then
    unit.declarations:array(("static const double %s_NUMBERS[]"):format(label), shape.numbers)
  end
  local general = put_numbers(shape.first, function()
    taken = taken + 1
    return tree.symbol("tabulated", ("%s_NUMBERS[%d * k + %d]"):format(label, width, taken))
  end)
  local expression = printer.operand(general, {
    spell = function(f)
      return tree.op(f) == "symbol" and f.kind ~= "tabulated" and entry.code(f) or nil
    end,
  })
  unit.load:line("for (size_t k = 0; k < %d; ++k)", #shape.places)
  unit.load:line("  %s[%s_PLACES[k]] = (scalar)%s;", array, label, expression)
end

---@param unit Unit
---@param name string in lower case
---@param entries Entry[]
---@return string array a C expression, valid wherever `solver` is
function coefficients.declare(unit, name, entries)
  local shapes, constants, any_constant = shapes_of(entries), {}, false
  for k, value in ipairs(entries) do
    local is_constant = type(value) == "number" and value ~= 0
    constants[k] = is_constant and number.real(value, unit.scalar) or "0"
    any_constant = any_constant or is_constant
  end
  local table_name, array = name:upper(), "solver->" .. name
  if any_constant or #shapes == 0 then
    local type = #shapes == 0 and "scalar" or "real"
    unit.declarations:array(("static const %s %s[]"):format(type, table_name), constants)
  end
  if #shapes == 0 then
    return table_name
  end

  unit:workspace("scalar", name, #entries)
  if any_constant then
    unit.load:line("for (size_t k = 0; k < %d; ++k)", #entries)
    unit.load:line("  %s[k] = %s[k];", array, table_name)
  end
  for index, shape in ipairs(shapes) do
    unit.flags.WITH_PARAMETERS_IN_L = unit.flags.WITH_PARAMETERS_IN_L
      or tree.holds(shape.first, "parameter")
    if #shape.places > FEW then
      load_in_loop(unit, array, table_name .. index, shape)
    else
      for _, place in ipairs(shape.places) do
        unit.load:line("%s[%d] = (scalar)%s;", array, place, entry.code(entries[place + 1]))
      end
    end
  end
  unit.load:line("for (size_t k = 0; k < %d; ++k)", #entries)
  unit.load:line("  finite &= is_finite(%s[k]);", array)
  return array
end

return coefficients

--- Turns a formula as written into a tree of floating-point operations, and checks it on the way.
--- What its names mean is up to the dialect.
local library = require("merkgen.formula.library")
local parse = require("merkgen.formula.parse")
local tree = require("merkgen.formula.tree")

local resolve = {}

---@class Vocabulary
---@field fail fun(at: integer, template: string, ...: any)
---@field name fun(name: Written): Formula
---@field call fun(call: Written, arguments: Formula[]): Formula

local ORDERINGS = { ["<"] = true, ["<="] = true, [">"] = true, [">="] = true }

---@param written Written
---@param fail fun(at: integer, template: string, ...: any)
---@return number
local function number(written, fail)
  local token = written.name
  if token:find("^0%d+$") then
    fail(written.first, "C reads '%.60s' as octal; leave out the leading zero", token)
  end
  local value = tonumber(token:find("^0[xX][^pP]*$") and token .. "p0" or token)
    or tonumber(token:match("^(.-)[fFlL]?$"))
  if not value then
    local template = "'%.60s' is not a number; write it like 2, 0.5 or 1e-3, and * for a product"
    fail(written.first, template, token)
  end
  return value + 0.0
end

--- Checks the arguments of a function of the C library.
---@param call Written
---@param name string the function's name in C
---@param arguments Formula[]
---@param fail fun(at: integer, template: string, ...: any)
function resolve.check_arguments(call, name, arguments, fail)
  local kinds, at = library.functions[name].arguments, call.first
  if #arguments ~= #kinds then
    local template = "'%s' takes %d argument%s, not %d"
    fail(at, template, call.name, #kinds, #kinds > 1 and "s" or "", #arguments)
  end
  for i, argument in ipairs(arguments) do
    local kind, value = kinds:sub(i, i), tree.parts(argument)
    if tree.is_complex(argument) and kind ~= "c" then
      fail(
        at,
        "'%s' takes real arguments; use %s",
        call.name,
        library.complex_twin(name) or "creal"
      )
    elseif kind == "i" and value and (value % 1 ~= 0 or math.abs(value) > 1e9) then
      fail(at, "argument %d of '%s' must be a whole number that fits an int", i, call.name)
    end
  end
end

---@param written Written
---@param vocabulary Vocabulary
---@return Formula
function resolve.formula(written, vocabulary)
  local op, fail = written.op, vocabulary.fail
  local result
  if op == "name" then
    return vocabulary.name(written)
  elseif op == "number" then
    result = number(written, fail)
  elseif op == "call" then
    local arguments = {}
    for i, argument in ipairs(written) do
      arguments[i] = resolve.formula(argument, vocabulary)
    end
    result = vocabulary.call(written, arguments)
  else
    local a = resolve.formula(written[1], vocabulary)
    local b = written[2] and resolve.formula(written[2], vocabulary)
    if op == "/" and b == 0 or op == "^" and a == 0 and type(b) == "number" and b < 0 then
      fail(written[2].first, "it divides by zero")
    elseif ORDERINGS[op] and (tree.is_complex(a) or tree.is_complex(b)) then
      fail(written.first, "'%s' cannot compare complex numbers; use creal, cimag or cabs", op)
    elseif op == "cast" and tree.is_complex(a) then
      fail(written.first, "(double) would drop an imaginary part; use creal")
    end
    result = op == "cast" and a
      or tree.rebuild(written, a, b, written[3] and resolve.formula(written[3], vocabulary))
  end
  local re, im = tree.parts(result)
  if re and (re - re ~= 0 or im - im ~= 0) then
    fail(written.first, "a constant overflows; it must be finite")
  end
  return result
end

local function fault(_, ...)
  error(table.concat({ ... }, " "))
end

--- One of merkgen's own formulas, such as a rule of differentiation, as a function of its names.
---@param source string
---@return fun(names: table<string, Formula>): Formula
function resolve.rule(source)
  local written =
    parse.formula(source, { depth = math.maxinteger, fail = fault, unexpected = fault })
  return function(names)
    return resolve.formula(written, {
      fail = fault,
      name = function(name)
        return names[name.name] or library.constants[name.name]
      end,
      call = function(call, arguments)
        return tree.apply(call.name, table.unpack(arguments))
      end,
    })
  end
end

return resolve

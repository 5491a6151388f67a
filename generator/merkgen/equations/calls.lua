--- The functions of equations: those of C's library for real and complex arguments alike, a few
--- common names for them, slow, and the derivatives in space.
local differentiate = require("merkgen.formula.differentiate")
local exprel = require("merkgen.formula.exprel")
local failure = require("merkgen.failure")
local library = require("merkgen.formula.library")
local limits = require("merkgen.limits")
local resolve = require("merkgen.formula.resolve")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local calls = {}

-- stylua: ignore
local ALIASES = {
  abs = "fabs", re = "creal", im = "cimag", arg = "carg", ln = "log", max = "fmax", min = "fmin",
}
--- These have no twin in C, so each is a formula, and the function whose arguments it takes.
local COMPOSED = {
  exprel = {
    like = "exp",
    rule = function(names)
      return exprel.of(names.x)
    end,
  },
  sech = { like = "cosh", rule = resolve.rule("1 / cosh(x)") },
  sign = { like = "floor", rule = resolve.rule("(x > 0) - (x < 0)") },
}
local AXES = { dx = 1, dy = 2, dz = 3 }

---@param name string
---@return boolean
function calls.is_function(name)
  return (library.functions[name] or ALIASES[name] or COMPOSED[name] or AXES[name]) ~= nil
    or name == "lap"
    or name == "slow"
end

--- Whether a formula has no jump or kink in space, whose derivative a rule would miss.
---@param f Formula
---@return boolean
function calls.is_smooth(f)
  for _, node in ipairs(tree.nodes({ f })) do
    if tree.holds(node, "coordinate") and not differentiate.is_smooth(node) then
      return false
    end
  end
  return true
end

--- A derivative is taken exactly where no state is involved, and else left to the discretisation.
---@param call Written
---@param f Formula
---@param order integer
---@param coordinates Node[] those to differentiate by; the results are added up
---@return Formula
local function derivative(call, f, order, coordinates)
  if tree.holds(f, "state") or tree.holds(f, "noise") or not calls.is_smooth(f) then
    return tree.derivative(call.name, f, order)
  end
  local sum = 0.0
  for _, coordinate in ipairs(coordinates) do
    local slope, part = differentiate.by(coordinate, error), f
    for _ = 1, order do
      part = slope(part)
      if tree.size(part) > limits.formula_parts then
        return tree.derivative(call.name, f, order)
      end
    end
    sum = tree.add(sum, part)
  end
  return sum
end

---@param call Written
---@param arguments Formula[]
---@param coordinates Node[]
---@param fail fun(at: integer, template: string, ...: any)
---@return Formula
local function in_space(call, arguments, coordinates, fail)
  local name, axis = call.name, AXES[call.name]
  local order = axis and (arguments[2] or 1) or 2
  if #coordinates == 0 then
    local example = "domain = { x = { from = 0, to = 1, points = 100 } }"
    fail(call.first, "%s needs a domain, such as %s", name, example)
  elseif axis and not coordinates[axis] then
    fail(call.first, "%s needs an axis %s in the domain", name, name:sub(2))
  elseif type(arguments[2]) == "number" and (arguments[2] < 0 or arguments[2] % 1 ~= 0) then
    local template = "the order in %s must be a whole number from 1; for an inverse, add a line "
      .. "such as psi: lap(psi) = w, and for a fraction write multiplier(abs(kx)^1.5, u)"
    fail(call.first, template, name)
  elseif #arguments == 0 or #arguments > (axis and 2 or 1) then
    fail(
      call.first,
      "write %s(u)%s",
      name,
      axis and (", or %s(u, 2) for a higher order"):format(name) or ""
    )
  elseif
    type(order) ~= "number"
    or order % 1 ~= 0
    or order < 1
    or order > limits.derivative_order
  then
    fail(
      call.first,
      "the order in %s must be a whole number from 1 to the limit of %d",
      name,
      limits.derivative_order
    )
  end
  return derivative(
    call,
    arguments[1],
    math.tointeger(order),
    axis and { coordinates[axis] } or coordinates
  )
end

---@param name string
---@return string
local function hint(name)
  local choices = { "dx", "dy", "dz", "lap", "slow" }
  for _, names in ipairs({ ALIASES, COMPOSED, library.functions }) do
    tablex.insertvalues(choices, tablex.keys(names))
  end
  table.sort(choices)
  local plain = name:lower():gsub("^arc", "a")
  local known = calls.is_function(plain) and plain or library.synonyms[name]
  local advice = known and ("; did you mean '%s'?"):format(known) or failure.hint(name, choices)
  return advice:find("did you mean") and advice
    or "; use those of C99's <math.h>, or dx, dy, dz and lap"
end

---@param call Written
---@param arguments Formula[]
---@param setting { coordinates: Node[], complex: boolean }
---@param fail fun(at: integer, template: string, ...: any)
---@return Formula
function calls.resolve(call, arguments, setting, fail)
  local name, x = ALIASES[call.name] or call.name, arguments[1]
  if AXES[name] or name == "lap" then
    return in_space(call, arguments, setting.coordinates, fail)
  elseif name == "slow" then
    return #arguments == 1 and tree.slow(x) or fail(call.first, "'slow' takes 1 argument")
  elseif not calls.is_function(name) then
    fail(call.first, "unknown function '%.60s'%s", name, hint(name))
  end
  local composed = COMPOSED[name]
  name = composed and composed.like or name
  local is_complex = tree.is_complex(x) or name == "pow" and tree.is_complex(arguments[2])
  resolve.check_arguments(call, is_complex and library.complex_twin(name) or name, arguments, fail)
  if library.functions[name].arguments:find("c") and not setting.complex then
    fail(call.first, "'%s' needs scalar = \"complex\"", call.name)
  end
  return composed and composed.rule({ x = x }) or tree.apply(name, table.unpack(arguments))
end

return calls

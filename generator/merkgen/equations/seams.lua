--- Parts of an equation that are not periodic, under a derivative along a periodic axis.
---
--- One that is added to a field is a *tilt*, as in T = u + x. It goes on past the seam where the
--- ring closes, so its derivative is written out by the chain rule. One that multiplies a field is
--- a coefficient on the ring. It jumps at the seam, which keeps the field's total.
local calls = require("merkgen.equations.calls")
local differentiate = require("merkgen.formula.differentiate")
local evaluate = require("merkgen.formula.evaluate")
local failure = require("merkgen.failure")
local printer = require("merkgen.formula.printer")
local text = require("merkgen.input.text")
local tree = require("merkgen.formula.tree")
local utils = require("pl.utils")

local seams = {}

local SUMS = { ["+"] = true, ["-"] = true, negate = true }
--- Where a part is sampled, as shares of an axis; and how far its ends may differ, of its size.
local SAMPLES, MISMATCH = { 0.13, 0.47, 0.88 }, 1e-9
--- Its derivatives up to this order must meet too.
local SMOOTHNESS = 2

---@param constant Formula
---@return number
local function size_of(constant)
  local re, im = tree.parts(constant)
  return math.abs(re) + math.abs(im)
end

--- Whether a formula with no field differs between the ends of an axis.
---@param f Formula
---@param domain Domain
---@param along Axis
---@param values table<string, Formula> of the parameters
---@return boolean
local function ends_differ(f, domain, along, values)
  local value_at, size, gap = evaluate.compile(f), 0, 0
  for _, share in ipairs(SAMPLES) do
    for _, node in ipairs(tree.nodes({ f })) do
      if node.kind == "time" or node.kind == "mean" then
        values[node.name] = share
      end
    end
    for _, axis in ipairs(domain.axes) do
      values[axis.name] = axis.from + share * (axis.to - axis.from)
    end
    size = math.max(size, size_of(value_at(values)))
    values[along.name] = along.from
    local first = value_at(values)
    values[along.name] = along.to
    gap = math.max(gap, size_of(tree.subtract(value_at(values), first)))
  end
  return gap > MISMATCH * size
end

--- What the seam of one axis does to formulas.
---@class Seam
---@field domain Domain
---@field axis Axis
---@field coordinate Node
---@field parameters Parameter[]
---@field is_tilted fun(f: Formula): boolean
local Seam = {}
Seam.__index = Seam

--- A run may change the parameters, so other values are tried too: G may be 0 now, in u + G * x.
---@param f Formula smooth, with no field
---@return boolean
function Seam:breaks(f)
  local now, later = evaluate.by_name(self.parameters), {}
  for k, parameter in ipairs(self.parameters) do
    later[parameter.name] = parameter.value * 1.0625 + 0.01 / k
  end
  local slope = differentiate.by(self.coordinate, error)
  for _ = 0, SMOOTHNESS do
    for _, values in ipairs({ now, later }) do
      if ends_differ(f, self.domain, self.axis, values) then
        return true
      end
    end
    f = slope(f)
  end
  return false
end

--- Whether a term is a tilt, or holds one.
---@param f Formula
---@return boolean
function Seam:find_tilt(f)
  if not tree.holds(f, "coordinate") then
    return false
  elseif not tree.holds(f, "state") and calls.is_smooth(f) then
    return self:breaks(f)
  end
  for _, operand in ipairs(f) do
    local is_term = SUMS[f.op] or f.op == "derivative" or tree.holds(operand, "state")
    if is_term and self.is_tilted(operand) then
      return true
    end
  end
  return false
end

--- The first derivative of a term. Its parts that hold no tilt are left to the discretisation.
---@param f Formula
---@param refuse fun(name: string)
---@return Formula
function Seam:slope(f, refuse)
  local name = "d" .. self.axis.name
  if not self.is_tilted(f) then
    local is_constant = not (tree.holds(f, "state") or tree.holds(f, "coordinate"))
    return is_constant and 0.0 or tree.derivative(name, f, 1)
  elseif not tree.holds(f, "state") and calls.is_smooth(f) then
    return differentiate.by(self.coordinate, refuse)(f)
  end
  local stand_ins, operands, slopes = {}, {}, {}
  for k, operand in ipairs(f) do
    stand_ins[k] = tree.symbol("state", "operand " .. k, nil, tree.is_complex(operand))
    operands[stand_ins[k]], slopes[stand_ins[k]] = operand, self:slope(operand, refuse)
    stand_ins[k] = tree.parts(operand) and operand or stand_ins[k]
  end
  local rule = differentiate.along(function(symbol)
    return slopes[symbol]
  end, refuse)(tree.rebuild(f, table.unpack(stand_ins)))
  return tree.rewriter(function(node)
    return operands[node]
  end)(rule)
end

--- A smooth factor of a field that jumps at the seam, in a formula.
---@param f Formula
---@return Formula?
function Seam:jumping_factor(f)
  local values = evaluate.by_name(self.parameters)
  for _, node in ipairs(tree.nodes({ f })) do
    for _, operand in ipairs(tree.holds(node, "state") and not SUMS[node.op] and node or {}) do
      local is_factor = tree.holds(operand, "coordinate") and not tree.holds(operand, "state")
      if is_factor and calls.is_smooth(operand) then
        if ends_differ(operand, self.domain, self.axis, values) then
          return operand
        end
      end
    end
  end
  return nil
end

--- A function that writes out the derivatives of tilts along the axis.
---@param fail Fail
---@param warn fun(factor: Formula)
---@return fun(f: Formula): Formula
function Seam:rewriter(fail, warn)
  local name = "d" .. self.axis.name
  local function refuse(unknown)
    fail("%s holds a part that is not periodic, and merkgen knows no derivative of it", unknown)
  end
  return tree.rewriter(function(node, rewrite)
    if not tree.holds(node, "coordinate") then
      return node
    elseif node.op ~= "derivative" or node.name ~= name and node.name ~= "lap" then
      return nil
    end
    local operand = rewrite(node[1])
    local factor = self:jumping_factor(operand)
    if factor then
      warn(factor)
    end
    if not self.is_tilted(operand) then
      return nil
    end
    local sum = operand
    for _ = 1, node.order do
      sum = self:slope(sum, refuse)
    end
    for _, other in ipairs(node.name == "lap" and self.domain.axes or {}) do
      sum = other == self.axis and sum
        or tree.add(sum, tree.derivative("d" .. other.name, operand, 2))
    end
    return sum
  end)
end

--- Rewrites the equations, and warns of a coefficient that jumps.
---@param system System
---@param problem Problem with its domain
function seams.mend(system, problem)
  for k, axis in ipairs(problem.domain.axes) do
    local seam = { domain = problem.domain, axis = axis, parameters = problem.parameters }
    seam.coordinate = system.coordinates[k]
    seam.is_tilted = utils.memoize(function(f)
      return Seam.find_tilt(seam, f)
    end)
    setmetatable(seam, Seam)
    for _, image in ipairs(axis.periodic and system.nonlocal.list or {}) do
      image.source = seam:rewriter(image.fail, function() end)(image.source)
    end
    for _, state in ipairs(axis.periodic and system.states or {}) do
      local jumping
      local rewrite = seam:rewriter(state.fail, function(factor)
        jumping = jumping or factor
      end)
      local right = rewrite(state.right)
      if right ~= state.right then -- the split alone makes no tilt, as it would of x * (u + 1)
        state.right, state.rest = right, rewrite(state.rest)
      end
      if jumping then
        local template = "warning: the factor %s is not periodic in %s, so its derivative holds a "
          .. "jump where the ring closes; to leave that out, write it by the product rule"
        local shown = text.excerpt(printer.expression(jumping, { plain = true }))
        local warning = failure.format(state.location, template:format(shown, axis.name))
        table.insert(problem.domain.warnings, warning)
      end
    end
  end
end

return seams

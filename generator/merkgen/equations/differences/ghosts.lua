--- A field one point past a wall that is no mirror. Past a wall whose slope holds fields, it has
--- that slope. Past an open wall or one with a flux, it is the parabola through the last three.
local differentiate = require("merkgen.formula.differentiate")
local mesh = require("merkgen.problem.mesh")
local split = require("merkgen.equations.split")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")
local walls = require("merkgen.equations.differences.walls")

local ghosts = {}

local add, subtract, multiply = tree.add, tree.subtract, tree.multiply

--- A wall, seen from a point beside it.
---@class Approach
---@field domain Domain
---@field walls Walls
---@field offset Offset of that point
---@field axis integer
---@field side "low"|"high"
---@field is_inside table<integer, true> the axes along which no wall is in the way; this is one
local Approach = {}
Approach.__index = Approach

---@param domain Domain
---@param all Walls
---@param offset Offset
---@param axis integer
---@param side "low"|"high"
---@param is_inside table<integer, true>
---@return Approach
local function approach(domain, all, offset, axis, side, is_inside)
  local self = { domain = domain, walls = all, offset = offset, axis = axis, side = side }
  self.is_inside = tablex.union(is_inside, { [axis] = true })
  return setmetatable(self, Approach)
end

--- From the last point to the wall.
---@return number
function Approach:gap()
  return self.domain.axes[self.axis].step / (self.side == "low" and -2 or 2)
end

--- A field some points further in than the last.
---@param state Node
---@param depth integer
---@return Formula
function Approach:inside(state, depth)
  local offset = tablex.copy(self.offset)
  offset[self.axis] = self.side == "low" and depth or -depth
  return ghosts.field(self.domain, self.walls, state, offset, self.is_inside)
end

--- A formula on the wall, with the fields as `value_of` gives them.
---@param f Formula
---@param value_of fun(state: Node): Formula
---@return Formula
function Approach:locate(f, value_of)
  return tree.rewriter(function(node)
    if node.kind ~= "coordinate" then
      return node.kind == "state" and value_of(node) or nil
    elseif node.index ~= self.axis then
      return mesh.position(self.domain, node.index, 2 * self.offset[node.index])
    end
    return self.domain.axes[self.axis][self.side == "low" and "from" or "to"]
  end)(f)
end

---@param state Node
---@return Wall
function Approach:wall_of(state)
  return self.walls[state.index][self.axis][self.side]
end

--- A field on the wall.
---@param state Node
---@return Formula
function Approach:value(state)
  local wall, last = self:wall_of(state), self:inside(state, 0)
  if wall.kind == "value" then
    return self:locate(wall.amount, error)
  elseif wall.kind == "slope" or wall.kind == "robin" then
    local slope = wall.kind == "robin" and self:slope(state) or self:locate(wall.amount, error)
    return add(last, multiply(self:gap(), slope))
  end
  return subtract(multiply(1.5, last), multiply(0.5, self:inside(state, 1)))
end

--- Gauss and Jordan's elimination on formulas, for a matrix that is close to the identity.
---@param rows Formula[][] each ends with its right side
---@return Formula the first unknown
local function eliminate(rows)
  for k = #rows, 2, -1 do
    for i = 1, k - 1 do
      local factor = tree.divide(rows[i][k], rows[k][k])
      for j = 1, #rows + 1 do
        rows[i][j] = subtract(rows[i][j], multiply(factor, rows[k][j]))
      end
    end
  end
  return tree.divide(rows[1][#rows + 1], rows[1][1])
end

--- Slopes hold values on the wall, which depend on those slopes. One step of Newton's method from
--- the last point solves for them: exactly if they are linear, and else to second order.
---@param states Node[] whose slopes hold one another
---@param slopes Formula[]
---@return Formula the slope of the first
function Approach:solve(states, slopes)
  local function first_guess(state)
    return tablex.find(states, state) and self:inside(state, 0) or self:value(state)
  end
  local rows = {}
  for i, slope in ipairs(slopes) do
    rows[i] = {}
    for j, state in ipairs(states) do
      local rate = differentiate.by(state, self:wall_of(states[i]).refuse)(slope)
      rows[i][j] =
        subtract(i == j and 1.0 or 0.0, multiply(self:gap(), self:locate(rate, first_guess)))
    end
    rows[i][#states + 1] = self:locate(slope, first_guess)
  end
  return eliminate(rows)
end

--- A field's slope on the wall. The part that is linear in the fields stands apart, for L.
---@param state Node
---@return Formula
function Approach:slope(state)
  local states, slopes, linears, is_linear = { state }, {}, {}, true
  for k, each in ipairs(states) do
    slopes[k] = self:wall_of(each).condition
    local linear, rest = split.new()(slopes[k])
    linears[k], is_linear = linear, is_linear and not tree.holds(rest, "state")
    for _, node in ipairs(tree.nodes({ slopes[k] })) do
      local is_unknown = node.kind == "state" and self:wall_of(node).kind == "robin"
      states[#states + 1] = is_unknown and not tablex.find(states, node) and node or nil
    end
  end
  local whole = self:solve(states, slopes)
  local linear = is_linear and whole or self:solve(states, linears)
  return add(linear, tree.slow(subtract(whole, linear)))
end

---@param state Node
---@return Formula
function Approach:ghost(state)
  local last = self:inside(state, 0)
  if self:wall_of(state).kind == "robin" then
    return add(last, multiply(2 * self:gap(), self:slope(state)))
  end
  return add(multiply(3.0, subtract(last, self:inside(state, 1))), self:inside(state, 2))
end

--- A field at a neighbour of the point, which may lie past walls of any kind.
---@param domain Domain
---@param all Walls
---@param state Node
---@param offset Offset
---@param is_inside table<integer, true>? the axes along which it is known not to
---@return Formula
function ghosts.field(domain, all, state, offset, is_inside)
  is_inside = is_inside or {}
  for axis, along in ipairs(domain.axes) do
    local side = offset[axis] < 0 and "low" or "high"
    local may_pass = offset[axis] ~= 0 and not (along.periodic or is_inside[axis])
    if may_pass and not walls.is_mirror(all[state.index][axis][side]) then
      local near = approach(domain, all, offset, axis, side, is_inside)
      local within = ghosts.field(domain, all, state, offset, near.is_inside)
      return tree.choose(mesh.near_wall(axis, side, 1), near:ghost(state), within)
    end
  end
  local addition = walls.addition(domain, all[state.index], offset, is_inside)
  return add(mesh.neighbour(state, offset), addition)
end

--- A formula on the wall beside the point.
---@param domain Domain
---@param all Walls
---@param f Formula with no derivative
---@param axis integer
---@param side "low"|"high"
---@return Formula
function ghosts.on_wall(domain, all, f, axis, side)
  local near = approach(domain, all, { 0, 0, 0 }, axis, side, {})
  return near:locate(f, function(state)
    return near:value(state)
  end)
end

return ghosts

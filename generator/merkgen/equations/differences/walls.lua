--- What the boundary gives to differences. A wall lies half a step past the last point, and a field
--- continues beyond it by reflection. At a distance d past a wall,
---
---   with a value g and a curvature c:  u = 2 g + c d^2 - (u at d inside);
---   with a slope s:                    u = (u at d inside) + 2 d s, or - 2 d s at the low end.
---
--- The image of u belongs to L. The rest holds no field, and becomes a forcing in N.
local boundary = require("merkgen.equations.boundary")
local mesh = require("merkgen.problem.mesh")
local tree = require("merkgen.formula.tree")

local walls = {}

---@class Wall
---@field kind "value"|"slope"
---@field amount Formula in t, the parameters and the coordinates
---@field curvature Formula?
---@field order integer of the field's highest derivative across it

---@alias Walls table<integer, table<"low"|"high", Wall>>[] by field and axis

local add, subtract, multiply = tree.add, tree.subtract, tree.multiply

--- The highest order of derivative along an axis that some formulas take of each field.
---@param formulas Formula[]
---@param axis Axis
---@return table<integer, integer>
local function orders_along(formulas, axis)
  local orders, highest = {}, {}
  local function raise(into, from, more)
    for field, order in pairs(from or {}) do
      into[field] = math.max(into[field] or 0, order + more)
    end
  end
  for _, node in ipairs(tree.nodes(formulas)) do
    local is_along = node.op == "derivative"
      and (node.name == "lap" or node.name == "d" .. axis.name)
    orders[node] = node.kind == "state" and { [node.index] = 0 } or {}
    for _, operand in ipairs(node) do
      raise(orders[node], orders[operand], is_along and node.order or 0)
    end
    raise(highest, orders[node], 0)
  end
  return highest
end

--- Refuses a derivative that a field's two walls do not determine.
---@param state State the one whose equation takes it
---@param name string of the field
---@param axis Axis
---@param order integer
---@param pair table<"low"|"high", Wall>?
local function check_order(state, name, axis, order, pair)
  local taken = ("a derivative of %s of order %d along %s"):format(name, order, axis.name)
  if not pair then
    state.fail("it takes %s, but the boundary of %s along %s is missing", taken, name, axis.name)
  elseif 2 * axis.points < order or axis.points < 2 and order > 0 then
    state.fail("it takes %s, which needs more points than %d", taken, axis.points)
  end
  local template = "the boundaries do not determine %s: %s"
  if order > 2 and order % 2 == 1 then
    state.fail(template, taken, "an odd order over 2 needs a periodic axis")
  end
  for _, side in ipairs(order > 2 and boundary.SIDES or {}) do
    local wall = pair[side]
    if not (wall.kind == "slope" and wall.amount == 0 or wall.curvature and order == 4) then
      local hinged = order == 4 and ", or { value = ..., curvature = ... }" or ""
      local remedy = ("the %s side needs a slope of 0, which makes it a mirror%s"):format(
        side,
        hinged
      )
      state.fail(template, taken, remedy)
    end
  end
end

--- Checks the walls of one axis against the equations.
---@param system System
---@param domain Domain
---@param doc Document
---@param axis integer
---@param all Walls
local function check_axis(system, domain, doc, axis, all)
  local along, orders = domain.axes[axis], {}
  for k, state in ipairs(system.states) do
    orders[k] = orders_along({ state.right }, along)
  end
  for field, name in ipairs(domain.fields) do
    local highest, taker = 0, nil
    for k, state in ipairs(system.states) do
      if (orders[k][field] or 0) > highest then
        highest, taker = orders[k][field], state
      end
    end
    if taker then
      check_order(taker, name, along, highest, all[field][axis])
    end
    for _, side in ipairs(taker and boundary.SIDES or {}) do
      local keys = domain.sides[field][axis][side].curvature
      all[field][axis][side].order = highest
      if keys and highest < 4 then
        local template = "a curvature is one condition too many for %s, whose order along %s is %d"
        doc:fail(keys, template, name, along.name, highest)
      end
    end
  end
end

--- Reads the formulas of the boundary, and checks that it determines every derivative.
---@param system System
---@param domain Domain
---@param doc Document
---@return Walls
function walls.read(system, domain, doc)
  local function read(side)
    return {
      kind = side.kind,
      amount = side.amount and system.formula(side.amount, { time = true }) or 0.0,
      curvature = side.curvature and system.formula(side.curvature, { time = true }),
    }
  end
  local all = {}
  for field, by_axis in ipairs(domain.sides) do
    all[field] = {}
    for axis, along in ipairs(domain.axes) do
      local sides = not along.periodic and by_axis[axis]
      all[field][axis] = sides and { low = read(sides.low), high = read(sides.high) } or nil
    end
  end
  for axis, along in ipairs(domain.axes) do
    if not along.periodic then
      check_axis(system, domain, doc, axis, all)
    end
  end
  return all
end

--- What walls add to the image of a field at a neighbour, which is 0 inside the domain. Past a
--- corner, the reflections follow one another.
---@param domain Domain
---@param by_axis table<integer, table<"low"|"high", Wall>> the field's walls
---@param offset Offset
---@return Formula
function walls.addition(domain, by_axis, offset)
  local function from_axis(axis, positions)
    local along, steps = domain.axes[axis], offset[axis]
    if not along then
      return 0.0
    end
    local unreflected = from_axis(axis + 1, positions)
    if steps == 0 or along.periodic then
      return unreflected
    end
    local function moved(position)
      local copy = { table.unpack(positions) }
      copy[axis] = position
      return copy
    end
    local side = steps < 0 and "low" or "high"
    local wall, at = by_axis[axis][side], steps < 0 and along.from or along.to
    local past = math.abs(steps) == 1 and steps * along.step / 2 or subtract(positions[axis], at)
    local on_wall = mesh.locator(moved(at))
    local twice = multiply(2.0, on_wall(wall.amount))
    local image = from_axis(axis + 1, moved(subtract(at, past)))
    local bend = multiply(on_wall(wall.curvature or 0.0), tree.power(past, 2.0))
    local reflected = wall.kind == "value" and subtract(add(twice, bend), image)
      or add(multiply(twice, past), image)
    return tree.choose(mesh.near_wall(axis, side, math.abs(steps)), reflected, unreflected)
  end
  local positions = {}
  for axis in ipairs(domain.axes) do
    positions[axis] = mesh.position(domain, axis, 2 * offset[axis])
  end
  return from_axis(1, positions)
end

return walls

--- What the boundary gives to differences. A wall lies half a step past the last point, and a field
--- continues beyond it by reflection. At a distance d past a wall,
---
---   with a value g and a curvature c:  u = 2 g + c d^2 - (u at d inside);
---   with a slope s:                    u = (u at d inside) + 2 d s, or - 2 d s at the low end.
---
--- The image of u belongs to L. The rest holds no field, and becomes a forcing in N. Other walls
--- are no such mirrors; see ghosts.lua and fluxes.lua.
local boundary = require("merkgen.equations.boundary")
local differentiate = require("merkgen.formula.differentiate")
local fluxes = require("merkgen.equations.differences.fluxes")
local mesh = require("merkgen.problem.mesh")
local tree = require("merkgen.formula.tree")

local walls = {}

---@class Wall
---@field kind "value"|"slope"|"robin"|"flux"|"open" "robin" is a slope that holds fields
---@field amount Formula of a mirror, in t, the parameters and the coordinates; else 0
---@field condition Formula? the slope or flux of another wall, which may hold fields
---@field refuse fun(name: string)? stops at a function in it that has no derivative
---@field curvature Formula?
---@field order integer of the field's highest derivative across it

---@alias Walls table<integer, table<"low"|"high", Wall>>[] by field and axis

local add, subtract, multiply = tree.add, tree.subtract, tree.multiply

---@param wall Wall
---@return boolean
function walls.is_mirror(wall)
  return wall.kind == "value" or wall.kind == "slope"
end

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

--- Whether an equation is that of a mass operator, whose field is a state's derivative in time.
---@param equation State
---@return boolean
local function is_rate(equation)
  return equation.image ~= nil and equation.image.owner ~= nil
end

--- These have a kink, but no jump.
local KINKS = { fabs = true, fmax = true, fmin = true, fdim = true }

--- Makes a state's wall that of its derivative in time.
---@param wall Wall
---@param equation State
local function take_rate(wall, equation)
  local function refuse()
    local template = "a mass operator needs a value or a slope on each wall of %s, which holds no "
      .. "field and does not jump in time"
    equation.fail(template, equation.image.owner.name)
  end
  for _, node in ipairs(tree.nodes({ wall.amount, wall.curvature })) do
    local is_continuous = differentiate.is_smooth(node) or KINKS[node.name] or node.op == "lookup"
    if node.kind == "mean" or tree.holds(node, "time") and not is_continuous then
      refuse()
    end
  end
  if not walls.is_mirror(wall) then
    refuse()
  end
  local slope = differentiate.by(tree.TIME, refuse)
  wall.amount, wall.curvature = slope(wall.amount), wall.curvature and slope(wall.curvature)
end

--- Checks the walls of one axis against the equations.
---@param equations State[]
---@param domain Domain
---@param doc Document
---@param axis integer
---@param all Walls
local function check_axis(equations, domain, doc, axis, all)
  local along, orders = domain.axes[axis], {}
  for k, state in ipairs(equations) do
    orders[k] = orders_along({ state.right }, along)
  end
  for field in ipairs(domain.sides) do
    local name, highest, taker = equations[field].name, 0, nil
    for k, state in ipairs(equations) do
      if (orders[k][field] or 0) > highest then
        highest, taker = orders[k][field], state
      end
    end
    if taker then
      check_order(taker, name, along, highest, domain.sides[field][axis] and all[field][axis])
    end
    for _, side in ipairs(boundary.SIDES) do
      local given = domain.sides[field][axis] and domain.sides[field][axis][side]
      if given and along.points < 3 and (given.kind == "flux" or given.kind == "open") then
        doc:fail(given.keys, "a wall of this kind needs 3 points along %s, or more", along.name)
      end
    end
    for _, side in ipairs(taker and boundary.SIDES or {}) do
      local keys = domain.sides[field][axis][side].curvature
      all[field][axis][side].order = highest
      if keys and highest < 4 and not is_rate(equations[field]) then
        local template = "a curvature is one condition too many for %s, whose order along %s is %d"
        doc:fail(keys, template, name, along.name, highest)
      end
    end
  end
end

--- Refuses a flux where an equation has none. A flux of 0 that is given for several fields or axes
--- at once may pass over those in which nothing moves.
---@param equations State[]
---@param domain Domain
---@param all Walls
local function check_fluxes(equations, domain, all)
  local is_used, idle = {}, {}
  for field in ipairs(domain.sides) do
    local state = equations[field]
    for axis, along in ipairs(domain.axes) do
      for _, side in ipairs(along.periodic and {} or boundary.SIDES) do
        local wall = all[field][axis][side]
        local given = wall.kind == "flux" and domain.sides[field][axis][side]
        if given and fluxes.factor(state, along) then
          is_used[given] = true
        elseif given then
          local is_harmless = wall.condition == 0 and wall.order == 0
          table.insert(idle, { state = state, axis = along, side = is_harmless and given })
        end
      end
    end
  end
  for _, each in ipairs(idle) do
    if not is_used[each.side] then
      local template = "a wall gives the flux of %s along %s, but its equation has no term "
        .. "d%s(...) or lap(...); give a value or a slope there"
      each.state.fail(template, each.state.name, each.axis.name, each.axis.name)
    end
  end
end

---@param system System
---@param doc Document
---@param side Side
---@return Wall
local function read_wall(system, doc, side)
  local may_use = { time = true, state = side.kind ~= "value", mean = true }
  local given = side.amount and system.formula(side.amount, may_use) or 0.0
  local wall = { kind = side.kind, amount = given, order = 0 }
  wall.curvature = side.curvature and system.formula(side.curvature, { time = true })
  if side.kind == "flux" or tree.holds(given, "state") then
    wall.kind, wall.amount, wall.condition = side.kind == "flux" and "flux" or "robin", 0.0, given
    function wall.refuse(name)
      doc:fail(side.amount, "the slope on a wall needs a derivative of %s, and has none", name)
    end
  end
  return wall
end

--- Reads the formulas of the boundary. A field that is given none is open.
---@param system System
---@param domain Domain
---@param doc Document
---@return Walls
function walls.read(system, domain, doc)
  local all, unstated = {}, { low = { kind = "open" }, high = { kind = "open" } }
  for field, by_axis in ipairs(domain.sides) do
    all[field] = {}
    for axis, along in ipairs(domain.axes) do
      local sides = not along.periodic and (by_axis[axis] or unstated)
      all[field][axis] = sides
          and { low = read_wall(system, doc, sides.low), high = read_wall(system, doc, sides.high) }
        or nil
    end
  end
  return all
end

--- Fits the walls to the equations, and checks that they determine every derivative.
---@param all Walls
---@param equations State[] one for each field, and then any others that take derivatives
---@param domain Domain
---@param doc Document
function walls.fit(all, equations, domain, doc)
  for axis, along in ipairs(domain.axes) do
    if not along.periodic then
      check_axis(equations, domain, doc, axis, all)
    end
  end
  for field, by_axis in ipairs(all) do
    for _, pair in pairs(is_rate(equations[field]) and by_axis or {}) do
      for _, wall in pairs(pair.low.order > 0 and pair or {}) do
        take_rate(wall, equations[field])
      end
    end
  end
  check_fluxes(equations, domain, all)
end

--- Whether all walls are mirrors, which add no field to a difference.
---@param domain Domain
---@param all Walls
---@return boolean
function walls.are_mirrors(domain, all)
  for field, by_axis in ipairs(all) do
    for axis, pair in pairs(by_axis) do
      local are_both = walls.is_mirror(pair.low) and walls.is_mirror(pair.high)
      if domain.sides[field][axis] and not are_both then
        return false
      end
    end
  end
  return true
end

--- What walls add to the image of a field at a neighbour, which is 0 inside the domain. Past a
--- corner, the reflections follow one another.
---@param domain Domain
---@param by_axis table<integer, table<"low"|"high", Wall>> the field's walls
---@param offset Offset
---@param is_inside table<integer, true> the axes along which no wall is in the way
---@return Formula
function walls.addition(domain, by_axis, offset, is_inside)
  local function from_axis(axis, positions)
    local along, steps = domain.axes[axis], offset[axis]
    if not along then
      return 0.0
    end
    local unreflected = from_axis(axis + 1, positions)
    if steps == 0 or along.periodic or is_inside[axis] then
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

--- The leaves of a formula that holds at each point of a domain: a field's value at a neighbour,
--- the point's own place along an axis, and whether it is near a wall.
local evaluate = require("merkgen.formula.evaluate")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local mesh = {}

---@alias Offset integer[] points along x, y and z

---@class Leaf
---@field field integer? of a neighbour. Past a wall it stands for the mirror image, with its sign
---@field offset Offset?
---@field is_change boolean? it is how far that neighbour has moved since the start of a step
---@field axis integer? of a place or a wall
---@field side "low"|"high"|nil of a wall
---@field depth integer? a wall's leaf is 1 at this many points beside it, and else 0

---@type table<Formula, Leaf>
local leaves = setmetatable({}, { __mode = "k" })

---@param symbol Node
---@param leaf Leaf
---@return Node
local function remember(symbol, leaf)
  leaves[symbol] = leaf
  return symbol
end

---@param f Formula
---@return Leaf?
function mesh.leaf(f)
  return leaves[f]
end

---@param state Node the field's symbol
---@param offset Offset
---@return Node
function mesh.neighbour(state, offset)
  local name = ("%s[%s]"):format(state.name, table.concat(offset, ", "))
  local symbol = tree.symbol("state", name, state.index, state.complex)
  return remember(symbol, { field = state.index, offset = { table.unpack(offset) } })
end

---@param neighbour Node
---@return Node
function mesh.change(neighbour)
  local symbol = tree.symbol("state", "change of " .. neighbour.name, nil, neighbour.complex)
  return remember(symbol, tablex.update({ is_change = true }, leaves[neighbour]))
end

--- The names of a point's places in C.
mesh.PLACES = { "ix", "iy", "iz" }

--- The number of the point along an axis, from 0.
---@param axis integer
---@return Node
function mesh.place(axis)
  return remember(tree.symbol("place", mesh.PLACES[axis], axis), { axis = axis })
end

---@param axis integer
---@param side "low"|"high"
---@param depth integer
---@return Node
function mesh.near_wall(axis, side, depth)
  local symbol = tree.symbol("wall", ("%s near %s by %d"):format(mesh.PLACES[axis], side, depth))
  return remember(symbol, { axis = axis, side = side, depth = depth })
end

--- The coordinate some half steps from the point. It wraps on a periodic axis.
---@param domain Domain
---@param axis integer
---@param halves integer
---@return Formula
function mesh.position(domain, axis, halves)
  local along, place = domain.axes[axis], mesh.place(axis)
  local steps = tree.add(place, (halves + (along.periodic and 0 or 1)) / 2)
  if along.periodic and halves ~= 0 then
    local count = along.points + 0.0
    steps = tree.call("fmod", tree.add(place, halves / 2 % count), count)
  end
  local position = tree.add(along.from, tree.multiply(steps, along.step))
  -- Rounding must not put the last wall outside, where sqrt(1 - x) has no value.
  return halves == 1 and not along.periodic and tree.call("fmin", position, along.to) or position
end

--- A function that puts formulas in place of x, y and z.
---@param positions Formula[]
---@return fun(f: Formula): Formula
function mesh.locator(positions)
  return tree.rewriter(function(node)
    return node.kind == "coordinate" and positions[node.index] or nil
  end)
end

--- A function that simplifies formulas for the points that are near no wall.
---@return fun(f: Formula): Formula
function mesh.inside()
  return tree.rewriter(function(node)
    return node.kind == "wall" and 0.0 or not tree.holds(node, "wall") and node or nil
  end)
end

--- A function that gives what formulas with no field in them are at one point.
---@param domain Domain
---@param places integer[] from 0
---@return fun(f: Formula): Formula
function mesh.at_point(domain, places)
  return tree.rewriter(function(node, rewrite)
    local leaf = leaves[node]
    local place = leaf and places[leaf.axis]
    if node.op == "call" and not tree.holds(node, "parameter") then
      local call = tree.call(node.name, table.unpack(tablex.imap(rewrite, node)))
      local value = evaluate.value(call)
      local re, im = tree.parts(value)
      return re - re == 0 and im - im == 0 and value or call
    elseif leaf and leaf.side then
      local distance = leaf.side == "low" and place or domain.axes[leaf.axis].points - 1 - place
      return distance < leaf.depth and 1.0 or 0.0
    end
    return place and place + 0.0
  end)
end

--- Whether a formula is the same at every point.
---@param f Formula
---@return boolean
function mesh.is_uniform(f)
  local holds = tree.holds
  return not (holds(f, "state") or holds(f, "coordinate") or holds(f, "place") or holds(f, "wall"))
end

--- The axes along which a formula with no field in it varies, in order.
---@param f Formula
---@return integer[]
function mesh.axes_of(f)
  local varies, axes = {}, {}
  for _, node in ipairs(tree.nodes({ f })) do
    varies[leaves[node] and leaves[node].axis or 0] = true
  end
  for axis = 1, 3 do
    axes[#axes + 1] = varies[axis] and axis or nil
  end
  return axes
end

--- How far from a point some formulas read fields or see walls, along each of three axes.
---@param formulas Formula[]
---@return integer[]
function mesh.reach(formulas)
  local reach = { 0, 0, 0 }
  for _, node in ipairs(tree.nodes(formulas)) do
    local leaf = leaves[node] or {}
    for axis = 1, 3 do
      local distance = leaf.offset and leaf.offset[axis] or leaf.axis == axis and leaf.depth or 0
      reach[axis] = math.max(reach[axis], math.abs(distance))
    end
  end
  return reach
end

--- What lies past a flux or an open wall is written out in the formulas, and needs no image.
local IMAGES =
  { periodic = "periodic", value = "odd", slope = "even", flux = "even", open = "even" }

--- How a field continues past the ends of each axis, if all values and slopes there are 0.
---@param domain Domain
---@param field integer
---@return Ends[]
function mesh.ends(domain, field)
  local ends = {}
  for axis, along in ipairs(domain.axes) do
    local sides, unread = domain.sides[field][axis], along.periodic and "periodic" or "even"
    ends[axis] = {
      low = sides and IMAGES[sides.low.kind] or unread,
      high = sides and IMAGES[sides.high.kind] or unread,
    }
  end
  return ends
end

return mesh

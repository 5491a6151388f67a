--- The flux through a wall with a value. A field's slope there is that of the half cell inside, so
--- its coefficient must be a mean over that half cell too. On the wall itself it may be 0, as in
--- u * dx(u) or sqrt(x) * dx(u), and that would seal a wall which in truth lets the field through.
local mesh = require("merkgen.problem.mesh")
local resolve = require("merkgen.formula.resolve")
local tree = require("merkgen.formula.tree")

local half_cell = {}

local SUMS = { ["+"] = true, ["-"] = true, negate = true }
--- Only these vanish more slowly than the distance to a wall.
local ROOTS = { sqrt = true, cbrt = true, pow = true, acos = true, acosh = true }

--- The harmonic mean of a coefficient that vanishes as distance^p, from its values on the wall, at
--- the point, and at two places `near` and twice as `far` from the wall. From p = 1 on it is 0.
local HARMONIC_MEAN = resolve.rule([[
  fabs(wall) >= 1e-4 * fabs(point) || !(fabs(far) < 1.99 * fabs(near)) ? wall
    : point * (1 - log2(far / near))]])
--- The share of a step from the wall to `near`.
local NEAR = 2 ^ -12

--- The fields with a value on a wall whose slope across it a flux holds.
---@param f Formula
---@param name string of the derivative
---@param is_pinned fun(field: integer): boolean
---@return table<Formula, true>
local function sloping_fields(f, name, is_pinned)
  local found = {}
  for _, node in ipairs(tree.nodes({ f })) do
    local is_slope = node.op == "derivative" and node.name == name
    for _, inner in ipairs(is_slope and tree.nodes(node) or {}) do
      found[inner] = inner.kind == "state" and is_pinned(inner.index) or nil
    end
  end
  return found
end

--- A product as its factors with no field, and the others.
---@param f Formula
---@return Formula, Formula
local function factors(f)
  if not tree.holds(f, "state") then
    return f, 1.0
  elseif f.op ~= "*" and f.op ~= "/" then
    return 1.0, f
  end
  local a, x = factors(f[1])
  local b, y = factors(f[2])
  return tree.rebuild(f, a, b), tree.rebuild(f, x, y)
end

---@param f Formula
---@return boolean
local function holds_root(f)
  for _, node in ipairs(tree.nodes({ f })) do
    if node.op == "call" and ROOTS[node.name] and tree.holds(node, "coordinate") then
      return true
    end
  end
  return false
end

--- What to take on a wall in place of a flux.
---@param f Formula
---@param domain Domain
---@param axis integer
---@param side "low"|"high"
---@param walls Walls
---@return Formula
function half_cell.flux(f, domain, axis, side, walls)
  local along = domain.axes[axis]
  local name, inward = "d" .. along.name, side == "low" and along.step or -along.step
  local is_sloping = sloping_fields(f, name, function(field)
    local wall = walls[field][axis][side]
    return wall.kind == "value" and wall.order <= 2
  end)
  if not next(is_sloping) then
    return f
  end
  local function inside(part, steps)
    local wall = side == "low" and along.from or along.to
    return mesh.locator({ [axis] = wall + steps * inward })(part)
  end

  local in_the_middle = tree.rewriter(function(node, rewrite)
    if is_sloping[node] then
      return tree.add(node, tree.multiply(inward / 4, tree.derivative(name, node, 1)))
    elseif node.op == "derivative" or not tree.holds(node, "state") then
      return node
    elseif node.op == "+" or node.op == "-" then -- what is added to a field moves with it
      local a, b = rewrite(node[1]), rewrite(node[2])
      a = b ~= node[2] and not tree.holds(a, "state") and inside(a, 1 / 4) or a
      b = a ~= node[1] and not tree.holds(b, "state") and inside(b, 1 / 4) or b
      return tree.rebuild(node, a, b)
    end
    return nil
  end)
  local function by_terms(term, outer)
    local coefficient, rest = factors(term)
    coefficient = tree.multiply(outer, coefficient)
    if SUMS[tree.op(rest)] and holds_root(rest) then
      return tree.rebuild(
        rest,
        by_terms(rest[1], coefficient),
        by_terms(rest[2] or 0.0, coefficient)
      )
    elseif holds_root(coefficient) and not tree.is_complex(coefficient) then
      coefficient = HARMONIC_MEAN({
        wall = inside(coefficient, 0),
        near = inside(coefficient, NEAR),
        far = inside(coefficient, 2 * NEAR),
        point = inside(coefficient, 1 / 2),
      })
    end
    return tree.multiply(coefficient, in_the_middle(rest))
  end
  return holds_root(f) and by_terms(f, 1.0) or in_the_middle(f)
end

return half_cell

--- Writes a right side as factor * dx(flux) + others, for the walls that give that flux. Factors
--- that are the same everywhere go inside, so k * lap(u) and dx(k * dx(u)) have one flux.
local mesh = require("merkgen.problem.mesh")
local split = require("merkgen.equations.split")
local tree = require("merkgen.formula.tree")

local fluxes = {}

local SUMS = { ["+"] = true, ["-"] = true, negate = true }

--- A product as its uniform factors, and the others.
---@param f Formula
---@return Formula, Formula
local function factors(f)
  if mesh.is_uniform(f) then
    return f, 1.0
  elseif f.op == "negate" then
    local uniform, varying = factors(f[1])
    return tree.negate(uniform), varying
  elseif f.op ~= "*" and f.op ~= "/" then
    return 1.0, f
  end
  local a, x = factors(f[1])
  local b, y = factors(f[2])
  return tree.rebuild(f, a, b), tree.rebuild(f, x, y)
end

--- Rewrites each outermost derivative that is a term of a formula.
---@param f Formula
---@param factor Formula that multiplies f
---@param replace fun(derivative: Node, factor: Formula): Formula
---@return Formula
local function map_terms(f, factor, replace)
  if not tree.holds(f, "derivative") then
    return f
  end
  local op, a, b = f.op, f[1], f[2]
  if op == "derivative" then
    return replace(f, factor)
  elseif SUMS[op] then
    local first = map_terms(a, op == "negate" and tree.negate(factor) or factor, replace)
    local second = b and map_terms(b, op == "-" and tree.negate(factor) or factor, replace)
    return tree.rebuild(f, first, second)
  elseif (op == "*" or op == "/") and not tree.holds(b, "derivative") then
    return tree.rebuild(f, map_terms(a, tree.rebuild(f, factor, b), replace), b)
  elseif op == "*" and not tree.holds(a, "derivative") then
    return tree.multiply(a, map_terms(b, tree.multiply(factor, a), replace))
  elseif op == "?" and not tree.holds(a, "derivative") then
    local yes = map_terms(b, tree.multiply(factor, tree.choose(a, 1.0, 0.0)), replace)
    local no = map_terms(f[3], tree.multiply(factor, tree.choose(a, 0.0, 1.0)), replace)
    return tree.choose(a, yes, no)
  end
  return f
end

--- What stands inside a derivative's last step along an axis.
---@param node Node
---@param name string
---@return Formula?
local function inside_of(node, name)
  if node.name ~= name and node.name ~= "lap" then
    return nil
  end
  return node.order == 1 and node[1] or tree.derivative(name, node[1], node.order - 1)
end

--- The factor outside the flux, such as 1 / x for a disc: that of the highest derivative.
---@param state State
---@param axis Axis
---@return Formula? nothing if the equation has no flux along the axis
function fluxes.factor(state, axis)
  local highest, found, is_mixed = 0, nil, false
  map_terms(state.right, 1.0, function(node, factor)
    local _, outer = factors(factor)
    local order = inside_of(node, "d" .. axis.name) and split.order({ node }) or 0
    if order > highest then
      highest, found, is_mixed = order, outer, false
    end
    is_mixed = is_mixed or order > 0 and order == highest and not tree.equal(outer, found)
    return node
  end)
  if is_mixed then
    local template = "a wall gives its flux along %s, but its highest derivatives have different "
      .. "factors outside them; write them as one d%s(...)"
    state.fail(template, axis.name, axis.name)
  end
  return found
end

---@param f Formula a right side, or a half of its split
---@param domain Domain
---@param axis integer
---@param outer Formula the factor outside the flux
---@return Formula flux
---@return Formula others
function fluxes.extract(f, domain, axis, outer)
  local flux = 0.0
  local others = map_terms(f, 1.0, function(node, factor)
    local inside = inside_of(node, "d" .. domain.axes[axis].name)
    local uniform, varying = factors(factor)
    if not (inside and tree.equal(varying, outer)) then
      return node
    end
    flux = tree.add(flux, tree.multiply(uniform, inside))
    local across = 0.0
    for other, along in ipairs(node.name == "lap" and domain.axes or {}) do
      across = other == axis and across
        or tree.add(across, tree.derivative("d" .. along.name, node[1], 2))
    end
    return across
  end)
  return flux, others
end

--- The terms of a flux that are the same everywhere, and that its differences therefore lose.
---@param f Formula
---@return Formula
function fluxes.uniform_part(f)
  if mesh.is_uniform(f) then
    return f
  elseif SUMS[f.op] then
    return tree.rebuild(f, fluxes.uniform_part(f[1]), f[2] and fluxes.uniform_part(f[2]))
  elseif (f.op == "*" or f.op == "/") and mesh.is_uniform(f[2]) then
    return tree.rebuild(f, fluxes.uniform_part(f[1]), f[2])
  end
  local is_scaled = f.op == "*" and mesh.is_uniform(f[1])
  return is_scaled and tree.multiply(f[1], fluxes.uniform_part(f[2])) or 0.0
end

return fluxes

--- Turns derivatives into difference quotients of second order.
---
--- A formula can be taken at a point, or half a step from one, on a face between two cells. One
--- derivative is the difference across a step, from half a step back to half a step on. So
--- dx(D * dx(u)) is a difference of fluxes on faces, which conserves u, and dx(u, 4) has five
--- points. On a face, a field is the mean of its neighbours. So is a whole term that has no
--- derivative of its own, which makes dx(u^2) the usual central difference.
local fluxes = require("merkgen.equations.differences.fluxes")
local ghosts = require("merkgen.equations.differences.ghosts")
local half_cell = require("merkgen.equations.differences.half_cell")
local limits = require("merkgen.limits")
local mesh = require("merkgen.problem.mesh")
local split = require("merkgen.equations.split")
local tree = require("merkgen.formula.tree")

local quotients = {}

--- Where a formula is taken. There is one table for each such place, so it can be a key.
---@class Site
---@field [integer] integer half steps from the point, along x, y and z
---@field value fun(f: Formula): Formula
---@field differences table<string, fun(f: Formula): Formula> by axis and order

---@class Discretiser
---@field domain Domain
---@field walls Walls
---@field sites table<string, Site>
---@field surveys table<Formula, Survey>
---@field work integer terms taken away from the point itself
---@field fail fun(template: string, ...: any)
local Discretiser = {}
Discretiser.__index = Discretiser

local AXIS_OF = { dx = 1, dy = 2, dz = 3 }
local SUMS = { ["+"] = true, ["-"] = true, negate = true }

local add, subtract, multiply = tree.add, tree.subtract, tree.multiply

--- The operands in which a node is linear, if its other operands are the same at every point.
---@param f Node
---@return table<integer, true>?
local function linear_operands(f)
  if SUMS[f.op] then
    return { true, true }
  elseif (f.op == "*" or f.op == "/") and mesh.is_uniform(f[2]) then
    return { true }
  end
  return f.op == "*" and mesh.is_uniform(f[1]) and { [2] = true } or nil
end

--- What decides how a term is differenced.
---@class Survey
---@field is_flux table<integer, true> the axes along which it has a derivative
---@field is_plain boolean whether it is linear in the fields, and the same at every point
---@field fields integer[]

---@param f Formula
---@return Survey
function Discretiser:survey(f)
  if self.surveys[f] then
    return self.surveys[f]
  end
  local survey = { is_flux = {}, is_plain = true, fields = {} }
  for _, node in ipairs(tree.nodes({ f })) do
    if node.op == "derivative" then
      for axis = AXIS_OF[node.name] or 1, AXIS_OF[node.name] or 3 do
        survey.is_flux[axis] = true
      end
    elseif node.kind == "state" then
      table.insert(survey.fields, node.index)
    elseif not (mesh.is_uniform(node) or linear_operands(node)) then
      survey.is_plain = false
    end
  end
  self.surveys[f] = survey
  return survey
end

---@param halves integer[]
---@return Site
function Discretiser:site(halves)
  local key = table.concat(halves, " ")
  if not self.sites[key] then
    local site = { differences = {}, table.unpack(halves) }
    site.value = tree.rewriter(function(node)
      return self:replace(node, site)
    end)
    self.sites[key] = site
  end
  return self.sites[key]
end

---@param site Site
---@param axis integer
---@param halves integer
---@return Site
function Discretiser:moved(site, axis, halves)
  local place = { table.unpack(site) }
  place[axis] = place[axis] + halves
  return self:site(place)
end

---@param state Node
---@param site Site
---@return Formula
function Discretiser:field(state, site)
  local offset = {}
  for axis, halves in ipairs(site) do
    if halves % 2 == 1 then
      local before, after = self:moved(site, axis, -1), self:moved(site, axis, 1)
      return multiply(0.5, add(before.value(state), after.value(state)))
    end
    offset[axis] = halves // 2
  end
  return ghosts.field(self.domain, self.walls, state, offset)
end

--- A term at the point before or after this one. Past a wall, the term itself is extrapolated
--- through its value on the wall: the image of u would give u^2 the slope 0 where u is 0.
---@param f Formula
---@param site Site one step from the point along the axis
---@param axis integer
---@param fields integer[] those in the term
---@param is_pinned boolean whether to do so at a slope too, which serves a mean but no difference
---@return Formula
function Discretiser:beside(f, site, axis, fields, is_pinned)
  local direction = site[axis] // 2
  local side = direction < 0 and "low" or "high"
  for _, field in ipairs(fields) do
    local wall = self.walls[field][axis][side]
    if wall.order > 2 then -- its image is accurate, and is differenced again
      return site.value(f)
    end
    is_pinned = is_pinned or wall.kind == "value"
  end
  if not is_pinned then
    return site.value(f)
  end
  local on_wall = self:moved(site, axis, -direction).value(f)
  local inside = self:moved(site, axis, -2 * direction).value(f)
  local extrapolated = subtract(multiply(2.0, on_wall), inside)
  return tree.choose(mesh.near_wall(axis, side, 1), extrapolated, site.value(f))
end

--- A flux on a face of this cell, which may be a wall.
---@param f Formula
---@param site Site half a step from the point along the axis
---@param axis integer
---@return Formula
function Discretiser:flux(f, site, axis)
  local side = site[axis] < 0 and "low" or "high"
  local on_wall = half_cell.flux(f, self.domain, axis, side, self.walls)
  return tree.choose(mesh.near_wall(axis, side, 1), site.value(on_wall), site.value(f))
end

--- The weights of a difference, by half steps from its middle.
---@param order integer
---@param is_averaged boolean whether each sample is the mean of the two beside it
---@return table<integer, number>
local function weights_of(order, is_averaged)
  local weights = { [0] = 1.0 }
  for pass = 1, order + (is_averaged and 1 or 0) do
    local sign, next_weights = pass > order and 1 or -1, {}
    for at = -pass, pass, 2 do
      next_weights[at] = (weights[at - 1] or 0) + sign * (weights[at + 1] or 0)
    end
    weights = next_weights
  end
  return weights
end

--- The derivative of one term.
---@param f Formula
---@param site Site
---@param axis integer
---@param order integer
---@return Formula
function Discretiser:quotient(f, site, axis, order)
  local along = self.domain.axes[axis]
  local survey = self:survey(f)
  local is_flux, fields = survey.is_flux[axis], survey.fields
  local is_pointwise = #fields > 0 and not is_flux
  local is_averaged = is_pointwise and (site[axis] + order) % 2 == 1
  local reach = order + (is_averaged and 1 or 0)
  local meets_walls = not (survey.is_plain or along.periodic) and math.abs(site[axis]) + reach <= 2
  local weights, sum = weights_of(order, is_averaged), 0.0
  for halves = reach, -reach, -2 do
    local there, sample = self:moved(site, axis, halves), nil
    if meets_walls and is_pointwise and there[axis] ~= 0 then
      sample = self:beside(f, there, axis, fields, is_averaged)
    elseif meets_walls and is_flux and there[axis] % 2 == 1 then
      sample = self:flux(f, there, axis)
    end
    sample = sample or there.value(f)
    sum = add(sum, multiply(weights[halves], sample))
  end
  local scale = (along.points / (along.to - along.from)) ^ order / (is_averaged and 2 or 1)
  return multiply(scale, sum)
end

--- The derivative of any formula, term by term.
---@param f Formula
---@param site Site
---@param axis integer
---@param order integer
---@return Formula
function Discretiser:difference(f, site, axis, order)
  if mesh.is_uniform(f) then
    return 0.0
  end
  local key = axis .. " " .. order
  site.differences[key] = site.differences[key]
    or tree.rewriter(function(node)
      local operands = linear_operands(node)
      if operands then
        local function part(k)
          return operands[k] and node[k] and self:difference(node[k], site, axis, order) or node[k]
        end
        return tree.rebuild(node, part(1), part(2))
      elseif node.op == "derivative" and AXIS_OF[node.name] == axis then
        return self:difference(node[1], site, axis, order + node.order)
      end
      return self:quotient(node, site, axis, order)
    end)
  return site.differences[key](f)
end

---@param node Node
---@param site Site
---@return Formula? nothing keeps the node, with its operands taken at the site
function Discretiser:replace(node, site)
  self.work = self.work + (site == self.sites["0 0 0"] and 0 or 1)
  if self.work > limits.difference_terms then
    local template = "its differences have more terms than the limit of %d"
    self.fail(template, limits.difference_terms)
  elseif node.kind == "state" then
    return self:field(node, site)
  elseif node.kind == "coordinate" then
    return mesh.position(self.domain, node.index, site[node.index])
  elseif node.op ~= "derivative" then
    return nil
  end
  local sum = 0.0
  for axis in ipairs(self.domain.axes) do
    if (AXIS_OF[node.name] or axis) == axis then
      sum = add(sum, self:difference(node[1], site, axis, node.order))
    end
  end
  return sum
end

--- A flux on a face, as the differences of the cells on both sides of it take it.
---@param f Formula
---@param site Site half a step from the point along the axis
---@param axis integer
---@return Formula
function Discretiser:face(f, site, axis)
  if mesh.is_uniform(f) then
    return 0.0
  end
  local operands, survey = linear_operands(f), self:survey(f)
  if operands then
    local function part(k)
      return operands[k] and f[k] and self:face(f[k], site, axis) or f[k]
    end
    return tree.rebuild(f, part(1), part(2))
  elseif #survey.fields == 0 or survey.is_flux[axis] then
    return site.value(f)
  end
  local before, after = self:moved(site, axis, -1), self:moved(site, axis, 1)
  return multiply(0.5, add(before.value(f), after.value(f)))
end

--- The derivative of a flux at the point. Beside a wall that gives the flux, it is the difference
--- of that and the flux on the cell's other face.
---@param flux Formula
---@param axis integer
---@param given table<"low"|"high", Formula?> on the walls
---@return Formula
function Discretiser:balance(flux, axis, given)
  local point, along = self:site({ 0, 0, 0 }), self.domain.axes[axis]
  local rate = self:difference(flux, point, axis, 1)
  for inward = -1, 1, 2 do
    local side = inward > 0 and "low" or "high"
    if given[side] then
      local gain = subtract(self:face(flux, self:moved(point, axis, inward), axis), given[side])
      local scale = inward * along.points / (along.to - along.from)
      rate = tree.choose(mesh.near_wall(axis, side, 1), multiply(scale, gain), rate)
    end
  end
  return rate
end

--- The two halves of an equation at a point, over the leaves of merkgen.problem.mesh.
---@param state State
---@param field integer? whose walls may give its flux
---@return Formula linear with all that the walls add
---@return Formula rest
function Discretiser:equation(state, field)
  self.fail = state.fail
  local at_point = self:site({ 0, 0, 0 }).value
  local halves, balances = { state.linear, state.rest }, { 0.0, 0.0 }
  for axis, along in ipairs(self.domain.axes) do
    local pair = field and self.walls[field][axis]
    local has_flux = pair and (pair.low.kind == "flux" or pair.high.kind == "flux")
    local factor = has_flux and fluxes.factor(state, along)
    if factor then
      local _, rest = split.new()((fluxes.extract(state.right, self.domain, axis, factor)))
      local given = { {}, {} }
      for side, wall in pairs(pair) do
        if wall.kind == "flux" then
          local amount = subtract(wall.condition, fluxes.uniform_part(rest))
          given[1][side] = ghosts.on_wall(self.domain, self.walls, amount, axis, side)
          given[2][side] = 0.0
        end
      end
      for k, half in ipairs(halves) do
        local flux, others = fluxes.extract(half, self.domain, axis, factor)
        local balance = multiply(at_point(factor), self:balance(flux, axis, given[k]))
        halves[k], balances[k] = others, add(balances[k], balance)
      end
    end
  end
  return add(at_point(halves[1]), balances[1]), add(at_point(halves[2]), balances[2])
end

---@param domain Domain
---@param all Walls
---@return Discretiser
function quotients.new(domain, all)
  local self = { domain = domain, walls = all, sites = {}, surveys = {}, work = 0 }
  return setmetatable(self, Discretiser)
end

return quotients

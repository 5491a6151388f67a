--- Refuses an open wall where an equation needs a condition: where a flow enters, or where a
--- diffusion neither vanishes nor is carried out. It can tell for a field's own linear terms.
local boundary = require("merkgen.equations.boundary")
local coupling = require("merkgen.problem.coupling")
local evaluate = require("merkgen.formula.evaluate")
local mesh = require("merkgen.problem.mesh")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local outflow = {}

--- Where along a wall it looks.
local SAMPLES = { 0.13, 0.47, 0.88 }

--- Whether a positive quantity, at the second and third points from a wall, lasts up to the wall.
---@param second number
---@param third number
---@return boolean
local function lasts(second, third)
  return second > 0 and 2.5 * second - 1.5 * third > second / 2
end

--- The weights of a point's two neighbours along an axis.
---@param terms FieldTerm[]
---@param problem Problem
---@param axis integer
---@param places integer[]
---@return table<integer, number> by offset
local function weights_at(terms, problem, axis, places)
  local here, weights = mesh.at_point(problem.domain, places), { [-1] = 0, [0] = 0, [1] = 0 }
  for _, term in ipairs(terms) do
    local weight = evaluate.value(here(term.coefficient), evaluate.by_name(problem.parameters))
    weights[term.offset[axis]] = weights[term.offset[axis]] + tree.parts(weight)
  end
  return weights
end

---@param terms FieldTerm[]
---@param problem Problem
---@param axis integer
---@param side "low"|"high"
---@return string? what is wrong
local function objection(terms, problem, axis, side)
  local out, count = side == "low" and -1 or 1, problem.domain.axes[axis].points
  for _, share in ipairs(SAMPLES) do
    local inflow, diffusion = {}, {}
    for depth = 1, 2 do
      local places = tablex.imap(function(along)
        return math.floor(share * along.points)
      end, problem.domain.axes)
      places[axis] = side == "low" and depth or count - 1 - depth
      local weights = weights_at(terms, problem, axis, places)
      local noise = 1e-12 * (math.abs(weights[out]) + math.abs(weights[-out]))
      inflow[depth] = weights[out] - weights[-out]
      inflow[depth] = math.abs(inflow[depth]) > noise and inflow[depth] or 0
      diffusion[depth] = weights[out] + weights[-out] - noise
    end
    if lasts(inflow[1], inflow[2]) then
      return "its flow enters there"
    elseif inflow[1] >= 0 and lasts(diffusion[1], diffusion[2]) then
      return "it diffuses there, and no flow carries it out"
    end
  end
  return nil
end

---@param system System
---@param problem Problem
---@param linear Formula[] L, at a point
function outflow.check(system, problem, linear)
  local domain, terms = problem.domain, nil
  for field, state in ipairs(system.states) do
    for axis, pair in tablex.sort(domain.sides[field]) do
      for _, side in ipairs(boundary.SIDES) do
        if pair[side].kind == "open" and not tree.holds(state.rest, "derivative") then
          terms = terms or coupling.form(domain, tablex.imap(mesh.inside(), linear)).terms
          local own, is_alone = {}, true
          for _, term in ipairs(terms) do
            if term.row == field and term.offset[axis] ~= 0 then
              own[#own + 1], is_alone = term, is_alone and term.column == field
            end
          end
          local cause = is_alone and objection(own, problem, axis, side)
          if cause then
            local template = "%s needs a condition on the %s side of %s, which is open: %s"
            state.fail(template, state.name, side, domain.axes[axis].name, cause)
          end
        end
      end
    end
  end
end

return outflow

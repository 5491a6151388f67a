--- What N works out over the whole domain before its rates: means, and determined fields.
local coupling = require("merkgen.problem.coupling")
local mesh = require("merkgen.problem.mesh")
local split = require("merkgen.equations.split")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local determined = {}

--- A mean, or the linear system of a determined field.
---@class Stage
---@field image Image
---@field source Formula at a point, over the leaves of merkgen.problem.mesh
---@field terms FieldTerm[]? of the operator

--- The equation of each image, in the shape of a state's. Those of determined fields come first.
---@param system System
---@return State[]
function determined.equations(system)
  local list = {}
  for _, image in ipairs(system.nonlocal.list) do
    if image.weight then
      image.fail('multiplier needs space = "fourier"')
    end
  end
  for _, images in ipairs({ system.nonlocal.fields, system.nonlocal.means }) do
    for _, image in ipairs(images) do
      local right = image.operator and tree.subtract(image.operator, image.source) or image.source
      list[#list + 1] =
        { name = image.name, right = right, linear = right, rest = 0.0, fail = image.fail }
      list[#list].image = image
    end
  end
  return list
end

---@param equation State with its image
---@param discretiser Discretiser
---@return Stage
local function stage_of(equation, discretiser)
  local image = equation.image
  local field = image.operator and image.symbol.index
  local formula = split.unmarked((discretiser:equation(equation, field)))
  if not field then
    return { image = image, source = formula }
  end
  local terms = tablex.filter(coupling.form(discretiser.domain, { formula }).terms, function(term)
    return term.column == field
  end)
  for _, term in ipairs(terms) do
    for _, kind in ipairs({ "state", "time", "mean", "lookup" }) do
      if tree.holds(term.coefficient, kind) then
        image.fail("the walls of %s must be linear in it, with constant coefficients", image.name)
      end
    end
  end
  if #terms == 0 then
    image.fail("the equation does not determine %s, which is not in it or cancels", image.name)
  end
  local without = tree.rewriter(function(f)
    return f.kind == "state" and f.index == field and 0.0 or nil
  end)
  return { image = image, source = tree.negate(without(formula)), terms = terms }
end

--- A function that lists the stages which some formulas need, each after those that it needs.
---@param equations State[] from determined.equations
---@param discretiser Discretiser
---@return fun(formulas: Formula[]): Stage[]
function determined.planner(equations, discretiser)
  local stages = {} -- by a field's index, or a mean's symbol
  for _, equation in ipairs(equations) do
    local symbol = equation.image.symbol
    stages[symbol.kind == "mean" and symbol or symbol.index] = stage_of(equation, discretiser)
  end
  return function(formulas)
    local list, progress = {}, {}
    local function visit(roots)
      for _, node in ipairs(next(stages) and tree.nodes(roots) or {}) do
        local stage = stages[mesh.leaf(node) and mesh.leaf(node).field or node]
        if progress[stage] == "open" then
          stage.image.fail("%s depends on itself through a wall", stage.image.symbol.name)
        elseif stage and not progress[stage] then
          progress[stage] = "open"
          visit({ stage.source })
          progress[stage], list[#list + 1] = "done", stage
        end
      end
    end
    visit(formulas)
    return list
  end
end

return determined

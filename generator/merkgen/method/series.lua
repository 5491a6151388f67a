--- The order conditions of a Plan, with its fast problems solved exactly or implicitly.
---
--- Along a fast problem, y(s) is a B-series in which each tree's weight is a polynomial in s. By
--- y' = L y + p(s), the weight of L[t] is the integral of the weight of t. That of N[t1, ..., tk]
--- is the integral of the forcing, with each D_j standing for the product of the weights of t1 to
--- tk at stage j. A leaf has the weight s, because N enters every forcing with weight 1.
---
--- In a MERB method L is the Jacobian, so N' vanishes and the trees that hold it set no condition.
--- With t as one more state, the same conditions cover the term s H V of each forcing.
local integer = require("merkgen.exact.integer")
local polynomial = require("merkgen.exact.polynomial")
local rational = require("merkgen.exact.rational")
local tablex = require("pl.tablex")
local trees = require("merkgen.method.trees")

local series = {}

local ZERO, ONE = rational.ZERO, rational.ONE

--- A tree's elementary differential, such as N''(F, L F).
---@param tree Tree
---@return string
local function differential(tree)
  local arguments = {}
  for i, child in ipairs(tree.children) do
    arguments[i] = differential(child)
  end
  if #arguments == 0 then
    return "F"
  elseif tree.linear then
    return "L " .. arguments[1]
  end
  return ("N%s(%s)"):format(("'"):rep(#arguments), table.concat(arguments, ", "))
end

--- The weights of the D's in a forcing, in integers.
---@class ForcingMatrix
---@field stages integer[] the D of each column
---@field rows { numerators: Integer[], denominator: Integer }[] one for each power of s

---@param forcing Forcing
---@return ForcingMatrix
local function matrix_of(forcing)
  local stages, column_of, rows = {}, {}, {}
  for i, terms in ipairs(forcing) do
    local weights = tablex.new(#stages, ZERO)
    for _, term in ipairs(terms) do
      if term.source > 1 then
        local column = column_of[term.source] or #stages + 1
        stages[column], column_of[term.source], weights[column] = term.source, column, term.weight
      end
    end
    local numerators, denominator = rational.over_common_denominator(weights)
    rows[i] = { numerators = numerators, denominator = denominator }
  end
  return { stages = stages, rows = rows }
end

--- How a fast problem's solver turns a weight's polynomial into its value at an offset.
---@alias CurveReader fun(index: integer, offset: Rational): fun(curve: Polynomial): Rational

---@class Series
---@field private matrices ForcingMatrix[] by problem
---@field private plan Plan
---@field private reader CurveReader?
---@field private readings table<string, fun(curve: Polynomial): Rational>
---@field private home { problem: integer, offset: Rational }[] where each stage is reached
---@field private known fun(tree: Tree): { curves: Polynomial[], weights: Rational[] }
local Series = {}
Series.__index = Series

--- A tree's weight at a stage.
---@param tree Tree
---@param stage integer
---@return Rational
function Series:weight(tree, stage)
  local weights, home = self.known(tree).weights, self.home[stage]
  weights[stage] = weights[stage] or self:weight_along(tree, home.problem, home.offset)
  return weights[stage]
end

--- The forcing of a fast problem, for a tree whose root is N.
---@param tree Tree
---@param index integer of the problem
---@return Polynomial
function Series:forcing(tree, index)
  local matrix, differences, coefficients = self.matrices[index], {}, {}
  for column, stage in ipairs(matrix.stages) do
    differences[column] = ONE
    for _, child in ipairs(tree.children) do
      differences[column] = differences[column] * self:weight(child, stage)
    end
  end
  local numerators, denominator = rational.over_common_denominator(differences)
  for i, row in ipairs(matrix.rows) do
    local sum = 0 ---@type Integer
    for column, weight in ipairs(row.numerators) do
      sum = integer.add(sum, integer.multiply(weight, numerators[column]))
    end
    coefficients[i] = rational.new(sum, integer.multiply(denominator, row.denominator))
  end
  return coefficients
end

--- A tree's weight along a fast problem, as a polynomial in s - origin.
---@param tree Tree
---@param index integer of the problem
---@return Polynomial
function Series:curve(tree, index)
  local curves, problem = self.known(tree).curves, self.plan.problems[index]
  if curves[index] then
    return curves[index]
  end
  local start = self:weight(tree, problem.start)
  if tree.order == 1 then
    curves[index] = { start, ONE }
  elseif problem.span:is_zero() then
    curves[index] = { tree.linear and start or start + self:forcing(tree, index)[1] }
  else
    local slope = tree.linear and self:curve(tree.children[1], index) or self:forcing(tree, index)
    curves[index] = polynomial.integrate(slope, start)
  end
  return curves[index]
end

---@param tree Tree
---@param index integer of the problem
---@param offset Rational s - origin
---@return Rational
function Series:weight_along(tree, index, offset)
  if not self.reader then
    return polynomial.evaluate(self:curve(tree, index), offset)
  end
  local key = ("%d %s"):format(index, offset)
  self.readings[key] = self.readings[key] or self.reader(index, offset)
  return self.readings[key](self:curve(tree, index))
end

--- The conditions on one fast problem's value at s = 1.
---@param index integer of the problem
---@param tolerance (fun(tree: Tree): number)?
---@return Conditions
function Series:conditions(index, tolerance)
  local offset = 1 - self.plan.problems[index].origin
  return {
    with_linear = true,
    is_linearised = self.plan.linearises,
    tolerance = tolerance,
    residual = function(tree)
      return self:weight_along(tree, index, offset) - rational.new(1, tree.density)
    end,
    describe = function(tree)
      local template = "that %s, where F = L u + N, has the weight %s"
      return template:format(differential(tree), rational.new(1, tree.density))
    end,
  }
end

---@param plan Plan
---@param reader CurveReader? nothing for exact solves
---@return Series
function series.new(plan, reader)
  local home, matrices = {}, {}
  for index, problem in ipairs(plan.problems) do
    matrices[index] = matrix_of(problem.forcing)
    for _, stop in ipairs(problem.stops) do
      for _, stage in ipairs(stop.stages) do
        home[stage] = { problem = index, offset = stop.node - problem.origin }
      end
    end
  end
  local known = trees.memoise(function()
    return { curves = {}, weights = { ZERO } }
  end)
  local self = { plan = plan, home = home, matrices = matrices, known = known }
  self.reader, self.readings = reader, {}
  return setmetatable(self, Series)
end

return series

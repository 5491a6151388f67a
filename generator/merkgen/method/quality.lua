--- Figures by which to compare two methods, or two tableaux, of the same order.
local budget = require("merkgen.method.budget")
local butcher = require("merkgen.method.butcher")
local failure = require("merkgen.failure")
local method = require("merkgen.method")
local rational = require("merkgen.exact.rational")
local trees = require("merkgen.method.trees")

local quality = {}

--- Runs an analysis of the conditions one order above the proved ones. There are about three times
--- as many, so it can pass the limit on work where the proof did not.
---@generic T
---@param subject Method|Tableau
---@param analyse fun(conditions: Conditions, order: integer): T
---@return T? result nil if it does
local function at_next_order(subject, analyse)
  return (
    failure.catch(budget.run, { file = subject.path }, function()
      local conditions = subject.family and method.conditions(subject --[[@as Method]])
        or butcher.conditions(subject --[[@as Tableau]], subject.b)
      return analyse(conditions, subject.order + 1)
    end)
  )
end

--- The 2-norm of the coefficients of H^(order + 1) in the local error.
---@param subject Method|Tableau
---@return number? norm nil if it is too costly to find
function quality.leading_error(subject)
  return at_next_order(subject, trees.error_norm)
end

--- Whether the order is known to be higher than the declared one.
---@param subject Method|Tableau
---@return boolean
function quality.exceeds_order(subject)
  local verdict = at_next_order(subject, trees.verify)
  return verdict ~= nil and verdict.order > subject.order
end

--- Errors of size e in N and in each D move the end of a fast problem by at most this times H e,
--- for L = 0 and with no cancellation between the forcing's terms. The worst problem counts.
---@param step Plan
---@return Rational
function quality.amplification(step)
  local worst = rational.ZERO
  for _, problem in ipairs(step.problems) do
    local sum = rational.ZERO
    for power, terms in ipairs(problem.forcing) do
      local integral = problem.span:is_zero() and 1 or problem.span ^ power / power
      for _, term in ipairs(terms) do
        sum = sum + term.weight:abs() * integral
      end
    end
    worst = math.max(worst, sum)
  end
  return worst
end

return quality

--- The key `implicit` of a method file: gamma, and the solves for each fast problem.
local budget = require("merkgen.method.budget")
local field = require("merkgen.method.field")
local laguerre = require("merkgen.method.laguerre")
local limits = require("merkgen.limits")
local monomials = require("merkgen.method.monomials")
local plan = require("merkgen.method.plan")
local scope = require("merkgen.method.scope")
local series = require("merkgen.method.series")
local trees = require("merkgen.method.trees")

local implicit = {}

local MOST_SOLVES = 2 * limits.method_order

---@class ImplicitSolves
---@field gamma Rational
---@field solves integer[] by fast problem

---@param doc Document
---@param subject Method
---@return ImplicitSolves?
function implicit.read(doc, subject)
  if doc.value.implicit == nil then
    return nil
  elseif type(doc.value.implicit) ~= "table" then
    doc:expected({ "implicit" }, 'a table such as { gamma = "1/4", solves = { 2, 3 } }')
  end
  doc:check_keys({ "implicit" }, { "gamma", "solves" })
  local fail = field.blame_key(doc, { "implicit", "gamma" })
  local definition = { formula = field.formula(doc.value.implicit.gamma, fail), fail = fail }
  local names = scope.new(doc, {})
  local gamma = monomials.to_constant(names:evaluate(definition, names.constants))
  local result = { gamma = gamma, solves = {} }
  if not gamma or gamma:sign() <= 0 then
    fail("the value must be a number above 0")
  end
  local wanted = ("a list of %d counts, one for each fast problem"):format(#subject.groups)
  if #doc:check_list({ "implicit", "solves" }, wanted) ~= #subject.groups then
    doc:expected({ "implicit", "solves" }, wanted)
  end
  for k = 1, #subject.groups do
    result.solves[k] = field.whole_number(doc, { "implicit", "solves", k }, 1, MOST_SOLVES)
  end
  return result
end

---@param subject Method
---@return string? flaw
local function prove(subject)
  local gamma, solves = subject.implicit.gamma, subject.implicit.solves
  local step = plan.build(subject)
  local weights = series.new(step, function(index, s)
    return laguerre.truncation(gamma, solves[index], s)
  end)
  local order = trees.verify(weights:conditions(#solves), subject.order).order
  if order < subject.order then
    return ("with these solves the order is %d, not %d"):format(order, subject.order)
  end
  local wanted = subject.embedded_order
  order = wanted and trees.verify(weights:conditions(#solves - 1), wanted).order
  if order ~= wanted then
    return ("with these solves the embedding has order %d, not %d"):format(order, wanted)
  elseif not laguerre.is_A_stable(gamma, solves[#solves]) then
    return ("%d solves with gamma = %s are not A-stable"):format(solves[#solves], gamma)
  end
  return nil
end

--- Proves that the method keeps its order and its embedding's, and is A-stable.
---@param subject Method with `implicit`
---@return string? flaw
function implicit.flaw(subject)
  return budget.run({ file = subject.path, line = 1 }, prove, subject)
end

return implicit

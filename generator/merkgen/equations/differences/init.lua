--- Makes a problem of equations on a domain, by differences of second order. The linear parts
--- become L, with each field mirrored at its walls. What the walls' values and slopes add to those
--- parts joins L where it is linear in the fields, and else N.
local coupling = require("merkgen.problem.coupling")
local determined = require("merkgen.equations.differences.determined")
local entry = require("merkgen.problem.entry")
local limits = require("merkgen.limits")
local outflow = require("merkgen.equations.differences.outflow")
local quotients = require("merkgen.equations.differences.quotients")
local samples = require("merkgen.equations.samples")
local split = require("merkgen.equations.split")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")
local walls = require("merkgen.equations.differences.walls")

local differences = {}

--- N for fields: a formula for each, over the leaves of merkgen.problem.mesh.
---@class PointFormulas
---@field at_points Formula[]
---@field rates Formula[] the same for L u + N
---@field stages Stage[] what N needs first
---@field observed Stage[] what the observables need
---@field location Location

---@param state State
---@param formulas Formula[] its discretised parts
---@param scalar Scalar
local function check_constants(state, formulas, scalar)
  local lists = tree.nodes(formulas)
  lists[#lists + 1] = formulas
  for _, operands in ipairs(lists) do
    for _, operand in ipairs(operands) do
      local re, im = tree.parts(operand)
      local objection = re and entry.objection(re, im, scalar)
      if objection then
        state.fail("a weight of its differences %s", objection)
      end
    end
  end
end

--- A function that moves to N what the walls have added to a linear part and L cannot hold.
---@param are_mirrors boolean whether that is only a forcing
---@return fun(linear: Formula, rest: Formula): Formula, Formula, Formula L u, N and their sum
local function separator(are_mirrors)
  local halves = split.new()
  local without_fields = tree.rewriter(function(f)
    return f.kind == "state" and 0.0 or nil
  end)
  return function(linear, rest)
    if are_mirrors then
      return linear, tree.add(rest, without_fields(linear)), tree.add(linear, rest)
    end
    local kept, moved = halves(linear)
    return kept, split.unmarked(tree.add(rest, moved)), split.unmarked(tree.add(linear, rest))
  end
end

---@param system System
---@param problem Problem
---@param doc Document
function differences.discretise(system, problem, doc)
  local domain, linear, slow, whole = problem.domain, {}, {}, {}
  if doc.value.dealias ~= nil then
    doc:fail({ "dealias" }, 'dealias needs space = "fourier"')
  end
  local all = walls.read(system, domain, doc)
  local others = determined.equations(system)
  walls.fit(all, tablex.insertvalues(tablex.copy(system.states), others), domain, doc)
  for k, image in ipairs(system.nonlocal.fields) do
    domain.determined[k] = image.owner and "rate_of_" .. image.owner.name or image.name
  end
  local discretiser, separate =
    quotients.new(domain, all), separator(walls.are_mirrors(domain, all))
  for k, state in ipairs(system.states) do
    local order = split.order({ state.right })
    if order > limits.difference_order then
      local template = "it has a derivative of order %d, over the limit of %d for differences"
      state.fail(template, order, limits.difference_order)
    end
    local affine, rest = discretiser:equation(state, k)
    linear[k], slow[k], whole[k] = separate(affine, rest)
    check_constants(state, { affine, rest }, problem.scalar)
  end
  outflow.check(system, problem, linear)
  local form = coupling.form(domain, linear)
  for _, term in ipairs(form.terms) do
    check_constants(system.states[term.row], { term.coefficient }, problem.scalar)
  end
  problem.dimension, problem.L = form.size, coupling.as_stencils(form) or form
  problem.N = { at_points = slow, rates = whole, location = system.states[1].location }
  local stages_for = determined.planner(others, discretiser)
  problem.N.stages = stages_for(slow)
  problem.N.observed = stages_for(tablex.imap(function(part)
    return part.formula
  end, problem.observables))
  samples.read(system, problem, doc)
end

return differences

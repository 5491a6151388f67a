--- Makes a problem of equations on a domain, by differences of second order. The linear parts
--- become L, with each field mirrored at its walls. What the walls' values and slopes add to those
--- parts holds no field, and joins N.
local coupling = require("merkgen.problem.coupling")
local entry = require("merkgen.problem.entry")
local limits = require("merkgen.limits")
local quotients = require("merkgen.equations.differences.quotients")
local samples = require("merkgen.equations.samples")
local split = require("merkgen.equations.split")
local tree = require("merkgen.formula.tree")
local walls = require("merkgen.equations.differences.walls")

local differences = {}

--- N for fields: a formula for each, over the leaves of merkgen.problem.mesh.
---@class PointFormulas
---@field at_points Formula[]
---@field rates Formula[] the same for L u + N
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

---@param system System
---@param problem Problem
---@param doc Document
function differences.discretise(system, problem, doc)
  local domain, linear, slow, whole = problem.domain, {}, {}, {}
  if doc.value.dealias ~= nil then
    doc:fail({ "dealias" }, 'dealias needs space = "fourier"')
  end
  local at_point = quotients.new(domain, walls.read(system, domain, doc))
  local without_fields = tree.rewriter(function(f)
    return f.kind == "state" and 0.0 or nil
  end)
  for k, state in ipairs(system.states) do
    local order = split.order({ state.right })
    if order > limits.difference_order then
      local template = "it has a derivative of order %d, over the limit of %d for differences"
      state.fail(template, order, limits.difference_order)
    end
    linear[k] = at_point(state.linear, state.fail)
    local rest = at_point(state.rest, state.fail)
    slow[k], whole[k] = tree.add(rest, without_fields(linear[k])), tree.add(linear[k], rest)
    check_constants(state, { linear[k], rest }, problem.scalar)
  end
  local form = coupling.form(domain, linear)
  for _, term in ipairs(form.terms) do
    check_constants(system.states[term.row], { term.coefficient }, problem.scalar)
  end
  problem.dimension, problem.L = form.size, coupling.as_stencils(form) or form
  problem.N = { at_points = slow, rates = whole, location = system.states[1].location }
  samples.read(system, problem, doc)
end

return differences

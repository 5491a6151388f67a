--- Makes a problem of equations with no domain: each state is one component, and L is the matrix of
--- the linear parts' coefficients.
local bodies = require("merkgen.problem.bodies")
local entry = require("merkgen.problem.entry")
local evaluate = require("merkgen.formula.evaluate")
local matrix = require("merkgen.problem.matrix")
local noise = require("merkgen.equations.noise")
local recognise = require("merkgen.problem.recognise")
local scenario = require("merkgen.problem.scenario")
local split = require("merkgen.equations.split")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local ode = {}

--- A row of L is a table of its entries by column.
---@type Algebra
local ROWS = {
  state = function(symbol)
    return { [symbol.index] = 1.0 }
  end,
  add = function(row, other)
    for column, value in pairs(other) do
      row[column] = tree.add(row[column] or 0.0, value)
    end
    return row
  end,
  scale = function(row, factor)
    return tablex.map(function(value)
      return tree.multiply(factor, value)
    end, row)
  end,
  divide = function(row, divisor)
    return tablex.map(tree.divide, row, divisor)
  end,
}

---@param states State[]
---@param scalar Scalar
---@return Form
local function read_matrix(states, scalar)
  local L = matrix.new(#states)
  for row, state in ipairs(states) do
    for column, value in tablex.sort(split.fold(state.linear, ROWS) or {}) do
      local re, im = entry.parts(value)
      local objection = re and entry.objection(re, im, scalar)
      if objection then
        state.fail("the coefficient of %s %s", states[column].name, objection)
      end
      matrix.append(L, row, column, value)
    end
  end
  return recognise.form(L)
end

---@param doc Document
---@param states State[]
---@param scalar Scalar
---@param parameters Parameter[]
---@return (number|number[])[]
local function initial_values(doc, states, scalar, parameters)
  local known, initial = evaluate.by_name(parameters), {}
  for i, state in ipairs(states) do
    for _, call in ipairs(noise.calls_in(state.initial)) do
      known[call.name] = noise.value(call, 0)
    end
    local re, im = tree.parts(evaluate.value(state.initial, known))
    local objection = entry.objection(re, im, scalar)
    if objection then
      doc:fail({ "initial", state.name }, "initial.%s %s", state.name, objection)
    end
    initial[i] = im ~= 0 and { re, im } or re
  end
  return initial
end

---@param system System
---@param problem Problem
---@param doc Document
function ode.discretise(system, problem, doc)
  local states = system.states
  local function each(field)
    return tablex.imap(function(state)
      return state[field]
    end, states)
  end
  problem.dimension, problem.states = #states, each("name")
  problem.L = read_matrix(states, problem.scalar)
  problem.N = { formulas = each("rest"), location = states[1].location }
  if states[1].initial then
    function problem.initial_for(parameters)
      return initial_values(doc, states, problem.scalar, parameters)
    end
    problem.initial = problem.initial_for(problem.parameters)
  else
    problem.initial = scenario.initial(doc, #states, problem.scalar)
  end
  problem.exact = states[1].exact and { formulas = each("exact"), location = doc:at({ "exact" }) }
    or bodies.body(doc, "exact", problem.parameters)
end

return ode

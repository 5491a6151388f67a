--- Makes a problem of equations on a periodic domain, by Fourier's series. A derivative multiplies
--- each mode by a power of its wave number, so L is a small matrix for each mode.
local combinations = require("merkgen.equations.fourier.combinations")
local entry = require("merkgen.problem.entry")
local filters = require("merkgen.equations.fourier.filters")
local samples = require("merkgen.equations.samples")
local schedule = require("merkgen.equations.fourier.schedule")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local fourier = {}

local PERIODIC = { low = "periodic", high = "periodic" }

--- L for each mode.
---@class FourierForm: Form
---@field domain Domain
---@field modes Modes
---@field rates Combination[] for each field; the operands are fields
---@field filters Formula[] those in L and N, each once

--- One that varies in space would mix the modes.
---@param f Formula
---@return boolean
function fourier.is_coefficient(f)
  return not (tree.holds(f, "coordinate") or tree.holds(f, "derivative"))
end

---@param domain Domain
---@param rates Combination[]
---@return Modes
local function modes_of(domain, rates)
  local found, is_mixed = { bases = {}, links = {}, complex = false, mirrored = true }, false
  for row, rate in ipairs(rates) do
    found.links[row] = {}
    for _, summand in ipairs(rate) do
      local orders, re = summand.orders, tree.parts(summand.coefficient)
      local is_odd = (orders[1] + orders[2] + orders[3]) % 2 == 1
      local is_real = is_odd and re == 0 or not is_odd and not tree.is_complex(summand.coefficient)
      found.links[row][summand.operand.index] = true
      found.complex = found.complex or not is_real or tree.is_complex(summand.filter)
      found.mirrored = found.mirrored
        and orders[#domain.axes] % 2 == 0
        and filters.is_even(summand.filter or 1.0, #domain.axes)
      is_mixed = is_mixed or summand.operand.index ~= row
    end
  end
  local shape = tablex.imap(function(axis)
    return axis.points
  end, domain.axes)
  for k = 1, is_mixed and 1 or #rates do
    found.bases[k] = { offset = (k - 1) * domain.points, shape = shape }
    found.bases[k].ends = tablex.new(#shape, PERIODIC)
  end
  found.coupled = is_mixed and #rates or 1
  return found
end

---@param problem Problem
---@param doc Document
local function check_keys(problem, doc)
  for _, axis in ipairs(problem.domain.axes) do
    if not axis.periodic then
      local template = 'space = "fourier" needs every axis to be periodic, and %s is not; '
        .. 'set boundary = "periodic", or use space = "differences"'
      doc:fail({ doc.value.boundary and "boundary" or "space" }, template, axis.name)
    end
  end
  if doc.value.dealias ~= nil and type(doc.value.dealias) ~= "boolean" then
    doc:expected({ "dealias" }, "true or false")
  end
end

---@param state State
---@param combination Combination
---@param scalar Scalar
local function check_constants(state, combination, scalar)
  for _, summand in ipairs(combination) do
    local re, im = tree.parts(summand.coefficient)
    local objection = re and entry.objection(re, im, scalar)
    if objection then
      state.fail("the coefficient of one of its terms %s", objection)
    end
  end
end

---@param rates Combination[]
---@param plans SlowSchedule[]
---@return Formula[]
local function filters_of(rates, plans)
  local list = {}
  local function add(terms)
    for _, term in ipairs(terms) do
      list[#list + 1] = not tablex.find(list, term.filter) and term.filter or nil
    end
  end
  tablex.foreachi(rates, add)
  for _, plan in ipairs(plans) do
    for _, sum in ipairs(tablex.insertvalues(tablex.copy(plan.inputs), plan.outputs)) do
      add(sum.terms)
    end
  end
  return list
end

---@param system System
---@param problem Problem
---@param doc Document
function fourier.discretise(system, problem, doc)
  check_keys(problem, doc)
  local domain, find, rates, rests = problem.domain, filters.finder(problem), {}, {}
  local read = combinations.reader(find)
  for k, state in ipairs(system.states) do
    rates[k], rests[k] = read(state.linear), state.rest
    check_constants(state, rates[k], problem.scalar)
    check_constants(state, read(state.rest), problem.scalar)
  end
  problem.dimension = #rates * domain.points
  problem.L = { kind = "fourier", size = problem.dimension, domain = domain, rates = rates }
  problem.L.modes = modes_of(domain, rates)
  local dealias = doc.value.dealias == true
  local plan =
    schedule.plan({ rests = rests, uniforms = {}, find = find, dealias = dealias }, problem)
  problem.N = { in_modes = plan, location = system.states[1].location }
  problem.N.transforms = schedule.transforms(plan)
  local uniforms = tablex.imap(function(part)
    return part.formula
  end, problem.observables)
  local observed = schedule.plan({ rests = {}, uniforms = uniforms, find = find }, problem)
  problem.N.observed, problem.L.filters = observed, filters_of(rates, { plan, observed })
  samples.read(system, problem, doc)
end

return fourier

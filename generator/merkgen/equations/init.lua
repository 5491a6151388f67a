--- The pass in front of a problem, for a file that gives `equations` in place of L and N:
---
---   equations.statements  the text -> statements, parsed
---   equations.system      statements -> a System of checked trees, each split by equations.split
---   a Space               System -> the problem's dimension, L and N
---   equations.jacobian    for a MERB method, the Jacobian in place of that L
local domain = require("merkgen.equations.domain")
local events = require("merkgen.equations.events")
local failure = require("merkgen.failure")
local guards = require("merkgen.equations.guards")
local jacobian = require("merkgen.equations.jacobian")
local observables = require("merkgen.equations.observables")
local ode = require("merkgen.equations.ode")
local problems = require("merkgen.problem")
local seams = require("merkgen.equations.seams")
local split = require("merkgen.equations.split")
local systems = require("merkgen.equations.system")
local tables = require("merkgen.problem.tables")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")
local values = require("merkgen.problem.values")
local weak = require("merkgen.equations.weak")

local equations = {}

--- A way to turn states into numbers.
---@class Space
---@field is_coefficient (fun(f: Formula): boolean)? may this factor go into L? By default, any may
---@field discretise fun(system: System, problem: Problem, doc: Document) sets dimension, L and N,
--- and initial, exact and states if there are any

--- The values of `space`.
---@type table<string, Space>
local SPACES = {
  differences = require("merkgen.equations.differences"),
  fourier = require("merkgen.equations.fourier"),
}

---@param doc Document
---@return Space
local function choose_space(doc)
  if doc.value.domain ~= nil then
    local choices = tablex.keys(SPACES)
    table.sort(choices)
    return SPACES[values.choice(doc, { "space" }, choices, "differences")]
  end
  for _, key in ipairs({ "boundary", "space", "dealias" }) do
    if doc.value[key] ~= nil then
      local example = "domain = { x = { from = 0, to = 1, points = 100 } }"
      doc:fail({ key }, "%s needs a domain, such as %s", key, example)
    end
  end
  return ode
end

---@param doc Document
---@param problem Problem
local function read(doc, problem)
  local space, has_domain = choose_space(doc), doc.value.domain ~= nil
  problem.tables = tables.read(doc)
  local system =
    systems.read(doc, problem, has_domain and domain.axis_names(doc) or {}, space.is_coefficient)
  problem.equations = system
  problem.observables = observables.read(doc, system)
  problem.events = events.read(doc, system, problem)
  if has_domain then
    problem.domain = domain.read(
      doc,
      tablex.imap(function(state)
        return state.name
      end, system.states),
      system.nonlocal.fields
    )
    seams.mend(system, problem)
    system.nonlocal:resplit(system.states, space.is_coefficient and split.new(space.is_coefficient))
  end
  weak.move(system.states, problem, space == SPACES.differences)
  space.discretise(system, problem, doc)
  guards.apply(problem)
end

--- N is stepped explicitly, so the highest derivative belongs in L. That of a determined field
--- does not count, and a multiplier in L may have any order.
---@param system System
---@return string?
local function stiffness_warning(system)
  local of_states = tree.rewriter(function(f)
    return system.nonlocal.images[f] and tree.symbol("image", f.name) or nil
  end)
  local highest = 0
  for _, state in ipairs(system.states) do
    highest = math.max(highest, split.order({ of_states(state.right) }))
  end
  for _, state in ipairs(highest > 0 and system.states or {}) do
    local is_plain = of_states(state.linear) == state.linear
    if is_plain and split.order({ of_states(state.rest) }) == highest then
      local template = "warning: N will be stiff: %s' leaves a derivative of the highest order, "
        .. "%d, in N; `merkgen show` prints the split"
      return failure.format(state.location, template:format(state.name, highest))
    end
  end
  return nil
end

--- Loads any problem file, with equations or without.
---@param file string
---@param overrides Overrides?
---@param kernels string[] the names that `kernel` may have
---@return Problem
function equations.load(file, overrides, kernels)
  local problem = problems.load(file, overrides, { kernels = kernels, read_equations = read })
  for _, lookup in ipairs(problem.tables) do
    problem.files[#problem.files + 1] = lookup.file
  end
  tablex.insertvalues(problem.warnings, problem.domain and problem.domain.warnings or {})
  if problem.method.family == "merb" and problem.L.modes then
    local message = 'a MERB method needs space = "differences", as its Jacobian mixes the modes; '
    failure.raise(problem.at("method"), message .. "or use a method such as krogstad4")
  elseif problem.method.family == "merb" and problem.domain and #problem.N.stages > 0 then
    local message = "a MERB method cannot serve a determined field, a mass operator or a mean, "
    failure.raise(
      problem.at("method"),
      message .. "whose Jacobian is dense; use one such as krogstad4"
    )
  elseif problem.method.family == "merb" then
    jacobian.linearise(problem)
  elseif problem.domain then
    problem.warnings[#problem.warnings + 1] = stiffness_warning(problem.equations)
  end
  return problem
end

return equations

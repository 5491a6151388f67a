--- `initial` and `exact` for fields, whichever way space is discretised: formulas in the position,
--- which hold at the domain's points.
local bodies = require("merkgen.problem.bodies")
local entry = require("merkgen.problem.entry")
local evaluate = require("merkgen.formula.evaluate")
local limits = require("merkgen.limits")
local noise = require("merkgen.equations.noise")
local scenario = require("merkgen.problem.scenario")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local samples = {}

---@param domain Domain
---@param known table<string, number>
---@return string
local function position_text(domain, known)
  return table.concat(
    tablex.imap(function(axis)
      return ("%s = %g"):format(axis.name, known[axis.name])
    end, domain.axes),
    ", "
  )
end

--- Claims the memory of a start before any value is worked out, so that a refusal comes at once.
---@param list any[]
---@param count integer
---@param doc Document
local function make_room(list, count, doc)
  local remedy = "use fewer points, or `merkgen generate` and a program of your own"
  if count > limits.initial_values then
    local template = "a start of %d values is over the limit of %d for a run; %s"
    doc:fail({ "domain" }, template, count, limits.initial_values, remedy)
  end
  local has_room = pcall(function()
    for i = 1, count do
      list[i] = 0.0
    end
  end)
  if not has_room then
    doc:fail({ "domain" }, "there is not enough memory for a start of %d values; %s", count, remedy)
  end
end

---@param list (number|number[])[] receives them
---@param problem Problem
---@param doc Document
---@param parameters Parameter[]
local function add_initial_values(list, problem, doc, parameters)
  local domain, known, count = problem.domain, evaluate.by_name(parameters), 0
  for _, state in ipairs(problem.equations.states) do
    local value_at, draws = evaluate.compile(state.initial), noise.calls_in(state.initial)
    for point = 0, domain.points - 1 do
      local rest = point
      for _, axis in ipairs(domain.axes) do
        known[axis.name], rest = axis.first + rest % axis.points * axis.step, rest // axis.points
      end
      for _, call in ipairs(draws) do
        known[call.name] = noise.value(call, point)
      end
      local re, im = tree.parts(value_at(known))
      local objection = entry.objection(re, im, problem.scalar)
      if objection then
        local place = position_text(domain, known)
        doc:fail({ "initial", state.name }, "at %s, initial.%s %s", place, state.name, objection)
      end
      count = count + 1
      list[count] = im ~= 0 and { re, im } or re
    end
  end
end

--- A list that is filled when an item is first read, since only a run needs it.
---@param length integer
---@param fill fun(list: any[])
---@return any[]
local function deferred_list(length, fill)
  return setmetatable({}, {
    __len = function()
      return length
    end,
    __index = function(list, key)
      if math.type(key) == "integer" then
        fill(setmetatable(list, nil))
      end
      return rawget(list, key)
    end,
  })
end

--- Sets the problem's `initial`, `initial_for` and `exact`.
---@param system System
---@param problem Problem with its domain and dimension
---@param doc Document
function samples.read(system, problem, doc)
  local states = system.states
  if states[1].initial then
    function problem.initial_for(parameters)
      return deferred_list(problem.dimension, function(list)
        make_room(list, problem.dimension, doc)
        add_initial_values(list, problem, doc, parameters)
      end)
    end
    problem.initial = problem.initial_for(problem.parameters)
  else
    problem.initial = scenario.initial(doc, problem.dimension, problem.scalar)
  end
  local formulas = tablex.imap(function(state)
    return state.exact
  end, states)
  problem.exact = states[1].exact and { formulas = formulas, location = doc:at({ "exact" }) }
    or bodies.body(doc, "exact", problem.parameters)
end

return samples

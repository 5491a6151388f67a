--- One slow step as plain data: solve these fast problems, each from this state, with this forcing,
--- stopping at these nodes to call N. A plan knows no C and no method by name.
local forcing = require("merkgen.method.forcing")
local rational = require("merkgen.exact.rational")
local witness = require("merkgen.method.witness")

local plan = {}

---@class Stop
---@field node Rational s, counted from the start of the step
---@field stages integer[] those that take their value here; none at the end of the step

--- y' = L y + forcing. With a span of 0 it is a jump: y = start + H * forcing[1].
---@class FastProblem
---@field start integer the stage whose value it starts from; 1 is u
---@field origin Rational s at its start
---@field span Rational its length in s
---@field forcing Forcing in powers of s - origin
---@field stops Stop[] strictly rising, the last at origin + span
---@field inner "stages"|"final" which inner tableau solves it
---@field embeds boolean whether, carried on to s = 1, it gives the embedded solution
---@field witnesses boolean? it serves only to call N for the witness

---@class Plan
---@field problems FastProblem[] the last ends at the new u
---@field stage_count integer calls of N in a step
---@field order integer
---@field embedded_order integer?
---@field witness Witness? if it has an embedding
---@field linearises boolean it is of a MERB method: L is the Jacobian, and y is counted from u

---@param stages integer[]
---@param nodes Rational[]
---@return Stop[]
local function stops_of(stages, nodes)
  local sorted, stops = { table.unpack(stages) }, {}
  table.sort(sorted, function(i, j)
    return nodes[i] < nodes[j] or nodes[i] == nodes[j] and i < j
  end)
  for _, stage in ipairs(sorted) do
    if #stops == 0 or stops[#stops].node ~= nodes[stage] then
      stops[#stops + 1] = { node = nodes[stage], stages = {} }
    end
    table.insert(stops[#stops].stages, stage)
  end
  return stops
end

--- The problem that an embedding would carry on to s = 1: the one before the last, unless it has
--- already passed 1. There is none where the last problem does not start from u, as in MIS methods.
---@param step Plan
---@return integer? index
function plan.embedding_problem(step)
  local index = #step.problems - 1
  local problem = step.problems[index]
  local can_go_on = problem and step.problems[index + 1].start == 1 and problem.span <= 1
  return step.order > 1 and can_go_on and index or nil
end

--- Adds s H V to each forcing, and to the witness.
---@param step Plan
local function add_drift(step)
  for _, problem in ipairs(plan.all_problems(step)) do
    problem.forcing = forcing.with_drift(problem.forcing)
  end
  if step.witness and step.witness.terms then
    table.insert(step.witness.terms, { source = forcing.DRIFT, weight = step.witness.node })
  end
end

--- In a MERK method every fast problem starts from u; in an MIS method, from the stage before.
---@param method Method
---@param is_autonomous boolean? whether F is known not to depend on t
---@return Plan
function plan.build(method, is_autonomous)
  local problems = {}
  for index, group in ipairs(method.groups) do
    local is_final = index == #method.groups
    local start = method.family == "mis" and index or 1
    local stops = is_final and { { node = rational.ONE, stages = {} } }
      or stops_of(group.stages, method.nodes)
    problems[index] = {
      start = start,
      origin = method.nodes[start],
      span = stops[#stops].node - method.nodes[start],
      forcing = group.forcing,
      stops = stops,
      inner = is_final and "final" or "stages",
      embeds = method.embedded_order ~= nil and index == #method.groups - 1,
    }
  end
  local step = {
    linearises = method.family == "merb",
    problems = problems,
    stage_count = #method.nodes,
    order = method.order,
    embedded_order = method.embedded_order,
    witness = method.embedded_order
      and witness.choose(problems, method.nodes, method.family == "merb"),
  }
  if step.linearises and not is_autonomous then
    add_drift(step)
  end
  return step
end

--- The problems of an adaptive step: the method's own, and that of its witness if it has one.
---@param step Plan
---@return FastProblem[]
function plan.all_problems(step)
  local problems = { table.unpack(step.problems) }
  if step.witness and step.witness.problem then
    table.insert(problems, step.witness.before, step.witness.problem)
  end
  return problems
end

--- Such as "N + 2 s D2" or "N + s (-4 D3 + 9 D4) + s^2 (12 D3 - 18 D4)".
---@param problem FastProblem
---@return string
function plan.describe_forcing(problem)
  return forcing.describe(problem.forcing)
end

--- Such as "Stage 2: y' = L y + N, up to s = 1/2."
---@param problem FastProblem
---@return string
function plan.describe(problem)
  local stages = {}
  for _, stop in ipairs(problem.stops) do
    table.move(stop.stages, 1, #stop.stages, #stages + 1, stages)
  end
  table.sort(stages)
  local last = table.remove(stages)
  local title = not last and "The new u"
    or #stages == 0 and "Stage " .. last
    or ("Stages %s and %d"):format(table.concat(stages, ", "), last)
  local described = plan.describe_forcing(problem)
  if problem.span:is_zero() then
    return ("%s: a jump by H (%s)."):format(title, described)
  end
  local from = problem.start > 1 and ("from stage %d "):format(problem.start) or ""
  return ("%s: y' = L y + %s, %sup to s = %s."):format(
    title,
    described,
    from,
    problem.origin + problem.span
  )
end

--- The total length of the fast problems, in steps.
---@param step Plan
---@return Rational
function plan.span(step)
  local span = rational.ZERO
  for _, problem in ipairs(step.problems) do
    span = span + problem.span
  end
  return span
end

return plan

--- Cuts a plan's fast problems into legs, from one node to the next, and lays micro steps along
--- them. A problem of length `span` takes steps of span / ceil(span m); a step that would pass a
--- node is cut short there, and whole steps resume.
local plans = require("merkgen.method.plan")
local rational = require("merkgen.exact.rational")

local legs = {}

---@class Leg
---@field index integer from 0, in the order of the step
---@field problem FastProblem
---@field offset Rational from the problem's origin to where the leg begins
---@field length Rational
---@field stop Stop? nil on the leg that carries a problem on to s = 1 for the embedding
---@field estimates boolean whether it serves only the error estimate

---@class Route
---@field legs Leg[]
---@field of table<FastProblem, Leg[]> none for a jump
---@field pieces FastProblem[] those that lead from u to the new u, without jumps
---@field terms integer the most coefficients in any forcing
---@field piece_terms integer the same among the pieces

---@param plan Plan
---@return FastProblem[]
local function pieces_of(plan)
  local ending_at = {}
  for _, problem in ipairs(plan.problems) do
    for _, stage in ipairs(problem.stops[#problem.stops].stages) do
      ending_at[stage] = problem
    end
  end
  local pieces, problem = {}, plan.problems[#plan.problems]
  while problem do
    if not problem.span:is_zero() then
      table.insert(pieces, 1, problem)
    end
    problem = ending_at[problem.start]
  end
  return pieces
end

---@param plan Plan
---@return Route
function legs.route(plan)
  local route = { legs = {}, of = {}, pieces = pieces_of(plan), terms = 1, piece_terms = 1 }
  for _, problem in ipairs(plans.all_problems(plan)) do
    local reached = problem.origin
    route.of[problem] = {}
    local function add(node, stop)
      if node > reached then
        local leg = { index = #route.legs, problem = problem, stop = stop }
        leg.estimates = not stop or problem.witnesses == true
        leg.offset, leg.length, reached = reached - problem.origin, node - reached, node
        table.insert(route.legs, leg)
        table.insert(route.of[problem], leg)
      end
    end
    for _, stop in ipairs(problem.stops) do
      add(stop.node, stop)
    end
    if problem.embeds then
      add(rational.ONE, nil)
    end
    route.terms = math.max(route.terms, #problem.forcing)
  end
  for _, problem in ipairs(route.pieces) do
    route.piece_terms = math.max(route.piece_terms, #problem.forcing)
  end
  return route
end

---@class EqualSteps equal micro steps
---@field s Rational where they begin, from the problem's origin
---@field h Rational
---@field count integer

--- The whole steps along a leg and its short one, where it has them.
---@param leg Leg
---@param m integer
---@return EqualSteps[]
function legs.equal_steps(leg, m)
  local span = leg.problem.span
  local h = span / (span * m):ceil()
  local count = (leg.length / h):floor()
  local rest, series = leg.length - h * count, {}
  if count > 0 then
    series[1] = { s = leg.offset, h = h, count = count }
  end
  if not rest:is_zero() then
    series[#series + 1] = { s = leg.offset + h * count, h = rest, count = 1 }
  end
  return series
end

---@param leg Leg
---@param m integer
---@return integer
function legs.micro_steps(leg, m)
  local count = 0
  for _, equal in ipairs(legs.equal_steps(leg, m)) do
    count = count + equal.count
  end
  return count
end

--- The least m for which no micro step is cut short, or 1 if that is impractically large.
---@param route Route
---@return integer
function legs.least_uncut(route)
  local m = 1
  for _, leg in ipairs(route.legs) do
    m = m * math.min((leg.length * m):denominator() or math.huge, 1000)
    if m >= 1000 then
      return 1
    end
  end
  return m
end

return legs

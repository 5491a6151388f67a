--- Finds a method's witness: a value of N that its last forcing was not made from, and so can be
--- held against it. With the embedding, it must see a jump or a kink of N anywhere in a step.
---
--- For N = g(t) and L = 0, the step and both estimates are weighted sums of g at the nodes. Each
--- candidate is tried on g with a jump, and with a kink, at every place where the ratio of the
--- error to the larger estimate could peak. The cheapest sound candidate wins: N at the new u,
--- which the next step needs anyway; a value that the step already has; or one more call of N.
local rational = require("merkgen.exact.rational")

local witness = {}

--- The driver's weight for the mismatch: templates/driver/estimate.c.
local MISMATCH_WEIGHT = 1 / 6

--- An estimate is sound if no jump or kink errs by more than this many estimates.
witness.SOUND = 40

--- Places tried between two nodes, besides those where the two estimates are equal.
local PLACES = 16

---@class Witness
---@field node Rational the s at which it is held against the last forcing
---@field is_next boolean? it is N at the new u; or else
---@field terms Term[]? this sum of N and the D's; or else
---@field problem FastProblem? N at the end of this further fast problem
---@field before integer? the problem ahead of which the step makes it
---@field worst number the largest ratio of the error to the estimate

---@alias Sampling { node: number, weight: number }[] the sum of weight g(node)

--- A forcing's value at s, as a sum of N and the D's.
---@param forcing Forcing
---@param s Rational
---@param integrated boolean? its integral from 0 to s instead
---@return Term[]
local function value_at(forcing, s, integrated)
  local terms, by_source = {}, {}
  for power, coefficient in ipairs(forcing) do
    local factor = integrated and s ^ power / power or s ^ (power - 1)
    for _, term in ipairs(coefficient) do
      if not by_source[term.source] then
        by_source[term.source] = { source = term.source, weight = rational.ZERO }
        terms[#terms + 1] = by_source[term.source]
      end
      by_source[term.source].weight = by_source[term.source].weight + term.weight * factor
    end
  end
  return terms
end

--- Appends `factor` times a sum of N and the D's.
---@param sampling Sampling
---@param terms Term[]
---@param factor number
---@param nodes Rational[] by source
---@return Sampling
local function add(sampling, terms, factor, nodes)
  for _, term in ipairs(terms) do
    local weight = factor * term.weight:to_number()
    sampling[#sampling + 1] = { node = nodes[term.source]:to_number(), weight = weight }
    sampling[#sampling + 1] = term.source > 1 and { node = 0, weight = -weight } or nil
  end
  return sampling
end

--- The sum for a g that is 0 up to x, and from there 1 (degree 0) or s - x (degree 1).
---@param sampling Sampling
---@param x number
---@param degree integer
---@return number
local function respond(sampling, x, degree)
  local sum = 0
  for _, sample in ipairs(sampling) do
    sum = sum + (sample.node > x and sample.weight * (degree == 0 and 1 or sample.node - x) or 0)
  end
  return sum
end

--- The places in (0, 1) to try. Both estimates are linear in a kink's place between two nodes, so
--- the larger is least where they are equal in size.
---@param embedded Sampling
---@param mismatch Sampling
---@return number[]
local function places_for(embedded, mismatch)
  local nodes, places = { 0, 1 }, {}
  for _, sampling in ipairs({ embedded, mismatch }) do
    for _, sample in ipairs(sampling) do
      nodes[#nodes + 1] = math.min(sample.node, 1)
    end
  end
  table.sort(nodes)
  for k = 2, #nodes do
    local low, high = nodes[k - 1], nodes[k]
    for j = 0, high > low and PLACES or -1 do
      places[#places + 1] = low + (high - low) * math.max(1e-4, math.min(j / PLACES, 1 - 1e-4))
    end
    for sign = -1, high > low and 1 or -2, 2 do
      local at_low = respond(embedded, low, 1) + sign * respond(mismatch, low, 1)
      local at_high = respond(embedded, high, 1) + sign * respond(mismatch, high, 1)
      local share = at_low / (at_low - at_high)
      places[#places + 1] = share > 1e-4 and share < 1 - 1e-4 and low + (high - low) * share or nil
    end
  end
  return places
end

---@param problems FastProblem[]
---@param nodes Rational[]
---@param candidate Witness
---@return number
local function worst_ratio(problems, nodes, candidate)
  local final, before = problems[#problems].forcing, problems[#problems - 1].forcing
  local whole = value_at(final, rational.ONE, true)
  local step = add({}, whole, 1, nodes)
  local embedded = add(add({}, whole, 1, nodes), value_at(before, rational.ONE, true), -1, nodes)
  local mismatch = candidate.terms and add({}, candidate.terms, MISMATCH_WEIGHT, nodes)
    or { { node = candidate.node:to_number(), weight = MISMATCH_WEIGHT } }
  add(mismatch, value_at(final, candidate.node), -MISMATCH_WEIGHT, nodes)

  local worst = 0
  for _, x in ipairs(places_for(embedded, mismatch)) do
    for degree = 0, 1 do
      local missed = math.abs(respond(step, x, degree) - (1 - x) ^ (degree + 1) / (degree + 1))
      local seen =
        math.max(math.abs(respond(embedded, x, degree)), math.abs(respond(mismatch, x, degree)))
      worst = math.max(worst, missed / math.max(seen, 1e-300))
    end
  end
  return worst
end

--- Values that the step has without a further call of N.
---@param problems FastProblem[]
---@return Witness[]
local function at_hand(problems)
  local last, candidates = #problems - 1, {}
  for _, stop in ipairs(last > 1 and problems[last - 1].stops or {}) do
    for _, stage in ipairs(stop.node <= 1 and stop.stages or {}) do
      local terms =
        { { source = 1, weight = rational.ONE }, { source = stage, weight = rational.ONE } }
      candidates[#candidates + 1] = { node = stop.node, terms = terms, before = last }
    end
  end
  for _, stop in ipairs(problems[last].stops) do
    local terms = value_at(problems[last].forcing, stop.node)
    candidates[#candidates + 1] = { node = stop.node, terms = terms, before = last }
  end
  return candidates
end

--- Calls of N on the way to the new u, at the sixteenths of the step.
---@param problems FastProblem[]
---@return Witness[]
local function further_calls(problems)
  local candidates = {}
  for k = 1, 15 do
    local node = rational.new(k, 16)
    local problem = { start = 1, origin = rational.ZERO, span = node, inner = "stages" }
    problem.forcing, problem.stops = problems[#problems].forcing, { { node = node, stages = {} } }
    problem.embeds, problem.witnesses = false, true
    candidates[k] = { node = node, problem = problem, before = #problems }
  end
  return candidates
end

--- The best of the cheapest kind that has a sound one; or else the best of all.
---@param problems FastProblem[] of a method with an embedding
---@param nodes Rational[] by stage
---@param is_linearised boolean? then the values at hand are of too low an order, and would cost
--- far more steps than a call does
---@return Witness
function witness.choose(problems, nodes, is_linearised)
  local function next_slow()
    return { { node = rational.ONE, is_next = true } }
  end
  local best
  for _, kind in
    ipairs(is_linearised and { next_slow, further_calls } or { next_slow, at_hand, further_calls })
  do
    for _, candidate in ipairs(kind(problems)) do
      candidate.worst = worst_ratio(problems, nodes, candidate)
      best = (not best or candidate.worst < 0.999 * best.worst) and candidate or best
    end
    if best.worst <= witness.SOUND then
      break
    end
  end
  return best
end

return witness

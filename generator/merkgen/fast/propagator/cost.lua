--- What a run takes with the `propagator` kernel: little in a step, and much to make its maps.
local blocks = require("merkgen.fast.propagator.blocks")
local costs = require("merkgen.fast.costs")
local pool = require("merkgen.fast.propagator.pool")
local sets = require("merkgen.fast.propagator.sets")
local weighted = require("merkgen.fast.propagator.weighted")

--- The maps in the chain of templates/fast/maps/chain.c, and those of a pool beyond its size.
local CHAIN_MAPS, OTHER_POOL_MAPS = 57, 4

--- The time to apply all the maps of a step.
---@param job Job
---@param layout BlockLayout
---@param estimate Estimate
---@return number
local function step_time(job, layout, estimate)
  local work = estimate.work * costs.arithmetic(job)
  if estimate.unrolled then
    return 0.12 * work
  elseif not layout.members then
    return costs.stream(work) + 5 * #job.route.legs
  end
  local gathering = weighted.count(job.route, false) * (10 + 2 * costs.pass(job))
  return costs.stream(work) + gathering
end

--- The time to join two maps.
---@param job Job
---@param layout BlockLayout
---@return number
local function join_time(job, layout)
  local shape = layout.shape
  local entries = (job.route.terms + 1) * layout.groups * shape.entries * costs.arithmetic(job)
  -- A large map also pays for the first touch of its pages.
  return 15 + entries * (shape.has_panels and 1 + 0.025 * shape.rows or 0.3 + 0.1 * shape.rows)
end

---@param job Job
---@param estimate Estimate
---@return CostModel
return function(job, estimate)
  local layout, is_exact = assert(blocks.of(job)), job.problem.inner.exact
  local step, join = step_time(job, layout, estimate), join_time(job, layout)
  local bytes = layout.shape.complex and 16 or 8
  local map = (job.route.terms + 1) * layout.groups * layout.shape.entries * bytes
  if is_exact and not layout.members then
    local setup = 100 + 2.5 * job.size * #job.route.legs * costs.arithmetic(job)
    return { step = step, setup = setup, ladder = 12, upkeep = 0.1 * setup }
  elseif pool.serves(job, layout) and not estimate.unrolled then
    local memory = (pool.size(job.route, layout) + OTHER_POOL_MAPS) * map
    local cost = { step = step, upkeep = 0.6 * step, setup = 8 * join, doubling = 1.5 * join }
    cost.ladder, cost.memory = 1.8, layout.shape.has_panels and memory or 0
    return cost
  end
  local memory = (CHAIN_MAPS + sets.ladder(layout) * #job.route.legs) * map
  return {
    step = step,
    upkeep = 0.5 * step + 0.5 * join,
    setup = (is_exact and 14 or 20) * join,
    doubling = 1.2 * join,
    ladder = 10,
    memory = layout.shape.has_panels and memory or 0,
  }
end

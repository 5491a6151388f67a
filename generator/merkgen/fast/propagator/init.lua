--- The `propagator` kernel: a fast problem is an affine map of its start and its forcing. The maps
--- hold all the micro steps, or the phi functions if the solves are exact, so the cost of a step
--- depends neither on m nor on the stiffness. They are dense within each block of L.
local blocks = require("merkgen.fast.propagator.blocks")
local cost = require("merkgen.fast.propagator.cost")
local limits = require("merkgen.limits")
local pool = require("merkgen.fast.propagator.pool")
local sets = require("merkgen.fast.propagator.sets")
local tuning = require("merkgen.tuning")
local weighted = require("merkgen.fast.propagator.weighted")

local propagator = { name = "propagator", cost = cost, needs_constant_L = true }

---@param job Job
---@return string? refusal
function propagator.refusal(job)
  return select(2, blocks.of(job))
end

---@param job Job
---@param layout BlockLayout
---@return Pattern? set if the step is written out
local function pattern_of(job, layout)
  local unroll, most =
    job.problem.unroll, tuning.unrolled_map_terms // weighted.count(job.route, true)
  local longest = unroll == "full" and limits.unrolled_dimension
    or layout.members and most
    or tuning.unrolled_diagonal
  if unroll == "none" or job.size > longest then
    return nil
  end
  local pattern = blocks.pattern(layout, job.entries())
  return (unroll == "full" or not layout.members or pattern.count <= most) and pattern or nil
end

---@param job Job
---@return Estimate
function propagator.estimate(job)
  local layout = assert(blocks.of(job))
  local pattern, stored = pattern_of(job, layout), layout.groups * layout.shape.entries
  local entries = pattern and pattern.count or stored
  return {
    work = weighted.count(job.route, false) * entries,
    setup = tuning.typical_joins * (job.route.terms + 1) * layout.shape.rows * stored,
    unrolled = (pattern or job.problem.unroll == "full")
        and weighted.count(job.route, true) * entries
      or nil,
  }
end

---@param unit Unit
---@param job Job
---@param parts Operator[]
---@return Stepper
function propagator.declare(unit, job, parts)
  local layout = assert(blocks.of(job))
  local pattern = pattern_of(job, layout)
  local is_pooled = pool.serves(job, layout) and not pattern
  unit.flags.WITH_SHARED_START = is_pooled and layout.shape.has_panels
  if not is_pooled then
    sets.begin(unit, job)
  end
  blocks.declare(unit, job, layout)
  blocks.declare_reader(unit, layout, parts)
  return is_pooled and pool.declare(unit, job, layout) or sets.declare(unit, job, layout, pattern)
end

return propagator

--- The `stages` kernel: the inner tableau, stage by stage, with its zeros gone.
local costs = require("merkgen.fast.costs")
local locals = require("merkgen.fast.subcycling.locals")
local marching = require("merkgen.fast.subcycling.marching")
local stage_locals = require("merkgen.fast.stages.locals")
local stage_loops = require("merkgen.fast.stages.loops")
local sums = require("merkgen.fast.stages.sums")

local stages = { name = "stages", refusal = marching.refusal }

---@param job Job
---@return Estimate
function stages.estimate(job)
  local product, unrolled = marching.product_cost(job)
  return marching.estimate(job, unrolled, function(tableau, terms)
    local weights = 0
    for stage = 2, #tableau.b + 1 do
      weights = weights + #sums.columns_of(tableau, stage)
    end
    return #tableau.b * (product + (terms - 1) * job.size) + weights * job.size
  end)
end

---@param job Job
---@return CostModel
function stages.cost(job)
  local product, is_unrolled = marching.product_cost(job)
  if is_unrolled then
    return marching.cost(job, (2 + 0.22 * product) * costs.arithmetic(job), 150)
  end
  return marching.cost(job, 2 + costs.pass(job) + costs.product(job), 150 + 10 * costs.pass(job))
end

---@param unit Unit
---@param job Job
---@param parts Operator[]
---@return Stepper
function stages.declare(unit, job, parts)
  if job.unrolled then
    return locals.declare(unit, job, stage_locals.micro_step)
  end
  unit.aligned_index = parts[1].layout and parts[1].layout.reach[1]
  local scratch = 0
  local stepper = marching.declare(unit, job, function(name, tableau, terms)
    scratch = math.max(scratch, stage_loops.define(unit, parts, name, tableau, terms))
  end)
  unit:vectors("scratch", scratch)
  return stepper
end

return stages

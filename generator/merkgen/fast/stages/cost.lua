--- What a run takes with the `stages` kernel.
local costs = require("merkgen.fast.costs")
local marching = require("merkgen.fast.subcycling.marching")
local subcycling = require("merkgen.fast.subcycling.cost")

---@param job Job
---@return CostModel
return function(job)
  local product, is_unrolled = marching.product_cost(job)
  if is_unrolled then
    return subcycling.of(job, (2 + 0.22 * product) * costs.arithmetic(job), 150)
  end
  return subcycling.of(job, 2 + costs.pass(job) + costs.product(job), 150 + 10 * costs.pass(job))
end

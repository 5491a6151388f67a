--- What a run takes with the `fused` kernel: less than with `stages` in each micro step, and more
--- at the start of each leg.
local costs = require("merkgen.fast.costs")
local marching = require("merkgen.fast.subcycling.marching")
local operators = require("merkgen.operators")
local subcycling = require("merkgen.fast.subcycling.cost")

---@param job Job
---@return CostModel
return function(job)
  local product, is_unrolled = marching.product_cost(job)
  if is_unrolled then
    local stage = (2 + 0.22 * product) * costs.arithmetic(job)
    return subcycling.of(job, 0.75 * stage, 150 + 20 * stage)
  end
  local is_wide, pass = true, costs.pass(job)
  for _, block in ipairs(operators.blocks_of(job.problem.L)) do
    is_wide = is_wide and block.form.weights and operators.band(block.form) ~= nil
  end
  product = costs.product(job)
  if is_wide then
    return subcycling.of(job, 5 + 0.4 * product, 500 * #job.route.legs + 20 * pass + 30 * product)
  end
  return subcycling.of(job, 0.6 * pass + 0.95 * product, 150 + 25 * pass + 10 * product)
end

--- What a run takes with the `polynomial` kernel. Its unit of work is a product with L in each fast
--- problem.
local costs = require("merkgen.fast.costs")

--- As products_for() in C, for a fast problem of the usual length.
---@param run ModelRun
---@return number
local function products_in(run)
  local x = 0.7 * run.stiffness
  return 5 + (run.turns and x + 8 * x ^ (1 / 3) or math.sqrt(20 * x))
end

---@param job Job
---@return CostModel
return function(job)
  local problems, product = #job.plan.problems, 15 + 1.5 * costs.pass(job) + costs.product(job)
  return {
    step = 250 * problems,
    unit = product * problems,
    units = products_in,
    counter = "products_of_work",
    template = "fast/polynomial/cost.c",
  }
end

--- The cost model: what a run is likely to take with a kernel, in nanoseconds on one core of a
--- desktop machine. Only ratios of these are ever used. `make bench ONLY=auto` checks them.
local operators = require("merkgen.operators")

local costs = {}

--- What a kernel says of its own costs; templates/fast/composite/types.c has the same fields.
---@class CostModel
---@field step number of any step, besides N and the driver
---@field unit number? of each unit of work in a step, such as a micro step
---@field upkeep number? more in an adaptive step
---@field setup number? once
---@field doubling number? more set-up for each doubling of H times L's radius
---@field ladder number? how many times as much set-up an adaptive run takes
---@field memory number? bytes, if it is far more than a few states
---@field units (fun(run: ModelRun): number)? of work in one step
---@field counter string? a C function of the solver and H that gives the same

--- A run, as far as its cost depends on it.
---@class ModelRun
---@field stiffness number H times L's radius
---@field turns boolean whether L oscillates, rather than decays
---@field steps integer
---@field adapts boolean
---@field substeps integer? m, if it is given

local DEFAULTS = { unit = 0, upkeep = 0, setup = 0, doubling = 0, ladder = 0, memory = 0 }

--- How many times as long complex arithmetic takes.
---@param job Job
---@return number
function costs.arithmetic(job)
  return job.problem.scalar == "complex" and 3 or 1
end

--- A loop that reads a few vectors and writes one.
---@param job Job
---@return number
function costs.pass(job)
  return 5 + 0.2 * job.size * (job.problem.scalar == "complex" and 2 or 1)
end

--- One multiply-add with each of this many numbers, which stream from wherever they fit.
---@param count number
---@return number
function costs.stream(count)
  return count * (count <= 1e5 and 0.05 or count <= 3e6 and 0.1 or 0.25)
end

--- One product with L, within such a loop.
---@param job Job
---@return number
function costs.product(job)
  local work = operators.cost(job.problem.L, job.size)
  local is_dense = work > 16 * job.size
  return costs.arithmetic(job) * (is_dense and costs.stream(work) or 0.04 * work)
end

--- A kernel's costs, with every field set. One with no model of its own is judged by its estimate.
---@param kernel Kernel
---@param job Job
---@param estimate Estimate
---@return CostModel
function costs.of(kernel, job, estimate)
  local cost = kernel.cost and kernel.cost(job, estimate)
    or { step = 0.1 * estimate.work, setup = 0.1 * (estimate.setup or 0), ladder = 10 }
  for field, value in pairs(DEFAULTS) do
    cost[field] = cost[field] or value
  end
  cost.step = cost.step + 1.5 * job.plan.stage_count * costs.pass(job)
  if job.plan.linearises then -- L changes at every step
    cost.step = cost.step + cost.setup + 8 * cost.doubling
    cost.upkeep, cost.setup, cost.doubling = 0, 0, 0
  end
  return cost
end

---@param cost CostModel
---@param run ModelRun
---@return number
function costs.of_run(cost, run)
  local step = cost.step + (cost.units and cost.unit * cost.units(run) or 0)
  local setup = cost.setup + cost.doubling * math.log(1 + run.stiffness, 2)
  if run.adapts then
    return run.steps * (step + cost.upkeep) + cost.ladder * setup
  end
  return run.steps * step + setup
end

return costs

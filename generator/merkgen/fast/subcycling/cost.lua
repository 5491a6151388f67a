--- The costs of a kernel that takes its micro steps one by one.
local cost = {}

--- The embedded solution takes about this many stages more.
local EMBEDDING = 8

---@param run ModelRun
---@return number
local function substeps_in(run)
  local x = run.stiffness
  return run.substeps or 3 + (run.turns and 10 * x or 0.5 * x + 3 * math.sqrt(x))
end

---@param job Job
---@param stage number the time of one stage of a micro step
---@param step number that of a step, besides its stages
---@return CostModel
function cost.of(job, stage, step)
  local per_substep, short = 0, 0
  for _, leg in ipairs(job.route.legs) do
    local stages = leg.estimates and 0 or #job.tableaux[leg.problem.inner].b
    per_substep, short = per_substep + stages * leg.length:to_number(), short + stages / 2
  end
  return {
    step = step + stage * short,
    unit = stage * per_substep,
    upkeep = stage * EMBEDDING,
    units = substeps_in,
    counter = "substeps_of_work",
    template = "fast/subcycling/cost.c",
  }
end

return cost

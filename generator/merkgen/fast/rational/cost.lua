--- What a run takes with the `rational` kernel. Its unit of work is each further solve that a leg
--- needs, where L lies outside the region of its approximants.
local layouts = require("merkgen.fast.rational.layout")

---@param job Job
---@return CostModel
return function(job)
  local rows = job.size * (job.problem.scalar == "complex" and 2 or 1)
  local solve = 50 + 6 * rows * math.max(layouts.of(job.problem.L).reach, 1) ^ 1.2
  local step = solve * job.plan.stage_count
  return {
    step = step,
    unit = step,
    upkeep = 0.4 * step,
    setup = 1.5 * step,
    ladder = 1,
    units = function(run)
      return run.turns and run.stiffness / 2 or 0
    end,
    counter = "further_solves",
    template = "fast/rational/cost.c",
  }
end

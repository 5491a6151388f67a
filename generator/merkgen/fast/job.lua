--- All that the C is written from: a problem, its plan and its kernel.
local expand = require("merkgen.problem.expand")
local legs = require("merkgen.method.legs")
local linear = require("merkgen.method.linear")
local plans = require("merkgen.method.plan")
local tuning = require("merkgen.tuning")

local job = {}

---@class Job
---@field problem Problem
---@field plan Plan
---@field route Route
---@field tableaux table<Role, Tableau> without idle stages; none for exact or implicit solves
---@field substeps integer m, or a typical one
---@field size integer the dimension, or a typical one
---@field entries fun(): Matrix L written out, which only a small or unrolled problem asks for
---@field kernel Kernel this and the rest are set by kernels.choose
---@field reason string why that kernel
---@field cost_text string
---@field unrolled boolean whether each component is a variable of its own
---@field loop_free boolean whether the micro steps are written out too

---@param problem Problem
---@param plan Plan
---@return Job
function job.new(problem, plan)
  if problem.linearisation and not problem.linearisation.drifts then
    plan = plans.build(problem.method, true)
  end
  local inner, tableaux, entries = problem.inner, {}, nil
  if inner.final then
    tableaux.final = linear.live(inner.final)
    local is_same = inner.stages.path == inner.final.path
    tableaux.stages = is_same and tableaux.final or linear.live(inner.stages)
  end
  return {
    problem = problem,
    plan = plan,
    route = legs.route(plan),
    tableaux = tableaux,
    substeps = problem.substeps or tuning.typical_substeps,
    size = problem.dimension or tuning.typical_dimension,
    entries = function()
      entries = entries or expand.entries(problem.L)
      return entries
    end,
  }
end

return job

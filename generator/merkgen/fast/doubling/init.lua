--- The `doubling` kernel: exact solves of a small L that changes at every step, as a MERB method's
--- does. Its set-up is a single chain of doublings, from which every node is reached.
local blocks = require("merkgen.fast.propagator.blocks")
local entry = require("merkgen.problem.entry")
local limits = require("merkgen.limits")
local maps = require("merkgen.fast.maps")
local number = require("merkgen.emit.number")
local tablex = require("pl.tablex")
local tuning = require("merkgen.tuning")

local doubling = { name = "doubling", always_quickest = true }

---@param job Job
---@return string? refusal
function doubling.refusal(job)
  if not job.problem.linearisation then
    return "it serves only MERB methods; use propagator"
  elseif not job.problem.inner.exact then
    return 'it serves only inner = "exact"'
  elseif job.problem.domain or job.size > limits.doubling_equations then
    local template = "it serves up to %d equations with no domain; use rational or polynomial"
    return template:format(limits.doubling_equations)
  end
  return nil
end

---@param job Job
---@return Estimate
function doubling.estimate(job)
  local unroll, size = job.problem.unroll, job.size
  local is_unrolled = unroll == "full" or unroll == "auto" and size <= tuning.unrolled_dimension
  return {
    work = (tuning.typical_taylor_degree + tuning.typical_levels * (job.route.terms + 1))
      * size ^ 3,
    unrolled = is_unrolled and size * job.route.terms * job.plan.stage_count or nil,
  }
end

---@param writer StepWriter
---@param work FastWork
local function write_solve(writer, work)
  local stops, name = {}, work.forcing_array .. "_stops"
  for k, target in ipairs(work.targets) do
    stops[k] = ("{.span = %s, .y = %s}"):format(number.ratio(target.leg.length), target.to)
  end
  writer.out:line("const chain_stop %s[] = {%s};", name, table.concat(stops, ", "))
  local template = "follow_chain(solver, %s, %d, H, %s, %s, %d);"
  writer.out:line(template, work.forcing_array, #work.forcing, work.start, name, #stops)
end

---@param unit Unit
---@param job Job
---@return Stepper
function doubling.declare(unit, job)
  local shape = maps.shape(job.size, 1, job.problem.scalar == "complex", true)
  local members = { tablex.range(0, job.size - 1) }
  blocks.declare(unit, job, { shape = shape, count = 1, groups = 1, members = members })
  blocks.declare_chain(unit)

  local L, stores = job.entries(), {}
  for k, value in ipairs(L.values) do
    local template = "L[entry_place(%d, %d)] = (map_number)%s;"
    stores[k] = template:format(L.rows[k] - 1, L.columns[k] - 1, entry.code(value))
  end
  unit:include("fast/doubling/kernel.c", { entries = table.concat(stores, "\n") })
  return {
    uses_forcing = true,
    control = {
      restart = "load_jacobian",
      renew = "load_jacobian",
      prepare = "check_reach",
      is_judged = "is_always_judged",
      judge = "judge_chain",
      state_at = "mapped_state_at",
    },
    solve = write_solve,
  }
end

return doubling

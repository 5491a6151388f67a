--- What `auto` picks. H, the length of a run and the parameters are not known yet, so it takes the
--- fewest kernels among which one is near the quickest in each of a wide range of runs.
local costs = require("merkgen.fast.costs")
local stiffness = require("merkgen.fast.stiffness")
local tablex = require("pl.tablex")
local tuning = require("merkgen.tuning")

local auto = {}

--- A kernel that can serve, with its own view of the job.
---@class Member
---@field job Job
---@field estimate Estimate
---@field cost CostModel
---@field stepper Stepper? once it is declared

--- The run that names the kernel.
---@param job Job
---@return ModelRun
local function typical_run(job)
  return { stiffness = 30, turns = false, steps = 200, adapts = false, substeps = job.substeps }
end

---@param job Job
---@return ModelRun[]
local function possible_runs(job)
  local runs, m = { typical_run(job) }, job.problem.substeps
  for _, size in ipairs({ 0.1, 3, 100, 3000, 1e5 }) do
    for _, steps in ipairs({ 20, 300, 5000 }) do
      for _, adapts in ipairs({ false, job.plan.embedded_order ~= nil }) do
        for _, turns in ipairs({ false, size <= 100 }) do
          runs[#runs + 1] =
            { stiffness = size, turns = turns, steps = steps, adapts = adapts, substeps = m }
        end
      end
    end
  end
  return runs
end

---@param members Member[]
---@param run ModelRun
---@return number cost
---@return Member quickest
local function least_cost(members, run)
  local least, quickest = math.huge, members[1]
  for _, member in ipairs(members) do
    local cost = costs.of_run(member.cost, run)
    if cost < least then
      least, quickest = cost, member
    end
  end
  return least, quickest
end

--- How many times as long as the quickest of all, the quickest of some takes at worst.
---@param some Member[]
---@param all Member[]
---@param runs ModelRun[]
---@return number
local function regret(some, all, runs)
  local worst, mean, slack = 1, 0, tuning.auto_negligible
  for _, run in ipairs(runs) do
    local ratio = (least_cost(some, run) + slack) / (least_cost(all, run) + slack)
    worst, mean = math.max(worst, ratio), mean + (ratio - 1) / #runs
  end
  return worst + mean
end

--- Calls `visit` with each choice of `count` candidates, in their order.
---@param candidates Member[]
---@param count integer
---@param visit fun(some: Member[])
local function each_choice(candidates, count, visit)
  for bits = 1, (1 << #candidates) - 1 do
    local some, written_out, can_share = {}, 0, true
    for k, member in ipairs(candidates) do
      if bits >> (k - 1) & 1 == 1 then
        some[#some + 1] = member
        written_out = written_out + (member.job.unrolled and member.cost.counter and 1 or 0)
        can_share = can_share and member.job.kernel.cost ~= nil
      end
    end
    -- Two kernels that write out their micro steps differ too little to be worth their code.
    if #some == count and written_out <= 1 and (can_share or count == 1) then
      visit(some)
    end
  end
end

---@param job Job
---@param candidates Member[]
---@return Member[]
local function affordable(job, candidates)
  local earned = tuning.auto_memory_for_product * costs.product(job)
  local allowed = math.min(math.max(tuning.auto_free_memory, earned), tuning.auto_most_memory)
  local some = tablex.filter(candidates, function(member)
    return member.cost.memory <= allowed
  end)
  return #some > 0 and some or candidates
end

---@param job Job
---@param candidates Member[]
---@return Member[] members in the candidates' order
---@return Member main the quickest of them in a typical run
function auto.pick(job, candidates)
  for _, member in ipairs(candidates) do
    if member.job.kernel.always_quickest then
      return { member }, member
    end
  end
  candidates = affordable(job, candidates)
  local runs = possible_runs(job)
  local _, main = least_cost(candidates, runs[1])
  local members, least = { main }, regret({ main }, candidates, runs)
  -- A step with no loop has no room for a choice.
  for count = 1, job.problem.unroll == "full" and 0 or tuning.auto_members do
    local bar = count > 1 and least / 1.2 or least / 1.1
    each_choice(candidates, least > tuning.auto_regret and count or 0, function(some)
      local found = regret(some, candidates, runs)
      if found < bar then
        members, least, bar = some, found, found
      end
    end)
  end
  return members, select(2, least_cost(members, runs[1]))
end

--- What a run with all defaults over the problem's own time takes, with the quickest of these.
---@param job Job
---@param members Member[]
---@return number
function auto.default_cost(job, members)
  local problem = job.problem
  local radius, turns = stiffness.of(problem)
  local span = problem.time and math.abs(problem.time[2] - problem.time[1]) or 1
  local run = { turns = turns, steps = tuning.typical_steps, substeps = problem.substeps }
  run.adapts = job.plan.embedded_order ~= nil
  run.stiffness = math.min(radius * span / tuning.typical_steps, 1e200)
  return (least_cost(members, run))
end

return auto

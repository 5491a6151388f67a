--- The kernels, what each must offer, and which of them serve a job.
local auto = require("merkgen.fast.auto")
local composite = require("merkgen.fast.composite")
local costs = require("merkgen.fast.costs")
local doubling = require("merkgen.fast.doubling")
local failure = require("merkgen.failure")
local fused = require("merkgen.fast.fused")
local implicit = require("merkgen.fast.implicit")
local limits = require("merkgen.limits")
local polynomial = require("merkgen.fast.polynomial")
local propagator = require("merkgen.fast.propagator")
local rational = require("merkgen.fast.rational")
local stages = require("merkgen.fast.stages")
local tablex = require("pl.tablex")
local transform = require("merkgen.fast.transform")

local kernels = {}

---@class Estimate
---@field work number multiply-adds in one step
---@field setup number? multiply-adds whenever H, m or a parameter changes
---@field unrolled number? multiply-adds written out, if each component is a local variable

--- A kernel's C functions for the driver, by name. templates/kernel/defaults.c says what each does,
--- and stands in for those that are left out.
---@class KernelControl
---@field state_at string
---@field reset string?
---@field restart string?
---@field renew string?
---@field longest_step string?
---@field rung string?
---@field prepare string?
---@field is_judged string?
---@field judge string?

--- What a kernel gets in order to write a fast problem, or one leg of it. Vectors go by their
--- names in C, where `solver`, `H` and an `int status` that may be returned are in scope too.
---@class FastWork
---@field problem FastProblem
---@field start string the value where the problem begins
---@field forcing string[]? its coefficients, for a kernel that uses them
---@field forcing_array string? an array of pointers to them
---@field leg Leg? for `advance`, as are the next two
---@field from string? the value where the leg begins
---@field to string?
---@field targets { leg: Leg, to: string }[]? for `solve`; "embedded" is NULL where not wanted

--- A kernel's part in take_step(). It has `advance` or `solve`.
---@class Stepper
---@field control KernelControl
---@field uses_forcing boolean false if it works from N and the D's themselves
---@field begin (fun(out: Code, is_step: boolean))? opens take_step() or solve_first_leg()
---@field advance (fun(writer: StepWriter, work: FastWork))? writes one leg
---@field solve (fun(writer: StepWriter, work: FastWork))? writes all legs of a problem at once
---@field jump (fun(writer: StepWriter, work: FastWork))? writes a fast problem of no length
---@field space string? the template of the space that its vectors are in, if not the points
---@field members Member[]? in place of those functions, for kernels that take turns

---@class Kernel
---@field name string
---@field refusal fun(job: Job): string? why it cannot serve
---@field estimate fun(job: Job): Estimate
---@field cost (fun(job: Job, estimate: Estimate): CostModel)? without it, `auto` goes by
--- `estimate`, and never lets the kernel take turns with another
---@field needs_constant_L boolean? so it cannot serve a MERB method
---@field is_implicit boolean? it alone serves implicit solves
---@field has_implicit boolean? an adaptive run may use that one in its place
---@field always_quickest boolean? `auto` picks it wherever it serves
---@field declare fun(unit: Unit, job: Job, parts: Operator[]): Stepper

---@type Kernel[]
kernels.ALL = { stages, fused, implicit, doubling, propagator, polynomial, rational, transform }

--- A compiler's time grows faster than the length of straight-line code, and than its width.
---@param job Job
---@param estimate Estimate
---@return string? refusal
local function too_long(job, estimate)
  local terms = estimate.unrolled * (job.problem.scalar == "complex" and 4 or 1)
  local template = 'unroll = "full" would write out %.0f %s, over the limit of %d (%s); '
    .. 'use unroll = "auto"'
  if terms > limits.unrolled_terms then
    return template:format(terms, "multiply-adds", limits.unrolled_terms, "unrolled_terms")
  elseif job.size > limits.unrolled_dimension then
    return template:format(job.size, "components", limits.unrolled_dimension, "unrolled_dimension")
  end
  return nil
end

---@param kernel Kernel
---@param job Job
---@return string? refusal
---@return Estimate?
function kernels.assess(kernel, job)
  if kernel.needs_constant_L and job.plan.linearises then
    return 'a MERB method changes L at every step; use kernel = "auto"'
  elseif not (job.problem.inner.exact or job.problem.inner.final or kernel.is_implicit) then
    return 'it does not serve inner = "implicit"'
  end
  local refusal = kernel.refusal(job)
  if refusal then
    return refusal
  end
  local estimate = kernel.estimate(job)
  refusal = job.problem.unroll == "full" and too_long(job, estimate) or nil
  return refusal, not refusal and estimate or nil
end

---@param count number
---@return string
local function roughly(count)
  return ("%.0f"):format(tonumber(("%.2g"):format(count)))
end

---@param job Job
---@return string
local function assumptions(job)
  local problem = job.problem
  local size = problem.dimension and "" or (" and dimension %d"):format(job.size)
  return problem.inner.exact and "" or (" at m = %d%s"):format(job.substeps, size)
end

---@param kernel Kernel
---@param job Job
---@return Member?
---@return string? refusal
local function member_for(kernel, job)
  local refusal, estimate = kernels.assess(kernel, job)
  local own = estimate and { kernel = kernel, unrolled = estimate.unrolled ~= nil }
  return own and {
    job = setmetatable(own, { __index = job }),
    estimate = estimate,
    cost = costs.of(kernel, job, estimate),
  },
    refusal
end

--- The kernels that the problem allows and that can serve it.
---@param job Job
---@return Member[]
---@return string[] refusals of the others
local function candidates_for(job)
  local candidates, refusals, inner = {}, {}, job.problem.inner
  for _, kernel in ipairs(kernels.ALL) do
    local is_apt = (kernel.is_implicit or false) == not (inner.exact or inner.final)
    if job.problem.kernel == kernel.name or job.problem.kernel == "auto" and is_apt then
      local member, refusal = member_for(kernel, job)
      candidates[#candidates + 1], refusals[#refusals + 1] = member, refusal
    end
  end
  return candidates, refusals
end

--- The implicit kernel, if the problem leaves `inner` open and it may beat exact solves.
---@param job Job
---@return Member?
local function implicit_beside(job)
  local problem = job.problem
  local is_open = problem.inner.exact and problem.inner.implicit and problem.kernel == "auto"
  if not is_open or problem.unroll == "full" or not implicit.is_worth_a_look(problem) then
    return nil
  end
  return (member_for(implicit, job))
end

---@param problem Problem
---@param refusals string[]
local function refuse(problem, refusals)
  if problem.kernel ~= "auto" then
    local template = "the %s kernel cannot serve this problem: %s"
    failure.raise(problem.at("kernel"), template, problem.kernel, refusals[1])
  end
  local exact = problem.inner.exact
  local cause, key =
    exact and refusals[#refusals] or refusals[1], problem.inner.final and "unroll" or "inner"
  for _, refusal in ipairs(refusals) do
    if refusal:find('^unroll = "full" would') then -- from a kernel that serves but for that
      cause, key = refusal, "unroll"
      break
    end
  end
  failure.raise(problem.at(key), "no kernel can serve this problem: %s", cause)
end

---@param members Member[]
---@param main Member
---@return string
local function describe_choice(members, main)
  local others = {}
  for _, member in ipairs(members) do
    others[#others + 1] = member ~= main and member.job.kernel.name or nil
  end
  if #others == 0 then
    return "picked by auto as the cheapest in most runs"
  end
  local template = "picked by auto; a run changes to %s where its counted work says that is quicker"
  return template:format(table.concat(others, " or "))
end

--- Sets the job's kernel, and all that follows from it.
---@param job Job
function kernels.choose(job)
  local problem = job.problem
  local candidates, refusals = candidates_for(job)
  if #candidates == 0 then
    refuse(problem, refusals)
  end
  local members, main = auto.pick(job, candidates)
  local beside = implicit_beside(job)
  job.kernel = (#members > 1 or beside) and composite.new(members, main.job.kernel.name, beside)
    or main.job.kernel
  members = job.kernel.members or members
  job.unrolled = not tablex.find_if(members, function(member)
    return not member.job.unrolled
  end)
  job.loop_free = problem.unroll == "full" and problem.substeps ~= nil
  job.reason = problem.kernel ~= "auto" and "as asked"
    or #candidates == 1 and not beside and "picked by auto as the only one that can serve"
    or describe_choice(members, main)
  job.cost_text = ("about %s multiply-adds%s"):format(
    roughly(main.estimate.work),
    main.estimate.setup and " whatever m is" or assumptions(job)
  )
end

--- About how long a run with all defaults takes, in a unit that is the same for all jobs.
---@param job Job
---@return number cost infinite if no kernel serves
function kernels.cost(job)
  local candidates = candidates_for(job)
  return #candidates > 0 and auto.default_cost(job, (auto.pick(job, candidates))) or math.huge
end

return kernels

--- What the kernels that take micro steps one by one have in common: one function for each tableau
--- and degree of forcing that the step needs, and follow(), which picks among them.
local expand = require("merkgen.problem.expand")
local legs = require("merkgen.method.legs")
local operators = require("merkgen.operators")
local subcycling = require("merkgen.fast.subcycling")
local tablex = require("pl.tablex")
local tuning = require("merkgen.tuning")

local marching = {}

---@param job Job
---@return string? refusal
function marching.refusal(job)
  local problem = job.problem
  if problem.inner.exact then
    return 'it takes micro steps, and so cannot serve inner = "exact"; kernel = "polynomial" can'
  elseif problem.unroll == "full" and not expand.serves(problem.L) then
    return 'unroll = "full" needs a fixed dimension and the entries of L'
  end
  return nil
end

--- The multiply-adds in one product with L, and whether to write them all out.
---@param job Job
---@return number product
---@return boolean unrolled
function marching.product_cost(job)
  local problem, looped = job.problem, operators.cost(job.problem.L, job.size)
  if problem.unroll == "none" or not expand.serves(problem.L) then
    return looped, false
  elseif job.size > tuning.unrolled_dimension then
    return looped, problem.unroll == "full"
  end
  local entries = #job.entries().values
  local unrolled = problem.unroll == "full" or entries <= tuning.unrolled_entries
  return unrolled and entries or looped, unrolled
end

--- Adds up a step from the cost of one micro step.
---@param job Job
---@param unrolled boolean
---@param micro_step fun(tableau: Tableau, terms: integer): number
---@return Estimate
function marching.estimate(job, unrolled, micro_step)
  local work, written = 0, 0
  for _, leg in ipairs(job.route.legs) do
    local cost = micro_step(job.tableaux[leg.problem.inner], #leg.problem.forcing)
    local steps = legs.micro_steps(leg, job.substeps) + 0.0 -- integer products could overflow
    work = work + (leg.estimates and 0 or steps * cost)
    written = written + (job.problem.substeps and steps or 1) * cost
  end
  return { work = work, unrolled = unrolled and written or nil }
end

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
function marching.cost(job, stage, step)
  local per_substep, short = 0, 0
  for _, leg in ipairs(job.route.legs) do
    local stages = leg.estimates and 0 or #job.tableaux[leg.problem.inner].b
    per_substep, short = per_substep + stages * leg.length:to_number(), short + stages / 2
  end
  return {
    step = step + stage * short,
    unit = stage * per_substep,
    upkeep = stage * tuning.embedding_stages,
    units = substeps_in,
    counter = "substeps_of_work",
  }
end

---@alias Definer fun(name: string, tableau: Tableau, terms: integer)

marching.PARAMETERS =
  { "const scalar *const *p", "double H", "micro_steps steps", "const scalar *from", "scalar *to" }

--- Defines follow(), and returns a stepper. Each function is defined when it is first needed.
---@param unit Unit
---@param job Job
---@param define Definer
---@return Stepper
function marching.declare(unit, job, define)
  subcycling.declare(unit, job)
  local defined, one_tableau = {}, job.tableaux.stages == job.tableaux.final
  local function solver_for(role, terms)
    local name = ("solve_%sdegree%d"):format(one_tableau and "" or role .. "_", terms - 1)
    if not defined[name] then
      defined[name] = true
      define(name, job.tableaux[role], terms)
    end
    return name
  end

  local stages = solver_for("stages", job.route.piece_terms)
  local final = solver_for("final", job.route.piece_terms)
  local parameters = tablex.insertvalues({ "int inner" }, marching.PARAMETERS)
  local out =
    unit:open_function("void", "follow", parameters, "Goes along a piece of a trajectory.")
  if one_tableau then
    out:line("(void)inner;")
    out:line("%s(solver, p, H, steps, from, to);", final)
  else
    out:line("(inner == FOR_FINAL ? %s : %s)(solver, p, H, steps, from, to);", final, stages)
  end
  out:close()

  return {
    uses_forcing = true,
    control = subcycling.control(unit),
    begin = subcycling.count,
    advance = function(writer, work)
      local name = solver_for(work.leg.problem.inner, #work.forcing)
      local template = "%s(solver, %s, H, solver->leg_steps[%d], %s, %s);"
      writer.out:line(template, name, work.forcing_array, work.leg.index, work.from, work.to)
    end,
  }
end

return marching

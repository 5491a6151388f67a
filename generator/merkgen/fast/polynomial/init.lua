--- The `polynomial` kernel: exact solves for any L, as Chebyshev series that take only products
--- with it. templates/fast/polynomial/types.c has the mathematics.
local costs = require("merkgen.fast.costs")
local levels = require("merkgen.fast.polynomial.levels")
local number = require("merkgen.emit.number")
local operators = require("merkgen.operators")
local tablex = require("pl.tablex")
local tuning = require("merkgen.tuning")

local polynomial = { name = "polynomial" }

local TEMPLATES = {
  "bessel",
  "sizes",
  "pass",
  "recurrence",
  "convergence",
  "series",
  "survey",
  "segments",
  "control",
}

---@param job Job
---@return string?
function polynomial.refusal(job)
  if not job.problem.inner.exact then
    return 'it takes no micro steps; use inner = "exact", or kernel = "fused"'
  elseif job.problem.unroll == "full" then
    return 'the length of its series is found at run time; use unroll = "auto"'
  end
  return nil
end

---@param job Job
---@return Estimate
function polynomial.estimate(job)
  local product, work = operators.cost(job.problem.L, job.size), 0
  for _, problem in ipairs(job.plan.problems) do
    local level = product + (2 + #problem.forcing + #problem.stops) * job.size
    work = work + tuning.typical_degree * math.sqrt(problem.span:to_number()) * level
  end
  return { work = work }
end

--- As products_for() in C, for a fast problem of the usual length.
---@param run ModelRun
---@return number
local function products_in(run)
  local x = 0.7 * run.stiffness
  return 5 + (run.turns and x + 8 * x ^ (1 / 3) or math.sqrt(20 * x))
end

--- Its unit of work is a product with L in each fast problem.
---@param job Job
---@return CostModel
function polynomial.cost(job)
  local problems, product = #job.plan.problems, 15 + 1.5 * costs.pass(job) + costs.product(job)
  return {
    step = 250 * problems,
    unit = product * problems,
    units = products_in,
    counter = "products_of_work",
  }
end

---@param writer StepWriter
---@param work FastWork
local function solve(writer, work)
  local nodes, values = {}, {}
  for k, target in ipairs(work.targets) do
    nodes[k], values[k] = number.ratio(target.leg.offset + target.leg.length), target.to
  end
  local count = #values
  if values[count] == "embedded" then
    count = ("embedded ? %d : %d"):format(count, count - 1)
  end
  local out, label = writer.out, work.forcing_array
  out:line("const double %s_nodes[] = {%s};", label, table.concat(nodes, ", "))
  out:line("scalar *const %s_values[] = {%s};", label, table.concat(values, ", "))
  local arguments =
    { work.start, #work.forcing, label, count, label .. "_nodes", label .. "_values" }
  writer:check("solve_by_series(solver, H, %s)", table.concat(arguments, ", "))
end

---@param unit Unit
---@param job Job
---@param parts Operator[]
---@return Stepper
function polynomial.declare(unit, job, parts)
  local nodes, has_terms = 1, { true }
  for _, leg in ipairs(job.route.legs) do
    nodes = math.max(nodes, #job.route.of[leg.problem])
    has_terms[#leg.problem.forcing] = true
  end
  local term_counts = tablex.keys(has_terms)
  table.sort(term_counts)
  local is_tight = not tablex.find_if(parts, function(part)
    return not part.layout
  end)

  unit:constant("SERIES_NODES", nodes, "the most nodes in a fast problem")
  unit:constant(
    "RADIUS_IS_TIGHT",
    is_tight and 1 or 0,
    "the bound on L's eigenvalues can be used as it is"
  )
  unit:constant("LEVELS_IN_A_PASS", tuning.levels_in_a_pass, "the most")
  unit:constant("ROWS_IN_A_STRIDE", tuning.rows_in_a_stride, "of one level, before the next")
  unit:constant("ROWS_FOR_A_THREAD", tuning.rows_for_a_thread, "the fewest")
  unit:constant("WORTH_A_SURVEY", tuning.worth_a_survey, "the radius times H")
  unit:constant("OLDEST_SURVEY", tuning.oldest_survey, "in changes of L")
  unit.declarations:array(
    "static const int PIECE_TERMS[]",
    tablex.imap(function(problem)
      return #problem.forcing
    end, job.route.pieces)
  )
  unit.declarations:blank()
  unit.declarations:verbatim(unit:render("fast/polynomial/types.c"))
  unit.fields:line("series_lessons lessons;")
  unit.fields:line("series_place places[2]; /* in the first two spares */")
  unit.fields:line("double *coefficients;")
  local count = "SERIES_NODES * (size_t)series_capacity(solver)"
  unit.reserve:line("solver->coefficients = reserve_uncleared(memory, %s, sizeof(double));", count)
  unit:vector("slope")
  unit:vector("difference")
  unit:vectors("terms", 2)
  unit:vectors("relays", 2)

  unit:include("operators/noise.c")
  levels.declare(unit, parts, term_counts)
  for _, name in ipairs(TEMPLATES) do
    unit:include(("fast/polynomial/%s.c"):format(name))
  end
  return {
    control = {
      reset = "reset_series",
      restart = "restart_series",
      prepare = "prepare_series",
      longest_step = "longest_series_step",
      state_at = "series_state_at",
    },
    uses_forcing = true,
    solve = solve,
  }
end

return polynomial

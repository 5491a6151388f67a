--- The `implicit` kernel: each fast problem is the first few terms of its Laguerre series, and each
--- term is one solve with the step's one real factorisation. See method/laguerre.lua.
local costs = require("merkgen.fast.costs")
local laguerre = require("merkgen.method.laguerre")
local number = require("merkgen.emit.number")
local rational = require("merkgen.exact.rational")
local real = require("merkgen.operators.solve.real")
local sources = require("merkgen.fast.sources")
local tablex = require("pl.tablex")
local tuning = require("merkgen.tuning")

local implicit = { name = "implicit", is_implicit = true }

---@param job Job
---@return string? refusal
function implicit.refusal(job)
  if not job.problem.inner.implicit then
    return 'it serves only inner = "implicit"'
  end
  return select(2, real.plan(job.problem, job.size))
end

--- Whether to weigh it against exact solves, where a MERB problem leaves that open. Those take
--- linear equations in one step, and a mesh of several axes would be slow even to order.
---@param problem Problem
---@return boolean
function implicit.is_worth_a_look(problem)
  local is_linear = not tablex.find_if(problem.linearisation.remainders, function(remainder)
    return remainder ~= 0
  end)
  return not is_linear and not (problem.domain and #problem.domain.axes > 1)
end

---@param job Job
---@return CostModel
function implicit.cost(job)
  local solver, solves = real.plan(job.problem, job.size), job.problem.inner.implicit.solves
  local each = costs.arithmetic(job) * (solver.solve_time + 0.6 * job.size)
  return {
    step = tablex.reduce("+", solves) * each,
    setup = costs.arithmetic(job) * solver.factor_time,
    ladder = tuning.typical_steps / 4,
  }
end

---@param job Job
---@return Estimate
function implicit.estimate(job)
  local unroll, size = job.problem.unroll, job.size
  local is_unrolled = unroll == "full" or unroll == "auto" and size <= tuning.unrolled_dimension
  return {
    work = 10 * implicit.cost(job).step,
    unrolled = is_unrolled and job.problem.dimension and size * job.plan.stage_count ^ 2 or nil,
  }
end

--- The terms of a forcing's own series, as sums of N and the D's.
---@param forcing Forcing
---@param gamma Rational
---@param count integer
---@return Term[][]
local function loads_of(forcing, gamma, count)
  local loads = {}
  for k = 1, math.min(count, #forcing) do
    local weights = {}
    for i, terms in ipairs(forcing) do
      local factor = laguerre.term_of_power(gamma, k - 1, i - 1)
      for _, term in ipairs(terms) do
        weights[term.source] = (weights[term.source] or rational.ZERO) + factor * term.weight
      end
    end
    loads[k] = {}
    for source, weight in tablex.sort(weights) do
      table.insert(loads[k], not weight:is_zero() and { source = source, weight = weight } or nil)
    end
  end
  return loads
end

---@param count integer
---@return string[]
local function term_names(count)
  return tablex.imap(function(k)
    return "term" .. k
  end, tablex.range(0, count - 1))
end

--- Writes the solves of a fast problem, which leave its terms in the solver.
---@param writer StepWriter
---@param problem FastProblem
---@param count integer
---@param label string
local function write_terms(writer, problem, count, label)
  local out, names = writer.out, term_names(count)
  local loads = loads_of(problem.forcing, writer.job.problem.inner.implicit.gamma, count)
  sources.combine(writer, "load_" .. label, { table.unpack(names, 1, #loads) }, loads)
  local slope = writer.job.plan.linearises and "NULL" or "solver->implicit.slope"
  out:line("solve_first_term(solver, %s, rest, term0);", slope)
  for k = 2, count do
    out:line("solve_next_term(solver, %d, rest, %s);", k <= #loads and 1 or 0, names[k])
  end
end

--- Sums the terms at the ends of some legs.
---@param writer StepWriter
---@param targets { leg: Leg, to: string }[]
---@param count integer
---@param label string
local function write_sums(writer, targets, count, label)
  local names, gamma = term_names(count), writer.job.problem.inner.implicit.gamma
  local start = not writer.job.plan.linearises and "u" or nil
  writer:sweep({
    name = "sum_" .. label,
    reads = tablex.insertvalues({ start }, names),
    writes = tablex.imap(function(target)
      return target.to
    end, targets),
    body = function(out, v)
      for _, target in ipairs(targets) do
        local terms = {}
        for k, weight in
          ipairs(laguerre.weights(gamma, count, target.leg.offset + target.leg.length))
        do
          terms[#terms + 1] = number.times(weight, v.at(names[k]), writer.unit.scalar)
        end
        local sum = start and v.at(start) .. " + " .. number.group(terms) or number.sum(terms)
        out:line("%s = %s;", v.at(target.to), sum)
      end
    end,
  })
end

---@param writer StepWriter
---@param work FastWork
local function write_solve(writer, work)
  local out, plan, problem = writer.out, writer.job.plan, work.problem
  local index = tablex.find(plan.problems, problem) or #plan.problems
  local count = writer.job.problem.inner.implicit.solves[index]
  local label = problem.witnesses and "witness_terms" or "terms" .. index
  if index == 1 then
    out:line("scalar *const rest = solver->implicit.rest;")
    if not plan.linearises then
      out:line("apply_linear(solver, u, solver->implicit.slope);")
    end
  end

  local is_last = problem == plan.problems[#plan.problems]
  if is_last and plan.witness and plan.witness.problem then
    out:open("if (!(keep & KEEP_ESTIMATE))")
    out:comment("Otherwise the witness has left these terms.")
    write_terms(writer, problem, count, label)
    out:close()
  else
    write_terms(writer, problem, count, label)
  end

  local targets = tablex.copy(work.targets)
  local embedded = not targets[#targets].leg.stop and table.remove(targets)
  write_sums(writer, targets, count, label)
  if embedded then
    out:open("if (embedded)")
    write_sums(writer, { embedded }, count, "embedded_terms")
    out:close()
  elseif is_last and plan.embedded_order then
    out:line("if (keep & KEEP_ESTIMATE)")
    out:line("  sharpen_embedded(solver, %s);", targets[1].to)
  end
end

---@param unit Unit
---@param job Job
---@param parts Operator[]
---@return Stepper
function implicit.declare(unit, job, parts)
  local scheme, is_step = job.problem.inner.implicit, true
  local most = math.max(table.unpack(scheme.solves))
  real.declare(unit, job.problem, real.plan(job.problem, job.size), parts)
  unit:constant("MOST_TERMS", most, "in the series of any fast problem")
  unit:constant("LAST_TERMS", scheme.solves[#scheme.solves], "in that of the last")
  unit.declarations:line("static const double GAMMA = %s;", number.ratio(scheme.gamma))
  unit.declarations:blank()
  unit.declarations:verbatim(unit:render("fast/implicit/types.c"))
  unit.fields:line("implicit_state implicit;")
  unit.reserve:line("reserve_implicit(solver, memory);")
  unit:include("fast/implicit/terms.c")
  unit:include("fast/implicit/control.c")
  return {
    uses_forcing = false,
    begin = function(out, begins_step)
      is_step = begins_step
      for k, name in ipairs(is_step and term_names(most) or {}) do
        out:line("scalar *const %s = solver->implicit.terms[%d];", name, k - 1)
      end
    end,
    solve = function(writer, work)
      if is_step then
        return write_solve(writer, work)
      end
      writer.out:line("(void)H%s;", unit.flags.WITH_DRIFT and ", (void)HV" or "")
      writer.out:line("solve_roughly(solver, u, N, out);")
    end,
    control = {
      reset = "implicit_reset",
      restart = "implicit_restart",
      renew = "implicit_renew",
      rung = not job.plan.linearises and "implicit_rung" or nil,
      prepare = "implicit_prepare",
      state_at = "implicit_state_at",
    },
  }
end

return implicit

--- The rational kernel: exact fast solves for a banded L, as a few complex banded systems that are
--- solved side by side. Its work does not depend on the stiffness.
local number = require("merkgen.emit.number")
local solve = require("merkgen.operators.solve")
local tablex = require("pl.tablex")
local tuning = require("merkgen.tuning")

local rational = { name = "rational" }

--- The approximants are good to 1e-10 up to this many terms in a forcing.
local MOST_TERMS = 7

local ELSEWHERE = '; use kernel = "polynomial"'

function rational.refusal(job)
  if not job.problem.inner.exact then
    return 'it takes no micro steps, and needs inner = "exact"'
  end
  local solver, refusal = solve.plan(job.problem.L)
  if not solver then
    return refusal .. ELSEWHERE
  elseif job.route.terms > MOST_TERMS then
    return ("the method has a forcing of degree over %d"):format(MOST_TERMS - 1) .. ELSEWHERE
  elseif job.problem.unroll == "full" then
    return 'it cannot be unrolled; use unroll = "auto"'
  end
  return nil
end

--- From the start of a leg's fast problem to the end of the leg.
---@param leg Leg
---@return Rational
local function span_of(leg)
  return leg.offset + leg.length
end

--- The number of different spans, each of which needs its own factors.
---@param route Route
---@return integer
local function span_count(route)
  local spans = {}
  for _, leg in ipairs(route.legs) do
    spans[tostring(span_of(leg))] = true
  end
  return tablex.size(spans)
end

function rational.estimate(job)
  local solver = assert(solve.plan(job.problem.L))
  local rows = job.size * (job.problem.scalar == "complex" and 2 or 1)
  return {
    work = rows * solver.solve_work * #job.route.legs,
    setup = rows * solver.factor_work * span_count(job.route),
  }
end

--- Its unit of work is each further solve that a leg needs, where L lies outside the poles' region.
function rational.cost(job)
  local rows = job.size * (job.problem.scalar == "complex" and 2 or 1)
  local step = (50 + rows * solve.plan(job.problem.L).solve_time) * job.plan.stage_count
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
  }
end

---@param writer StepWriter
---@param work FastWork
---@param known { slope: string? } the start and forcing whose slope the kernel holds
local function write_solve(writer, work, known)
  local slope = ("%s, %s"):format(work.start, work.forcing[1])
  if slope ~= known.slope then
    writer.out:line("find_first_slope(solver, %s);", slope)
    -- Only some steps solve for a witness.
    known.slope = not work.problem.witnesses and slope or nil
  end
  local targets = tablex.imap(function(target)
    return ("{.s = %s, .y = %s}"):format(number.ratio(span_of(target.leg)), target.to)
  end, work.targets)
  local name = work.forcing_array .. "_targets"
  writer.out:line("const fast_target %s[] = {%s};", name, table.concat(targets, ", "))
  writer.out:line(
    "solve_by_poles(solver, H, %s, %s, %d, %s, %d);",
    work.start,
    work.forcing_array,
    #work.forcing,
    name,
    #targets
  )
end

function rational.declare(unit, job, parts)
  solve.declare(unit, assert(solve.plan(job.problem.L)), parts)
  local refuses = job.problem.kernel == rational.name and 1 or 0
  unit:constant("REFUSES_SLOW_SPECTRA", refuses, "a kernel that auto has picked goes on instead")
  unit:constant(
    "FACTOR_MEMORY",
    tuning.factor_bytes,
    "bytes for factors, if more than one length has them"
  )
  unit:constant("FAST_LENGTHS", span_count(job.route), "the different spans of fast solves")
  unit.declarations:blank()
  unit.declarations:verbatim(unit:render("fast/rational/state.c"))
  unit.declarations:blank()
  unit.fields:line("rational_state rational;")
  unit.reserve:line("reserve_rational(solver, memory);")
  for _, name in ipairs({ "groups", "range", "solve", "control" }) do
    unit:include(("fast/rational/%s.c"):format(name))
  end
  local known = {}
  return {
    uses_forcing = true,
    begin = function()
      known.slope = nil
    end,
    solve = function(writer, work)
      write_solve(writer, work, known)
    end,
    control = {
      state_at = "rational_state_at",
      reset = "rational_reset",
      renew = "rational_renew",
      restart = "rational_restart",
      rung = "rational_rung",
      prepare = "rational_prepare",
      is_judged = "rational_is_judged",
      judge = "rational_judge",
    },
  }
end

return rational

--- The rational kernel: exact fast solves for a banded L, as a few complex banded systems that are
--- solved side by side. Its work does not depend on the stiffness.
local code = require("merkgen.emit.code")
local cost = require("merkgen.fast.rational.cost")
local layouts = require("merkgen.fast.rational.layout")
local number = require("merkgen.emit.number")
local tablex = require("pl.tablex")

local rational = { name = "rational", cost = cost }

--- The factors of one length take 128 (2 reach - 1) bytes a row.
local MOST_REACH = 24

--- The approximants are good to 1e-10 up to this many terms in a forcing.
local MOST_TERMS = 7

--- The multiply-adds of a vectorised loop that fit in the time of one row of a solve, and of a
--- factorisation, for each row of reach. Both wait on the row before.
local SOLVE_COST, FACTOR_COST = 60, 100

local ELSEWHERE = '; use kernel = "polynomial"'

function rational.refusal(job)
  if not job.problem.inner.exact then
    return 'it takes no micro steps, and needs inner = "exact"'
  end
  local layout = layouts.of(job.problem.L)
  if not layout then
    return "L is no band matrix, as a 1-D stencil is" .. ELSEWHERE
  elseif layout.reach > MOST_REACH then
    local template = "L's band reaches %d rows from the diagonal, and the limit is %d"
    return template:format(layout.reach, MOST_REACH) .. ELSEWHERE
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
  local reach = layouts.of(job.problem.L).reach
  local rows = job.size * (job.problem.scalar == "complex" and 2 or 1)
  return {
    work = rows * reach * SOLVE_COST * #job.route.legs,
    setup = rows * reach * (reach + 1) / 2 * FACTOR_COST * span_count(job.route),
  }
end

--- list_band(), which puts the rows in order and then adds each operator's entries.
---@param unit Unit
---@param layout BandLayout
---@param parts Operator[]
---@return string
local function listing(unit, layout, parts)
  local out = unit:open_function("void", "list_band", {}, nil, code.new())
  out:line("rational_state *const kernel = &solver->rational;")
  if #layout.reorderings > 0 then
    out:line("order_rows(&kernel->band, 0, dimension_of(solver), 1, 0);")
  end
  for _, reordering in ipairs(layout.reorderings) do
    local band = reordering.band
    out:line(
      "order_rows(&kernel->band, %d, %s, %d, %d);",
      reordering.first,
      band.size or "dimension_of(solver)",
      band.fields or 1,
      band.wraps and 1 or 0
    )
  end
  for _, part in ipairs(parts) do
    part.list_entries(out, function(row, column, value)
      out:line("add_to_band(kernel, %s, %s, %s);", row, column, value)
    end)
  end
  out:close()
  return out:text()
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
  local layout = assert(layouts.of(job.problem.L))
  unit.flags.WITH_BAND_ORDER = #layout.reorderings > 0
  local refuses = job.problem.kernel == rational.name and 1 or 0
  unit:constant("REFUSES_SLOW_SPECTRA", refuses, "a kernel that auto has picked goes on instead")
  unit:constant("BAND_REACH", layout.reach, "rows on each side of the diagonal")
  unit:constant("BAND_PERIOD", layout.period, "rows after which constant coefficients repeat")
  unit:constant("FAST_LENGTHS", span_count(job.route), "the different spans of fast solves")
  unit.declarations:blank()
  unit.declarations:verbatim(unit:render("fast/rational/state.c"))
  unit.declarations:blank()
  unit.fields:line("rational_state rational;")
  unit.reserve:line("reserve_rational(solver, memory);")
  unit:include("fast/rational/kernel.c", { listing = listing(unit, layout, parts) })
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

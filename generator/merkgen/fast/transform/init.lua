--- The `transform` kernel: exact solves in the waves that diagonalise L. The state
--- stays in modes, so a call of N costs one transform each way, whatever the stiffness.
local code = require("merkgen.emit.code")
local limits = require("merkgen.limits")
local maps = require("merkgen.fast.maps")
local modes = require("merkgen.operators.modes")
local number = require("merkgen.emit.number")
local stencils = require("merkgen.fast.transform.stencils")
local plans = require("merkgen.method.plan")
local sources = require("merkgen.fast.sources")
local sweeps = require("merkgen.fast.transform.sweeps")
local tails = require("merkgen.fast.transform.tails")
local tuning = require("merkgen.tuning")

local transform = { name = "transform", needs_constant_L = true }

--- An L that is given in modes has its own; those of stencils must be found.
---@param form Form
---@return Modes?
---@return string? refusal
local function modes_of(form)
  if form.modes then
    return form.modes
  end
  return stencils.modes(form)
end

---@class TableUse
---@field length Rational how far its fast problems have run
---@field parts integer
---@field is_estimating boolean whether only adaptive steps need it

--- The tables that a step reads, and the number of each by its length.
---@param job Job
---@return TableUse[]
---@return table<string, integer> from 0
local function tables_of(job)
  local uses, numbers = {}, {}
  for _, problem in ipairs(plans.all_problems(job.plan)) do
    local legs = job.route.of[problem]
    for _, leg in ipairs(legs[1] and legs or { { offset = problem.span, length = 0 } }) do
      local length = leg.offset + leg.length
      local key = tostring(length)
      numbers[key] = numbers[key] or #uses
      local use = uses[numbers[key] + 1] or { length = length, parts = 0, is_estimating = true }
      use.parts = math.max(use.parts, #problem.forcing + 1)
      use.is_estimating, uses[numbers[key] + 1] = use.is_estimating and leg.estimates, use
    end
  end
  return uses, numbers
end

---@param job Job
---@return string? refusal
function transform.refusal(job)
  local problem = job.problem
  local found, objection = modes_of(problem.L)
  if not problem.inner.exact then
    return 'it only solves exactly, so it needs inner = "exact"; kernel = "fused" takes micro steps'
  elseif problem.unroll == "full" then
    return 'transforms cannot be unrolled; use unroll = "auto"'
  elseif problem.batch then
    return "a batch has no transforms"
  elseif found and found.coupled > limits.transform_fields then
    objection = ("it couples more than %d fields"):format(limits.transform_fields)
  elseif found and problem.kernel == "auto" and not problem.L.modes then
    return tails.in_start(problem, found)
        and 'its round-off could swamp tiny values in the start; kernel = "transform" insists'
      or nil
  end
  return objection
    and ('no transform diagonalises L, as %s; kernel = "polynomial" serves any L'):format(objection)
end

---@param job Job
---@return Estimate
function transform.estimate(job)
  local found, size = modes_of(job.problem.L), job.size
  local coupled, parts = found.coupled, job.problem.scalar == "complex" and 2 or 1
  local each_stage = 2 * modes.work(found, size) + size * coupled * (job.route.terms + 1)
  return {
    work = job.plan.stage_count * each_stage * parts,
    setup = #tables_of(job) * tuning.phi_work * coupled ^ 2 * size / 2,
  }
end

---@param unit Unit
---@param job Job
---@param found Modes
---@param planes Plane[]
local function declare_tables(unit, job, found, planes)
  local uses, lists = tables_of(job), code.new()
  local slots = job.size > tuning.large_transform and tuning.large_table_slots or tuning.table_slots
  unit:constant("TABLE_COUNT", #uses, "tables of phi functions that a step reads")
  unit:constant("TABLE_SLOTS", slots, "sets of them that an adaptive run keeps")
  unit:constant("RUNGS_PER_OCTAVE", tuning.table_rungs, "on its ladder of steps")
  unit:constant("PLANE_COUNT", #planes, "real numbers in one mode's matrix")
  unit.declarations:blank()
  unit.declarations:verbatim(unit:render("fast/transform/types.c"))
  lists:open("static const table_use TABLE_USES[TABLE_COUNT] =")
  for _, use in ipairs(uses) do
    local extra = use.is_estimating and ", .is_estimating = 1" or ""
    lists:line("{.length = %s, .parts = %d%s},", number.ratio(use.length), use.parts, extra)
  end
  lists:close(";")
  lists:open("static const table_plane PLANES[PLANE_COUNT] =")
  for _, plane in ipairs(planes) do
    local entry = (plane.column - 1) * found.coupled + plane.row - 1
    lists:line("{.entry = %d%s},", entry, plane.is_imaginary and ", .is_imaginary = 1" or "")
  end
  lists:close(";")
  unit:include("fast/transform/tables.c", { lists = lists:text() })
end

--- The solver's part of templates/space/modes.c.
---@param unit Unit
local function declare_space(unit)
  unit.fields:line("scalar *start_modes;")
  unit.fields:line("const scalar *start_values; /* the same at the points */")
  unit.fields:line("int knows_result;           /* `trial` holds its values */")
  unit.reserve:line("solver->start_modes = reserve_vector(solver, memory);")
  unit:vector("shown")
end

--- A function that writes the solve of a fast problem, from its start over some length.
---@param unit Unit
---@param job Job
---@param planes Plane[]
---@return fun(writer: StepWriter, work: FastWork, length: Rational)
local function solver_of(unit, job, planes)
  local _, numbers = tables_of(job)
  local names = {}
  for k, problem in ipairs(plans.all_problems(job.plan)) do
    names[problem] = "solve_problem" .. k
    sweeps.solution(unit, names[problem], planes, problem)
  end
  return function(writer, work, length)
    local reads = table.concat(sources.reads(sources.of(work.problem.forcing)), ", ")
    local call = "%s(solver, tables[%d], %s, %s, %s);"
    writer.out:line(
      call,
      names[work.problem],
      numbers[tostring(length)],
      work.start,
      reads,
      work.to
    )
  end
end

---@param unit Unit
---@param job Job
---@return Stepper
function transform.declare(unit, job)
  local form = job.problem.L
  local found = modes_of(form)
  local planes = sweeps.planes(found)
  maps.declare(unit, maps.shape(found.coupled, modes.lanes(found), found.complex), true)
  if not form.modes then
    modes.declare(unit, found)
    stencils.declare(unit, found)
  end
  declare_tables(unit, job, found, planes)
  declare_space(unit)
  unit.fields:line("table_slot slots[TABLE_SLOTS];")
  unit.fields:line("int slot_count;")
  unit.fields:line("mode_table inside; /* for a state inside the step */")
  unit.reserve:line("reserve_tables(solver, memory);")
  unit.load:line("forget_tables(solver);")
  local solve, forcing = solver_of(unit, job, planes), {}
  sweeps.piece(unit, planes, job.route.piece_terms)
  for d = 1, job.route.piece_terms do
    forcing[d] = ("problem->forcing[%d]"):format(d - 1)
  end
  unit:include("fast/transform/inside.c", {
    solve = ("solve_piece(solver, solver->inside, problem->start, %s, y);"):format(
      table.concat(forcing, ", ")
    ),
  })
  return {
    uses_forcing = false,
    space = "space/modes.c",
    control = { state_at = "state_from_modes", rung = "table_rung", prepare = "prepare_tables" },
    begin = function(out, is_step)
      if is_step then
        out:line("solver->knows_result = 0;")
      end
      out:line("const mode_table *const tables = solver->slots[0].tables;")
      out:line("(void)H;")
    end,
    advance = function(writer, work)
      solve(writer, work, work.leg.offset + work.leg.length)
    end,
    jump = function(writer, work)
      solve(writer, work, work.problem.span)
    end,
  }
end

return transform

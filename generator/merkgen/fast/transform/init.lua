--- The `transform` kernel: exact solves in the waves that diagonalise L, through FFTW. The state
--- stays in modes, so a call of N costs one transform each way, whatever the stiffness.
local code = require("merkgen.emit.code")
local maps = require("merkgen.fast.maps")
local modes = require("merkgen.operators.modes")
local number = require("merkgen.emit.number")
local stencils = require("merkgen.fast.transform.stencils")
local step = require("merkgen.fast.transform.step")
local sweeps = require("merkgen.fast.transform.sweeps")

local transform = { name = "transform", needs_constant_L = true, always_quickest = true }

--- An adaptive run keeps this many sets of tables, on a ladder with this many rungs in an octave.
local SMALL_LADDER, LARGE_LADDER = { slots = 12, rungs = 4 }, { slots = 3, rungs = 4 }
local LARGE_DIMENSION = 20000

--- Multiply-adds that take as long as the phi functions of one mode.
local PHI_WORK = 100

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

---@param job Job
---@return string? refusal
function transform.refusal(job)
  local problem = job.problem
  local found, objection = modes_of(problem.L)
  if not problem.inner.exact then
    return 'it only solves exactly, so it needs inner = "exact"; kernel = "fused" takes micro steps'
  elseif problem.unroll == "full" then
    return 'transforms cannot be unrolled; use unroll = "auto"'
  elseif problem.kernel ~= transform.name and not problem.L.modes then
    return 'the transform kernel needs FFTW, so a file must ask for it with kernel = "transform"'
  elseif found and found.coupled > maps.MOST_ROWS_IN_LANES then
    objection = ("it couples more than %d fields"):format(maps.MOST_ROWS_IN_LANES)
  end
  return objection
    and ('no transform diagonalises L, as %s; kernel = "polynomial" serves any L'):format(objection)
end

---@param job Job
---@return Estimate
function transform.estimate(job)
  local coupled, size = modes_of(job.problem.L).coupled, job.size
  local each_stage = 2 * modes.transform_work(size) + coupled * (job.route.terms + 1)
  return {
    work = job.plan.stage_count * each_stage * size,
    setup = #step.tables(job.plan) * PHI_WORK * coupled ^ 2 * size / 2,
  }
end

---@param job Job
---@return string[]
function transform.libraries(job)
  return modes.libraries(job.problem)
end

---@param unit Unit
---@param job Job
---@param found Modes
---@param planes Plane[]
local function declare_tables(unit, job, found, planes)
  local uses, lists = step.tables(job.plan), code.new()
  local ladder = job.size > LARGE_DIMENSION and LARGE_LADDER or SMALL_LADDER
  unit:constant("TABLE_COUNT", #uses, "tables of phi functions that a step reads")
  unit:constant("TABLE_SLOTS", ladder.slots, "sets of them that an adaptive run keeps")
  unit:constant("RUNGS_PER_OCTAVE", ladder.rungs, "on its ladder of steps")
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

---@param unit Unit
---@param job Job
---@return Stepper
function transform.declare(unit, job)
  local form = job.problem.L
  local found = modes_of(form)
  local planes = sweeps.planes(found)
  unit.flags.WITH_OWN_SLOW = true
  maps.declare(unit, maps.shape(found.coupled, modes.LANES, found.complex), true)
  if not form.modes then
    modes.declare(unit, found)
    stencils.declare(unit, found)
  end
  declare_tables(unit, job, found, planes)
  unit.fields:verbatim(unit:render("fast/transform/fields.c"))
  unit.reserve:line("reserve_tables(solver, memory);")
  unit.reserve:line("reserve_step(solver, memory);")
  unit.load:line("forget_tables(solver);")
  return {
    control = {
      state_at = "state_from_modes",
      restart = "forget_witness",
      rung = "table_rung",
      prepare = "prepare_tables",
      call_witness = "call_witness_in_modes",
      mismatch = "mismatch_from_modes",
      damp_mismatch = "damp_in_modes",
    },
    define = function()
      step.define(unit, job, planes)
    end,
  }
end

return transform

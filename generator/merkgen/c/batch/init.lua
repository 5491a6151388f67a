--- `batch = true`: NAME_integrate_many(), which solves many members of one small problem. Where it
--- can, it gives each a lane of the processor's vectors; else it gives them to the single solver
--- one by one. templates/batch/ holds what does not vary.
local code = require("merkgen.emit.code")
local entry = require("merkgen.problem.entry")
local failure = require("merkgen.failure")
local formulas = require("merkgen.c.batch.formulas")
local lane_step = require("merkgen.c.batch.step")
local lanes = require("merkgen.emit.lanes")
local limits = require("merkgen.limits")
local links = require("merkgen.fast.links")
local maps = require("merkgen.fast.maps")
local matrices = require("merkgen.c.batch.matrices")
local moments = require("merkgen.fast.subcycling.moments")
local tablex = require("pl.tablex")

local batch = {}

local GIVEN = "struct {\n%s} given; /* what N needs of the parameters */"

--- What the step controller computes with, in lanes.
local ARITHMETIC = {
  choose = "CHOOSE",
  exp2 = "rough_exp2",
  fabs = "fabs_in_lanes",
  figure = "lane_real",
  larger = "LARGER",
  log2 = "rough_log2",
  smaller = "SMALLER",
  time_resolution = "resolution_in_lanes",
  truth = "lane_mask",
}

---@param problem Problem
---@return integer real numbers in a component
local function parts_of(problem)
  return problem.scalar == "complex" and 2 or 1
end

---@param problem Problem
local function check(problem)
  local cause = not problem.dimension and "a fixed dimension"
    or problem.L.kind == "callback" and "the entries of L, not a callback"
    or problem.domain and "ordinary equations, not fields on a domain"
    or problem.kernel == "transform" and "a kernel other than transform"
  if not cause and problem.dimension > limits.batch_dimension then
    local template = "a small problem, of dimension up to %d (batch_dimension), and this has %d"
    cause = template:format(limits.batch_dimension, problem.dimension)
  end
  if cause then
    failure.raise(problem.at("batch"), "a batch needs %s", cause)
  end
end

---@param job Job
---@return LanePattern? nothing if the members must go one by one
local function pattern_of(job)
  local parts = parts_of(job.problem)
  local is_plain = #job.problem.events == 0
    and #job.problem.tables == 0
    and not job.problem.inner.implicit
  if job.plan.linearises or not is_plain or parts * job.size > limits.lane_components then
    return nil
  end
  local pattern = matrices.pattern(job.entries(), parts)
  return pattern.products <= limits.lane_products and pattern or nil
end

---@param job Job
---@param pattern LanePattern
---@return string
local function tables(job, pattern)
  local out = code.new()
  out:line("enum { PARTS = %d }; /* real numbers in a component */", parts_of(job.problem))
  out:line("enum { REALS = %d, MATRIX_ENTRIES = %d };", pattern.size, #pattern.list)
  out:line("enum { L_CAN_TURN = %d };", pattern.can_turn and 1 or 0)
  out:line("enum { CAN_SUBCYCLE = %d };", job.tableaux.final and 1 or 0)
  local witness = job.plan.witness and job.plan.witness.problem and 1 or 0
  out:line(
    "enum { CALLS_IN_A_STEP = %d, CALLS_FOR_A_WITNESS = %d };",
    job.plan.stage_count,
    witness
  )
  out:line("enum { BATCH_LEGS = %d };", #job.route.legs)
  out:comment("Legs share no maps of micro steps.")
  out:array("static const int OWN_MAPS[BATCH_LEGS]", tablex.range(0, #job.route.legs - 1))
  out:array(
    "static const int ENTRY_ROW[MATRIX_ENTRIES]",
    tablex.imap(function(at)
      return at[1]
    end, pattern.list)
  )
  return out:text()
end

--- One line for each parameter.
---@param problem Problem
---@param template string with @ for its name
---@return string
local function for_parameters(problem, template)
  local lines = {}
  for k, parameter in ipairs(problem.parameters) do
    lines[k] = template:gsub("@", parameter.name)
  end
  return table.concat(lines, "\n")
end

---@param unit Unit
---@param job Job
---@param pattern LanePattern
---@return table<string, string>
local function lane_sections(unit, job, pattern)
  local problem = job.problem
  local slow = problem.N
    and problem.N.formulas
    and formulas.write(problem.N.formulas, parts_of(problem))
  local constants = slow and slow.constants or formulas.parameters(problem.parameters)
  local members, loads = {}, {}
  for k, constant in ipairs(constants) do
    members[k] = ("  lane_real %s;\n"):format(constant.name)
    loads[k] = ("IN_LANE(group->given.%s, lane) = %s;"):format(
      constant.name,
      entry.code(constant.formula)
    )
  end
  lanes.declare(unit)
  links.declare(unit, job.route)
  unit:include("fast/maps/round_off.c")
  unit.flags.WITH_BATCH_FORMULAS = slow and true or false
  unit.flags.WITH_BATCH_SUBSTEPS = job.tableaux.final ~= nil
  if job.tableaux.final then
    moments.declare(unit, job)
  end
  local control_types, control =
    unit:instantiate({ "control/types.c", "control/steps.c" }, "_in_lanes", ARITHMETIC)
  return {
    control_types = control_types,
    control = control,
    tables = tables(job, pattern),
    constants = members[1] and GIVEN:format(table.concat(members)) or "",
    maps = unit:render("batch/maps.c", maps.in_lanes(unit)),
    products = matrices.products(pattern),
    slow = unit:render(
      "batch/slow.c",
      slow and { formulas = slow.code, functions = slow.functions }
        or {
          parameters = for_parameters(
            problem,
            "given.parameters.@ = IN_LANE(group->given.@_, lane);"
          ),
        }
    ),
    step = lane_step.define(job, pattern, slow and slow.zeros or {}),
    seats = unit:render("batch/seats.c", {
      parameters = table.concat(loads, "\n"),
      entries = matrices.entries(pattern),
    }),
  }
end

--- The batch's part of the file. Call it once the kernel is declared.
---@param unit Unit
---@param job Job
---@return string
function batch.define(unit, job)
  check(job.problem)
  local pattern = pattern_of(job)
  unit.flags.WITH_BATCH_LANES = pattern ~= nil
  unit.fields:line("struct worker **workers; /* for batches, one for each thread */")
  return unit:render("batch/all.c", pattern and lane_sections(unit, job, pattern))
end

return batch

--- The `doubling` kernel: exact solves of a small L that changes at every step, as a MERB method's
--- does. Its set-up is a single chain of doublings, from which every node is reached.
local entry = require("merkgen.problem.entry")
local lanes = require("merkgen.emit.lanes")
local number = require("merkgen.emit.number")

local doubling = { name = "doubling", always_quickest = true }

--- A step costs the cube of their number, and the levels take 3 kB times its square.
local MOST_EQUATIONS = 128

--- Up to this size, each component of the step's own vectors is a local variable.
local SMALL_DIMENSION = 12

--- The cost model assumes this many levels, and terms of Taylor's series.
local TYPICAL_LEVELS, TYPICAL_DEGREE = 10, 15

---@param job Job
---@return string? refusal
function doubling.refusal(job)
  if not job.problem.linearisation then
    return "it serves only MERB methods; use propagator"
  elseif not job.problem.inner.exact then
    return 'it serves only inner = "exact"'
  elseif job.problem.domain or job.size > MOST_EQUATIONS then
    local template = "it serves up to %d equations with no domain; use rational or polynomial"
    return template:format(MOST_EQUATIONS)
  end
  return nil
end

---@param job Job
---@return Estimate
function doubling.estimate(job)
  local unroll, size = job.problem.unroll, job.size
  local is_unrolled = unroll == "full" or unroll == "auto" and size <= SMALL_DIMENSION
  return {
    work = (TYPICAL_DEGREE + TYPICAL_LEVELS * (job.route.terms + 1)) * size ^ 3,
    unrolled = is_unrolled and size * job.route.terms * job.plan.stage_count or nil,
  }
end

--- A column is padded to fill whole vector registers.
---@param size integer
---@return integer
local function height_for(size)
  return size <= 2 and 2 or (size + 3) // 4 * 4
end

---@param out Code
---@param size integer
---@param terms integer
local function declare_tables(out, size, terms)
  local columns, rows, row = {}, {}, {}
  for j = 0, size - 1 do
    columns[j + 1] = ("{.at = {[%d] = 1}}"):format(j)
  end
  for k = 1, terms do
    for i = k, 2, -1 do
      row[i] = (row[i] or 0) + row[i - 1]
    end
    row[1] = 1
    rows[k] = ("{%s}"):format(table.concat(row, ", "))
  end
  out:blank()
  out:line("static const small_matrix IDENTITY = {{%s}};", table.concat(columns, ", "))
  out:line("static const double BINOMIALS[][FORCING_TERMS] = {%s};", table.concat(rows, ", "))
  out:blank()
end

---@param writer StepWriter
---@param work FastWork
local function write_solve(writer, work)
  local stops, name = {}, work.forcing_array .. "_stops"
  for k, target in ipairs(work.targets) do
    stops[k] = ("{.length = %s, .y = %s}"):format(number.ratio(target.leg.length), target.to)
  end
  writer.out:line("const chain_stop %s[] = {%s};", name, table.concat(stops, ", "))
  local template = "follow_chain(solver, %s, %s, %d, %s, %d);"
  writer.out:line(template, work.start, work.forcing_array, #work.forcing, name, #stops)
end

---@param unit Unit
---@param job Job
---@return Stepper
function doubling.declare(unit, job)
  unit:constant("DIMENSION", job.size, "of L")
  unit:constant("COLUMN_HEIGHT", height_for(job.size), "with zeros to fill a vector register")
  lanes.declare(unit)
  unit.declarations:verbatim(unit:render("fast/doubling/types.c"))
  declare_tables(unit.declarations, job.size, job.route.terms)
  unit.fields:line("level_chain *chain;")
  unit.reserve:line("solver->chain = reserve_uncleared(memory, 1, sizeof(level_chain));")

  local L, stores = job.entries(), {}
  for k, value in ipairs(L.values) do
    local template = "L->of[%d].at[%d] = (wide)%s;"
    stores[k] = template:format(L.columns[k] - 1, L.rows[k] - 1, entry.code(value))
  end
  unit:include("fast/doubling/chain.c", { entries = table.concat(stores, "\n") })
  return {
    uses_forcing = true,
    control = {
      restart = "load_chain",
      renew = "load_chain",
      prepare = "build_chain",
      state_at = "chained_state_at",
    },
    begin = function(out, is_step)
      if not is_step then
        out:line("(void)H;")
      end
    end,
    solve = write_solve,
  }
end

return doubling

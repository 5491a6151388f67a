--- The `propagator` kernel: each stage as U = E u + W1 N + W2 D2 + ..., as in an ExpRK method. The
--- maps E and W hold all the micro steps up to the stage's node, or the phi functions if the fast
--- problems are solved exactly, so the cost of a step does not depend on m.
local cells = require("merkgen.kernels.cells")
local limits = require("merkgen.limits")
local moments = require("merkgen.kernels.moments")
local number = require("merkgen.c.number")
local rational = require("merkgen.exact.rational")
local step = require("merkgen.c.step")
local tablex = require("pl.tablex")

local propagator = { name = "propagator" }

--- Up to this many multiply-adds, `unroll = "auto"` writes the step out.
local SMALL_STEP = 1500

--- A diagonal longer than this vectorises better as a loop.
local SMALL_DIAGONAL = 8

--- An adaptive run keeps this many sets of maps, on a ladder with this many rungs in an octave.
local SMALL_LADDER, LARGE_LADDER = { slots = 16, rungs = 4 }, { slots = 4, rungs = 2 }
local LARGE_MAPS = 100000 -- entries in one set

--- About how many maps are composed to build one set.
local COMPOSITIONS = 60

---@param job Job
---@return string? refusal
function propagator.refusal(job)
  local problem = job.problem
  if problem.L.kind == "callback" or not problem.dimension then
    return "the propagator needs a fixed dimension and the entries of L"
  elseif problem.L.kind ~= "diagonal" and problem.dimension > limits.propagator_dimension then
    local template = "the propagator serves a diagonal L of any size, but any other only up to "
      .. "dimension %d, and this has %d"
    return template:format(limits.propagator_dimension, problem.dimension)
  end
  return nil
end

--- One map of the step: the matrix that a leg's end applies to its start, to N or to a D.
---@class Fold
---@field index integer from 0
---@field leg Leg
---@field source integer? nil for the start

---@param job Job
---@return Fold[]
local function folds_of(job)
  local folds = {}
  for _, leg in ipairs(job.route.legs) do
    folds[#folds + 1] = { index = #folds, leg = leg }
    for _, source in ipairs(step.sources(leg.problem.forcing)) do
      folds[#folds + 1] = { index = #folds, leg = leg, source = source }
    end
  end
  return folds
end

---@param job Job
---@return Cell
---@return Pattern? set if the step is written out
local function shape_of(job)
  local unroll, is_diagonal = job.problem.unroll, job.problem.L.kind == "diagonal"
  if is_diagonal and job.size > (unroll == "full" and limits.unrolled_terms or SMALL_DIAGONAL) then
    return cells.diagonal(job.size)
  elseif is_diagonal then
    local pattern = { size = job.size, count = job.size, reaches = {}, diagonal = true }
    for i = 0, job.size - 1 do
      pattern.reaches[i] = {}
    end
    for _, row in ipairs(job.problem.L.rows) do
      pattern.reaches[row - 1][row - 1] = true
    end
    return cells.diagonal(job.size), unroll ~= "none" and pattern or nil
  end
  local pattern = cells.pattern(job.entries())
  local unrolled = unroll == "full"
    or unroll == "auto" and pattern.count * #folds_of(job) <= SMALL_STEP
  return cells.square(pattern, unrolled), unrolled and pattern or nil
end

---@param job Job
---@return Estimate
function propagator.estimate(job)
  local cell, pattern = shape_of(job)
  local entries, used = pattern and pattern.count or cell.entries * cell.count, 0
  for _, fold in ipairs(folds_of(job)) do
    used = used + (fold.leg.stop and 1 or 0)
  end
  return {
    work = used * entries,
    setup = COMPOSITIONS * (job.route.terms + 1) * cell.products * cell.count,
    unrolled = (pattern or job.problem.unroll == "full") and #folds_of(job) * entries or nil,
  }
end

--- Declares FOLDS: how each map of the step is made from those of its leg.
---@param unit Unit
---@param job Job
---@param folds Fold[]
local function declare_folds(unit, job, folds)
  local out = unit.declarations
  unit:constant("FOLD_COUNT", #folds, "maps in a step")
  out:blank()
  out:comment(
    "Each weighs the maps of a leg for its start, and for each power of s in its forcing."
  )
  out:line("static const struct {")
  out:line("  int leg;")
  out:line("  double weight[FORCING_TERMS + 1];")
  out:open("} FOLDS[FOLD_COUNT] =")
  for _, fold in ipairs(folds) do
    local weights = tablex.new(job.route.terms + 1, rational.ZERO)
    weights[1] = fold.source and rational.ZERO or rational.ONE
    for d, terms in ipairs(fold.leg.problem.forcing) do
      for _, term in ipairs(terms) do
        weights[d + 1] = term.source == fold.source and term.weight or weights[d + 1]
      end
    end
    out:line("{%d, {%s}},", fold.leg.index, table.concat(tablex.imap(number.ratio, weights), ", "))
  end
  out:close(";")
end

---@class Application a map of the step, and what it multiplies
---@field map string
---@field fold Fold
---@field vector string N's value at a stage stands for its D

---@param application Application
---@param index integer|string
---@return string
local function operand(application, index)
  local value, source = ("%s[%s]"):format(application.vector, index), application.fold.source
  return source and source > 1 and ("(%s - N[%s])"):format(value, index) or value
end

---@param out Code
---@param cell Cell
---@param pattern Pattern
---@param applications Application[]
---@param to string
local function write_unrolled(out, cell, pattern, applications, to)
  for row = 0, pattern.size - 1 do
    local sums, columns = {}, pattern.diagonal and { row } or cells.columns(pattern, row)
    for k, application in ipairs(applications) do
      sums[k] = number.group(tablex.imap(function(column)
        local is_one = k == 1 and column == row and not pattern.reaches[row][row]
        local factor = ("%s[%d] * "):format(application.map, cell.place(row, column))
        return (is_one and "" or factor) .. operand(application, column)
      end, columns))
    end
    out:line("%s[%d] = %s;", to, row, number.sum(sums))
  end
end

---@param writer StepWriter
---@param applications Application[]
---@param work LegWork
local function write_diagonal(writer, applications, work)
  local reads = { "N" }
  for _, application in ipairs(applications) do
    reads[#reads + 1] = application.map
    reads[#reads + 1] = application.vector ~= "N" and application.vector or nil
  end
  writer:sweep({
    name = "propagate_leg" .. work.leg.index,
    reads = reads,
    writes = { work.to },
    body = function(out, v)
      out:line(
        "%s = %s;",
        v.at(work.to),
        number.sum(tablex.imap(function(application)
          return v.at(application.map) .. " * " .. operand(application, v.index)
        end, applications))
      )
    end,
  })
end

---@param out Code
---@param applications Application[]
---@param to string
local function write_dense(out, applications, to)
  out:line("memset(%s, 0, CELL_ROWS * sizeof(scalar));", to)
  for _, application in ipairs(applications) do
    local is_difference = (application.fold.source or 1) > 1
    out:line(
      "add_mapped(%s, %s, %s, %s);",
      application.map,
      application.vector,
      is_difference and "N" or "NULL",
      to
    )
  end
end

---@param unit Unit
---@param job Job
---@param cell Cell
---@param folds Fold[]
---@param parts Operator[]
local function declare_maps(unit, job, cell, folds, parts)
  local stride = cell.entries * cell.count
  local ladder = #folds * stride > LARGE_MAPS and LARGE_LADDER or SMALL_LADDER
  unit.flags.WITH_MAPS = true
  unit.flags.WITH_PHI = job.problem.inner.exact and cell.kind == "diagonal"
  unit:constant("MAP_SLOTS", ladder.slots, "sets of maps that an adaptive run keeps")
  unit:constant("RUNGS_PER_OCTAVE", ladder.rungs, "on its ladder of steps")
  unit:constant("PIECE_TERMS", job.route.piece_terms, "coefficients in a trajectory's forcing")
  declare_folds(unit, job, folds)
  if not unit.flags.WITH_PHI then
    moments.declare(unit, job)
  end
  cells.declare(unit, job, cell, cell.kind == "diagonal" and parts[1].values or nil)
  unit.fields:line("struct map_work *work;")
  unit.fields:line("struct map_cache *cache;")
  unit.reserve:line("reserve_maps(solver, memory);")
  unit.load:line("forget_maps(solver);")
  unit:include("kernels/propagator.c")
end

---@param unit Unit
---@param job Job
---@param parts Operator[]
---@return Stepper
function propagator.declare(unit, job, parts)
  local cell, pattern = shape_of(job)
  local folds = folds_of(job)
  declare_maps(unit, job, cell, folds, parts)
  return {
    uses_forcing = false,
    begin = function(out)
      out:line("const scalar *const maps = maps_for(solver, H);")
    end,
    advance = function(writer, work)
      local applications = {}
      for _, fold in ipairs(folds) do
        if fold.leg == work.leg then
          local map = ("%s_%s"):format(fold.source and "W" .. fold.source or "E", work.to)
          writer.out:line("const scalar *const %s = map_at(maps, %d);", map, fold.index)
          local vector = fold.source and step.slow_vector(fold.source) or work.start
          applications[#applications + 1] = { map = map, fold = fold, vector = vector }
        end
      end
      if pattern then
        if #job.entries().values == 0 then
          writer.out:line("(void)%s;", applications[1].map)
        end
        write_unrolled(writer.out, cell, pattern, applications, work.to)
      elseif cell.kind == "diagonal" then
        write_diagonal(writer, applications, work)
      else
        write_dense(writer.out, applications, work.to)
      end
    end,
  }
end

return propagator

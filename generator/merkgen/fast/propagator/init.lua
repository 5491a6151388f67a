--- The `propagator` kernel: each stage as U = E u + W1 N + W2 D2 + ..., as in an ExpRK method. The
--- maps E and W hold all the micro steps up to the stage's node, or the phi functions if the fast
--- problems are solved exactly, so the cost of a step does not depend on m.
local cells = require("merkgen.fast.propagator.cells")
local limits = require("merkgen.limits")
local moments = require("merkgen.fast.subcycling.moments")
local number = require("merkgen.emit.number")
local rational = require("merkgen.exact.rational")
local sources = require("merkgen.fast.sources")
local subcycling = require("merkgen.fast.subcycling")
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
    for _, source in ipairs(sources.of(leg.problem.forcing)) do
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
  local longest = unroll == "full" and limits.unrolled_dimension or SMALL_DIAGONAL
  if is_diagonal and job.size > longest then
    return cells.diagonal(job.size)
  elseif is_diagonal then
    return cells.diagonal(job.size), unroll ~= "none" and cells.pattern(job.entries()) or nil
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
    used = used + (fold.leg.estimates and 0 or 1)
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

--- The maps of one leg by their names in C: E for the start, and a W for each source.
---@class LegMaps
---@field E string
---@field sources integer[]
---@field W table<integer, string>

---@param writer StepWriter
---@param cell Cell
---@param pattern Pattern
---@param maps LegMaps
---@param work FastWork
local function write_unrolled(writer, cell, pattern, maps, work)
  for row = 0, pattern.size - 1 do
    local columns = cells.columns(pattern, row)
    local function product(map, vector)
      return number.group(tablex.imap(function(column)
        local is_one = map == maps.E and column == row and not pattern.reaches[row][row]
        local factor = is_one and "" or ("%s[%d] * "):format(map, cell.place(row, column))
        return ("%s%s[%d]"):format(factor, vector, column)
      end, columns))
    end
    local sums = { product(maps.E, work.start) }
    for k, source in ipairs(maps.sources) do
      sums[k + 1] = product(maps.W[source], source == 1 and "N" or "D" .. source)
    end
    writer.out:line("%s[%d] = %s;", work.to, row, number.sum(sums))
  end
end

---@param writer StepWriter
---@param maps LegMaps
---@param work FastWork
local function write_diagonal(writer, maps, work)
  local reads = tablex.insertvalues({ maps.E, work.start }, sources.reads(maps.sources))
  for _, source in ipairs(maps.sources) do
    reads[#reads + 1] = maps.W[source]
  end
  writer:sweep({
    name = "propagate_to_" .. work.to,
    reads = reads,
    writes = { work.to },
    body = function(out, v)
      local values = sources.values(writer, out, maps.sources, v.index)
      local terms = { v.at(maps.E) .. " * " .. v.at(work.start) }
      for k, source in ipairs(maps.sources) do
        terms[k + 1] = v.at(maps.W[source]) .. " * " .. values[source]
      end
      out:line("%s = %s;", v.at(work.to), number.sum(terms))
    end,
  })
end

---@param out Code
---@param maps LegMaps
---@param work FastWork
local function write_dense(out, maps, work)
  out:line("memset(%s, 0, CELL_ROWS * sizeof(scalar));", work.to)
  for _, source in ipairs(maps.sources) do
    local vector, base = sources.vector(source), source > 1 and "N" or "NULL"
    out:line("add_mapped(%s, %s, %s, %s);", maps.W[source], vector, base, work.to)
  end
  out:line("add_mapped(%s, %s, NULL, %s);", maps.E, work.start, work.to)
end

---@param unit Unit
---@param job Job
---@param cell Cell
---@param folds Fold[]
---@param parts Operator[]
local function declare_maps(unit, job, cell, folds, parts)
  local stride = cell.entries * cell.count
  local ladder = #folds * stride > LARGE_MAPS and LARGE_LADDER or SMALL_LADDER
  unit.flags.WITH_EXACT = job.problem.inner.exact
  if unit.flags.WITH_EXACT then
    unit.declarations:verbatim(unit:render("fast/subcycling/run.c"))
    local declaration =
      "static const struct {\n  int estimates;\n  double offset, length;\n} LEGS[]"
    unit.declarations:rows(
      declaration,
      tablex.imap(function(leg)
        local offset, length = number.ratio(leg.offset), number.ratio(leg.length)
        return ("{%d, %s, %s},"):format(leg.estimates and 1 or 0, offset, length)
      end, job.route.legs)
    )
  else
    subcycling.declare(unit, job)
  end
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
  unit:include("fast/propagator/maps.c")
end

---@param unit Unit
---@param job Job
---@param parts Operator[]
---@return Stepper
function propagator.declare(unit, job, parts)
  local cell, pattern = shape_of(job)
  local folds = folds_of(job)
  declare_maps(unit, job, cell, folds, parts)
  local is_exact = job.problem.inner.exact
  local control = is_exact and { state_at = "mapped_state_at" } or subcycling.control(unit, true)
  control.rung = "ladder_rung"
  return {
    uses_forcing = false,
    control = control,
    begin = function(out, is_step)
      subcycling.count(out, is_step and not is_exact)
      out:line("const scalar *const maps = maps_for(solver, H);")
    end,
    advance = function(writer, work)
      local maps = { E = "E_" .. work.to, sources = sources.of(work.leg.problem.forcing), W = {} }
      for _, fold in ipairs(folds) do
        local is_needed = fold.source or not pattern or #job.entries().values > 0
        if fold.leg == work.leg and is_needed then
          local map = fold.source and ("W%d_%s"):format(fold.source, work.to) or maps.E
          writer.out:line("const scalar *const %s = map_at(maps, %d);", map, fold.index)
          maps.W[fold.source or 0] = map
        end
      end
      if pattern then
        write_unrolled(writer, cell, pattern, maps, work)
      elseif cell.kind == "diagonal" then
        write_diagonal(writer, maps, work)
      else
        write_dense(writer.out, maps, work)
      end
    end,
  }
end

return propagator

--- Writes take_step(): the plan as straight-line C. It names the vectors, forms the forcings and
--- calls N; the kernel says how to get along each leg.
local code = require("merkgen.emit.code")
local number = require("merkgen.emit.number")
local plans = require("merkgen.method.plan")
local sources = require("merkgen.fast.sources")
local sweep = require("merkgen.emit.sweep")
local tablex = require("pl.tablex")
local vectors = require("merkgen.c.vectors")

local step = {}

--- What a kernel gets in order to write one leg. Vectors go by their names in C.
---@class LegWork
---@field leg Leg
---@field start string the value where the leg's fast problem begins
---@field from string the value where the leg begins
---@field to string
---@field forcing string[]? its coefficients, for a kernel that uses them
---@field forcing_array string? an array of pointers to them

---@class Stepper a kernel's part in take_step()
---@field uses_forcing boolean false if it works from N and the D's themselves
---@field begin (fun(out: Code))? writes what comes before the first leg
---@field advance fun(writer: StepWriter, work: LegWork)

---@class StepWriter
---@field unit Unit
---@field job Job
---@field stepper Stepper
---@field out Code
---@field pool Vectors
---@field values table<integer, string> the vector that holds each stage's value
---@field last_read table<integer, FastProblem> the last problem whose forcing has each source
local Writer = {}
Writer.__index = Writer

--- Writes a sweep in the step's own manner.
---@param work Sweep
function Writer:sweep(work)
  if self.job.unrolled then
    sweep.unrolled(self.out, self.job.problem.dimension, work)
  else
    self.out:line("%s", sweep.define(self.unit, work))
  end
end

--- Leaves a piece of the trajectory in the solver, for output and events.
---@param problem FastProblem
---@param piece integer from 0
---@param forcing string[]? vectors that can be kept as they are
function Writer:record(problem, piece, forcing)
  local out, start = self.out, self.values[problem.start]
  out:open("if (keep & KEEP_TRAJECTORY)")
  forcing = forcing or sources.form_forcing(self, problem, "kept" .. piece, true)
  if self.job.unrolled and start ~= "u" then
    out:line("copy_state(solver, %s, %s);", self.pool:lasting("start"), start)
    start = "start"
  end
  self.pool:pin(start)
  out:line("solver->pieces[%d].start = %s;", piece, start)
  for d, name in ipairs(forcing) do
    self.pool:pin(name)
    out:line("solver->pieces[%d].forcing[%d] = %s;", piece, d - 1, name)
  end
  out:close()
end

---@param stage integer
---@param node Rational
function Writer:call_slow(stage, node)
  local time = number.sum({ "t", number.times(node, "H") })
  local result = self.pool:declare(sources.vector(stage))
  self.out:line("status = evaluate_slow(solver, %s, %s, %s);", time, self.values[stage], result)
  self.out:line("if (status != %s_OK)", self.unit.prefix:upper())
  self.out:line("  return status;")
  if stage > 1 and not self.last_read[stage] then
    self.pool:release(result)
  elseif stage > 1 and self.job.unrolled then
    local differences = tablex.imap(function(i)
      return ("%s[%d] - N[%d]"):format(result, i, i)
    end, tablex.range(0, self.job.size - 1))
    self.out:line("const scalar D%d[] = {%s};", stage, table.concat(differences, ", "))
  end
end

--- Declares the vector for the value at a stop.
---@param stop Stop
---@return string
function Writer:value_at(stop)
  return self.pool:declare(stop.stages[1] and "U" .. stop.stages[1] or "u_next")
end

---@param stop Stop
---@param value string
function Writer:reach(stop, value)
  for _, stage in ipairs(stop.stages) do
    self.values[stage] = value
    self:call_slow(stage, stop.node)
  end
end

---@param problem FastProblem
function Writer:release_sources(problem)
  for _, source in ipairs(sources.of(problem.forcing)) do
    if source > 1 and self.last_read[source] == problem then
      self.pool:release(sources.vector(source))
    end
  end
end

---@param problem FastProblem
---@param label string
---@return string value at its end
function Writer:jump(problem, label)
  local value = self:value_at(problem.stops[1])
  self.out:line("const real H_%s = (real)H;", label)
  sources.combine(
    self,
    "jump_" .. label,
    { value },
    problem.forcing,
    self.values[problem.start],
    "H_" .. label
  )
  self:release_sources(problem)
  self:reach(problem.stops[1], value)
  return value
end

---@param problem FastProblem
---@param label string
---@return string value at its end
function Writer:solve(problem, label)
  local out, start = self.out, self.values[problem.start]
  local work = { start = start, from = start }
  if self.stepper.uses_forcing then
    work.forcing, work.forcing_array = sources.form_forcing(self, problem, label, false), label
    if not self.job.loop_free then
      out:line("const scalar *const %s[] = {%s};", label, table.concat(work.forcing, ", "))
    end
  end
  local piece = tablex.find(self.job.route.pieces, problem)
  if piece then
    self:record(problem, piece - 1, not self.job.unrolled and work.forcing or nil)
  end
  if work.forcing then
    self:release_sources(problem)
  end

  local legs = self.job.route.of[problem]
  for _, leg in ipairs(legs) do
    if leg.stop then
      work.leg, work.to = leg, self:value_at(leg.stop)
      self.stepper.advance(self, work)
      self.pool:release(work.from ~= start and work.from or "")
      work.from = work.to
      self:reach(leg.stop, work.to)
    end
  end
  if problem.embeds then
    out:open("if (keep & KEEP_EMBEDDED)")
    out:comment(
      "Carried on to s = 1, it gives a solution of order %d.",
      self.job.plan.embedded_order
    )
    out:line("scalar *const embedded = solver->embedded;")
    work.leg, work.to = legs[#legs], "embedded"
    if work.leg.stop then
      out:line("copy_state(solver, embedded, %s);", work.from)
    else
      self.stepper.advance(self, work)
    end
    out:close()
  end

  if not work.forcing then
    self:release_sources(problem)
  end
  for _, name in ipairs(work.forcing or {}) do
    self.pool:release(name)
  end
  return work.from
end

---@param problem FastProblem
---@return string
local function describe(problem)
  local stages = {}
  for _, stop in ipairs(problem.stops) do
    tablex.insertvalues(stages, stop.stages)
  end
  table.sort(stages)
  local last = table.remove(stages)
  local title = not last and "The new u"
    or #stages == 0 and "Stage " .. last
    or ("Stages %s and %d"):format(table.concat(stages, ", "), last)
  local forcing = plans.describe_forcing(problem)
  if problem.span:is_zero() then
    return ("%s: a jump by H (%s)."):format(title, forcing)
  end
  local from = problem.start > 1 and ("from stage %d "):format(problem.start) or ""
  return ("%s: y' = L y + %s, %sup to s = %s."):format(
    title,
    forcing,
    from,
    problem.origin + problem.span
  )
end

---@param unit Unit
---@param job Job
---@param stepper Stepper
function step.define(unit, job, stepper)
  local out, problems = code.new(), job.plan.problems
  local pool = vectors.new(out, job.unrolled and job.problem.dimension or nil)
  local writer = { unit = unit, job = job, stepper = stepper, out = out, pool = pool }
  writer.values, writer.last_read = { "u" }, {}
  setmetatable(writer, Writer)
  for _, problem in ipairs(problems) do
    for _, source in ipairs(sources.of(problem.forcing)) do
      writer.last_read[source] = problem
    end
  end

  out.indent = "  "
  if stepper.begin then
    stepper.begin(out)
  end
  out:line("int status = %s_OK;", unit.prefix:upper())
  writer:call_slow(1, problems[1].origin)
  pool:pin("N")
  for index, problem in ipairs(problems) do
    out:blank()
    out:comment("%s", describe(problem))
    local label = index == #problems and "q" or "forcing" .. index
    local value = (problem.span:is_zero() and Writer.jump or Writer.solve)(writer, problem, label)
    local following = problems[index + 1]
    if following and writer.values[following.start] ~= value then
      pool:release(value)
    end
  end
  out:line("return deliver(solver, u_next, next);")

  local parameters = { "double t", "double H", "const scalar *u", "scalar *next", "int keep" }
  local comment = "One step. Nj is N at stage j, and Dj = Nj - N. `next` may be u."
  unit:open_function("int", "take_step", parameters, comment):verbatim(out:text())
  unit.functions:close()

  local trial = pool.buffer_of.u_next or pool:take()
  local spares = { pool:take(), pool:take(), pool:take() }
  unit:vectors("vectors", pool.count)
  unit.reserve:line("solver->trial = solver->vectors[%d];", trial)
  for k, buffer in ipairs(spares) do
    unit.reserve:line("solver->spare[%d] = solver->vectors[%d];", k - 1, buffer)
  end
end

return step

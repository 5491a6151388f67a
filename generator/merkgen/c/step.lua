--- Writes take_step(): the plan as straight-line C. It names the vectors, forms the forcings and
--- calls N; the kernel says how to get along each leg.
local composite = require("merkgen.fast.composite")
local families = require("merkgen.c.families")
local number = require("merkgen.emit.number")
local plans = require("merkgen.method.plan")
local sources = require("merkgen.fast.sources")
local sweep = require("merkgen.emit.sweep")
local tablex = require("pl.tablex")
local vectors = require("merkgen.c.vectors")

local step = {}

local CARRIED_ON = "Carried on to s = 1, it gives a solution of order %d."

---@class StepWriter
---@field unit Unit
---@field job Job
---@field stepper Stepper
---@field family Family
---@field out Code
---@field pool Vectors
---@field real string the C type of a coefficient
---@field home string the C pointer to what holds the estimate's vectors
---@field values table<integer, string> the vector that holds each stage's value
---@field last_read table<integer, FastProblem> the last problem whose forcing has each source
local Writer = {}
Writer.__index = Writer

--- Writes a sweep in the step's own manner.
---@param work Sweep
function Writer:sweep(work)
  if self.job.unrolled then
    sweep.unrolled(self.out, self.job.size, work)
  else
    self.out:line("%s", sweep.define(self.unit, work))
  end
end

--- Leaves a piece of the trajectory in the solver, for output and events.
---@param work FastWork
---@param piece integer from 0
function Writer:record(work, piece)
  local problem, forcing = work.problem, not self.job.unrolled and work.forcing
  local out, start = self.out, self.values[problem.start]
  out:open("if (keep & KEEP_TRAJECTORY)")
  forcing = forcing or sources.form_forcing(self, problem, "kept" .. piece, true)
  if self.job.unrolled and problem.start > 1 then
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

---@param to string
---@param from string
---@return string call
function Writer.copy(_, to, from)
  return ("copy_vector(solver, %s, %s)"):format(to, from)
end

--- Writes one fast problem, or the witness. A batch puts a loop around it.
---@param _ FastProblem?
---@param write fun()
function Writer.write_part(_, _, write)
  write()
end

--- Writes a call that returns a status, and leaves the step if that is not OK.
---@param template string
---@param ... any
function Writer:check(template, ...)
  self.out:line("status = " .. template .. ";", ...)
  self.out:line("if (status != MERK_OK)")
  self.out:line("  return status;")
end

---@param node Rational
---@param value string
---@param result string
function Writer:evaluate(node, value, result)
  local time = number.sum({ "t", number.times(node, "H") })
  if result == "witness" then
    self:check("evaluate_slow(solver, %s, %s, witness)", time, value)
  else
    self.family.evaluate(self, time, value, result)
  end
end

---@param stage integer
---@param node Rational
function Writer:call_slow(stage, node)
  local result = self.pool:declare(sources.vector(stage, self.job.plan))
  self:evaluate(node, self.values[stage], result)
  if not self.last_read[stage] then
    self.pool:release(result)
  elseif self.job.unrolled and not self.job.plan.linearises then
    local differences = tablex.imap(function(i)
      return ("%s[%d] - N[%d]"):format(result, i, i)
    end, tablex.range(0, self.job.size - 1))
    self.out:line("const %s D%d[] = {%s};", self.pool.type, stage, table.concat(differences, ", "))
  end
end

--- Declares the vector for the value at a stop.
---@param problem FastProblem
---@param stop Stop
---@return string
function Writer:value_at(problem, stop)
  local label = stop.stages[1] or problem.witnesses and "_witness"
  return self.pool:declare(label and self.family.stage .. label or self.family.result)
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
  for source = 2, self.job.plan.stage_count do
    if self.last_read[source] == problem then
      self.pool:release(sources.vector(source, self.job.plan))
    end
  end
end

---@param problem FastProblem
---@param label string
---@return string value at its end
function Writer:jump(problem, label)
  local value = self:value_at(problem, problem.stops[1])
  local start = self.values[problem.start]
  if self.stepper.jump then
    self.stepper.jump(self, { problem = problem, start = start, to = value })
  else
    self.out:line("const %s H_%s = (%s)H;", self.real, label, self.real)
    sources.combine(self, "jump_" .. label, { value }, problem.forcing, start, "H_" .. label)
  end
  self:release_sources(problem)
  self:reach(problem.stops[1], value)
  return value
end

--- The leg that carries a problem on to s = 1, unless its last stop is there already.
---@param problem FastProblem
---@return Leg?
function Writer:embedded_leg(problem)
  local legs = self.job.route.of[problem]
  return not legs[#legs].stop and legs[#legs] or nil
end

--- For a kernel that goes leg by leg. N is called at each stop before the next leg, which frees
--- the stop's vector.
---@param work FastWork
function Writer:advance_legs(work)
  for _, leg in ipairs(self.job.route.of[work.problem]) do
    if leg.stop then
      work.leg, work.to = leg, self:value_at(work.problem, leg.stop)
      self.stepper.advance(self, work)
      self.pool:release(work.from ~= work.start and work.from or "")
      work.from = work.to
      self:reach(leg.stop, work.to)
    end
  end
  work.leg, work.to = self:embedded_leg(work.problem), "embedded"
  if work.leg then
    self.out:open("if (keep & KEEP_ESTIMATE)")
    self.out:comment(CARRIED_ON, self.job.plan.embedded_order)
    self.out:line("%s *const embedded = %s->embedded;", self.pool.type, self.home)
    self.stepper.advance(self, work)
    self.out:close()
  end
end

--- For a kernel that reaches all stops at once.
---@param work FastWork
function Writer:solve_legs(work)
  work.targets = {}
  for k, leg in ipairs(self.job.route.of[work.problem]) do
    work.targets[k] =
      { leg = leg, to = leg.stop and self:value_at(work.problem, leg.stop) or "embedded" }
    if not leg.stop then
      self.out:comment(CARRIED_ON, self.job.plan.embedded_order)
      self.out:line("scalar *const embedded = keep & KEEP_ESTIMATE ? solver->embedded : NULL;")
    end
  end
  self.stepper.solve(self, work)
  for _, target in ipairs(work.targets) do
    if target.leg.stop then
      self.pool:release(work.from ~= work.start and work.from or "")
      work.from = target.to
      self:reach(target.leg.stop, target.to)
    end
  end
end

---@param problem FastProblem
---@param label string
---@return FastWork
function Writer:work_for(problem, label)
  local start = self.values[problem.start]
  local work = { problem = problem, start = start, from = start }
  if self.stepper.uses_forcing then
    work.forcing, work.forcing_array = sources.form_forcing(self, problem, label, false), label
    if not self.job.loop_free then
      self.out:line("const scalar *const %s[] = {%s};", label, table.concat(work.forcing, ", "))
    end
  end
  return work
end

---@param problem FastProblem
---@param label string
---@return string value at its end
function Writer:solve(problem, label)
  local out, work = self.out, self:work_for(problem, label)
  local piece = tablex.find(self.job.route.pieces, problem)
  if piece then
    self:record(work, piece - 1)
  end
  if work.forcing then
    self:release_sources(problem)
  end

  if self.stepper.solve then
    self:solve_legs(work)
  else
    self:advance_legs(work)
  end
  if problem.embeds and not self:embedded_leg(problem) then
    out:line("if (keep & KEEP_ESTIMATE) /* a solution of order %d */", self.job.plan.embedded_order)
    out:line("  %s;", self:copy(self.home .. "->embedded", work.from))
  end

  if not work.forcing then
    self:release_sources(problem)
  end
  for _, name in ipairs(work.forcing or {}) do
    self.pool:release(name)
  end
  return work.from
end

--- Leaves the witness in the solver, if the step is to make it ahead of this problem.
---@param index integer
function Writer:make_witness(index)
  local out, witness = self.out, self.job.plan.witness
  if not witness or witness.before ~= index then
    return
  end
  out:blank()
  out:comment("The witness, at s = %s, against which the last forcing is held.", witness.node)
  out:open("if (keep & KEEP_ESTIMATE)")
  self:write_part(nil, function()
    out:line("%s *const witness = %s->witness;", self.pool.type, self.home)
    if witness.terms then
      sources.combine(self, "form_witness", { "witness" }, { witness.terms })
    else
      local value = self:solve(witness.problem, "to_witness")
      self:evaluate(witness.node, value, "witness")
      self.pool:release(value)
    end
  end)
  out:close()
end

--- Defines a function of the step, whose body `write` fills.
---@param name string
---@param parameters string[]
---@param comment string
---@param write fun(writer: StepWriter)
function Writer:define(name, parameters, comment, write)
  local is_step = write == Writer.take_step
  self.out = self.unit:open_function("int", name, parameters, comment, self.unit.step)
  if self.stepper.begin then
    self.stepper.begin(self.out, is_step)
  end
  self.out:line("int status = MERK_OK;")
  self.values[1] = "u"
  self.family.begin(self, is_step)
  write(self)
  self.out:close()
end

--- All that lies between N and the new u.
function Writer:solve_problems()
  local problems = self.job.plan.problems
  for index, problem in ipairs(problems) do
    self:make_witness(index)
    self.out:blank()
    self.out:comment("%s", plans.describe(problem))
    local label = index == #problems and "q" or "forcing" .. index
    local value
    self:write_part(problem, function()
      value = (problem.span:is_zero() and Writer.jump or Writer.solve)(self, problem, label)
    end)
    local following = problems[index + 1]
    if following and self.values[following.start] ~= value then
      self.pool:release(value)
    end
  end
end

function Writer:take_step()
  self:solve_problems()
  self.out:line("return %s;", self.family.deliver)
end

function Writer:solve_first_leg()
  local leg = self.job.route.legs[1]
  local work = self:work_for(leg.problem, "forcing")
  work.leg, work.to, work.targets = leg, "out", { { leg = leg, to = "out" } }
  local write = self.stepper.solve or self.stepper.advance
  self.out:line("(void)solver;")
  write(self, work)
  self.out:line("return status;")
end

--- The last problem that needs each source.
---@param plan Plan
---@return table<integer, FastProblem>
local function last_readers(plan)
  local last_read, witness = {}, plan.witness or {}
  for index, problem in ipairs(plan.problems) do
    local witnessed = witness.before == index and witness.terms or {}
    for _, source in ipairs(sources.of({ witnessed, table.unpack(problem.forcing) })) do
      last_read[source] = problem
    end
  end
  return last_read
end

---@param unit Unit
---@param job Job
---@param stepper Stepper
---@param out Code
---@return StepWriter
function step.writer(unit, job, stepper, out)
  return setmetatable({
    unit = unit,
    job = job,
    stepper = stepper,
    family = families.of(job.plan),
    out = out,
    pool = vectors.new(out, job.unrolled and job.size or nil),
    real = "real",
    home = "solver",
    values = { "u" },
    last_read = last_readers(job.plan),
  }, Writer)
end

local STEP = { "double t", "double H", "const scalar *u", "scalar *next", "int keep" }
local FIRST_LEG = { "double H", "const scalar *u", "const scalar *N", "scalar *out" }

local FIRST_LEG_COMMENT =
  "The step's first leg, for any u and N: the error estimate learns L's decay from it."

--- Defines the step, and gives the driver its vectors.
---@param unit Unit
---@param job Job
---@param stepper Stepper
function step.define(unit, job, stepper)
  local members, family =
    stepper.members or { { job = job, stepper = stepper } }, families.of(job.plan)
  local pool, result, spares
  unit.control = stepper.control
  unit:include(stepper.space or "space/points.c")
  for _, member in ipairs(members) do
    local writer = step.writer(unit, member.job, member.stepper, unit.step)
    -- Kernels that take turns share their buffers, except those that the driver holds.
    writer.pool.count = pool and pool.count or 0
    for buffer = writer.pool.count - 1, 0, -1 do
      if buffer ~= result and not tablex.find(spares, buffer) then
        table.insert(writer.pool.free, buffer)
      end
    end
    pool = writer.pool
    local suffix = #members > 1 and "_by_" .. member.job.kernel.name or ""
    writer:define("take_step" .. suffix, STEP, family.comment, Writer.take_step)
    result = result or pool.buffer_of[family.result] or pool:take()
    spares = spares or { pool:take(), pool:take(), pool:take() }
    if job.plan.witness then
      writer:define(
        "solve_first_leg" .. suffix,
        FIRST_LEG,
        FIRST_LEG_COMMENT,
        Writer.solve_first_leg
      )
    end
  end
  if #members > 1 then
    composite.define_switch(unit, members, "take_step", STEP)
  end
  if #members > 1 and job.plan.witness then
    composite.define_switch(unit, members, "solve_first_leg", FIRST_LEG)
  end

  unit:constant("RESULT_VECTOR", result, "among those of the step")
  unit:vectors("vectors", pool.count)
  unit.reserve:line("solver->result = solver->vectors[RESULT_VECTOR];")
  local is_apart = family.has_own_trial or stepper.space
  unit.reserve:line(
    "solver->trial = %s;",
    is_apart and "reserve_state(solver, memory)" or "solver->result"
  )
  unit.idle = spares
end

return step

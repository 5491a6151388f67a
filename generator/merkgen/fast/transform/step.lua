--- Writes take_step() in modes, and the state inside a step. Only the new u and the embedded
--- solution are brought to the points for the driver.
local code = require("merkgen.emit.code")
local number = require("merkgen.emit.number")
local plans = require("merkgen.method.plan")
local rational = require("merkgen.exact.rational")
local sources = require("merkgen.fast.sources")
local sweeps = require("merkgen.fast.transform.sweeps")
local tablex = require("pl.tablex")

local step = {}

---@class TableUse
---@field length Rational how far its fast problems have run
---@field parts integer
---@field is_estimating boolean whether only adaptive steps need it

--- The tables that a step reads, and the number of each by its length.
---@param plan Plan
---@return TableUse[]
---@return table<string, integer> from 0
function step.tables(plan)
  local uses, numbers = {}, {}
  local function need(length, problem, is_estimating)
    local key = tostring(length)
    numbers[key] = numbers[key] or #uses
    local use = uses[numbers[key] + 1] or { length = length, parts = 0, is_estimating = true }
    use.parts = math.max(use.parts, #problem.forcing + 1)
    use.is_estimating, uses[numbers[key] + 1] = use.is_estimating and is_estimating, use
  end
  for _, problem in ipairs(plan.problems) do
    for _, stop in ipairs(problem.stops) do
      need(stop.node - problem.origin, problem, false)
    end
    if problem.embeds then
      need(rational.ONE, problem, true)
    end
  end
  if plan.witness and plan.witness.problem then
    need(plan.witness.node, plan.witness.problem, true)
  end
  return uses, numbers
end

--- Gives each Nj, and each stage that a fast problem starts from, one of solver->kept. What a
--- piece of the trajectory reads has its place to itself.
---@param job Job
---@return table<string, string> places by the vector's name
---@return integer count
local function place_vectors(job)
  local problems, last_read, free, count = job.plan.problems, {}, {}, 0
  for index, problem in ipairs(problems) do
    local until_index = tablex.find(job.route.pieces, problem) and math.huge or index
    local names = sources.reads(sources.of(problem.forcing))
    names[#names + 1] = "U" .. problem.start
    for _, name in ipairs(names) do
      last_read[name] = math.max(last_read[name] or 0, until_index)
    end
  end
  local witness = job.plan.witness or {}
  for _, name in ipairs(sources.reads(sources.of({ witness.terms }))) do
    last_read[name] = math.max(last_read[name] or 0, witness.before)
  end

  local places = { U1 = "solver->start_modes", N = "solver->slow_modes" }
  for index, problem in ipairs(problems) do
    for _, stop in ipairs(problem.stops) do
      for _, stage in ipairs(stop.stages) do
        for _, name in ipairs({ "N" .. stage, last_read["U" .. stage] and "U" .. stage or nil }) do
          local buffer = 0
          while (free[buffer] or 0) > index do
            buffer = buffer + 1
          end
          free[buffer], count = (last_read[name] or index) + 1, math.max(count, buffer + 1)
          places[name] = ("solver->kept[%d]"):format(buffer)
        end
      end
    end
  end
  return places, count
end

---@class ModeWriter
---@field unit Unit
---@field job Job
---@field out Code
---@field numbers table<string, integer> of the tables
---@field places table<string, string>
local Writer = {}
Writer.__index = Writer

--- A call of a problem's sweep.
---@param index integer
---@param table_name string
---@param target string
---@param spell (fun(name: string): string)? where the vectors have no names in C
---@return string
function Writer:call(index, table_name, target, spell)
  local problem = self.job.plan.problems[index]
  local vectors = { "U" .. problem.start, table.unpack(sources.reads(sources.of(problem.forcing))) }
  local list = table.concat(spell and tablex.imap(spell, vectors) or vectors, ", ")
  return ("solve_problem%d(solver, %s, %s, %s);"):format(index, table_name, list, target)
end

---@param index integer
---@param length Rational
---@param target string
function Writer:solve(index, length, target)
  self.out:line(
    "%s",
    self:call(index, ("tables[%d]"):format(self.numbers[tostring(length)]), target)
  )
end

---@param node Rational
---@param value string
---@param result string
function Writer:evaluate(node, value, result)
  local time = number.sum({ "t", number.times(node, "H") })
  self.out:line("status = evaluate_modes(solver, %s, %s, NULL, %s);", time, value, result)
  self.out:line("if (status != %s_OK)", self.unit.prefix:upper())
  self.out:line("  return status;")
end

---@param name string
---@return string name
function Writer:declare(name)
  self.out:line("mode *const %s = %s;", name, self.places[name])
  return name
end

---@param index integer
---@param stop Stop
function Writer:reach(index, stop)
  local started = tablex.filter(stop.stages, function(stage)
    return self.places["U" .. stage]
  end)[1]
  local value = started and self:declare("U" .. started) or "U"
  self:solve(index, stop.node - self.job.plan.problems[index].origin, value)
  for _, stage in ipairs(stop.stages) do
    self:evaluate(stop.node, value, self:declare("N" .. stage))
  end
end

---@param witness Witness
function Writer:make_witness(witness)
  local out = self.out
  out:blank()
  out:comment("The witness, at s = %s, against which the last forcing is held.", witness.node)
  out:open("if (keep & KEEP_ESTIMATE)")
  if witness.terms then
    local reads = table.concat(sweeps.witness(self.unit, witness.terms), ", ")
    out:line("form_witness(solver, %s, solver->witness_modes);", reads)
  else
    self:solve(witness.before, witness.node, "U")
    self:evaluate(witness.node, "U", "solver->witness_modes")
  end
  out:close()
end

function Writer:take_step()
  local plan, unit = self.job.plan, self.unit
  local parameters = { "double t", "double H", "const scalar *u", "scalar *next", "int keep" }
  local comment = "One step, in modes. Nj is N at stage j, and Dj = Nj - N. `next` may be u."
  local out = unit:open_function("int", "take_step", parameters, comment, unit.step)
  self.out = out
  out:line("int status = begin_in_modes(solver, t, u);")
  out:line("if (status != %s_OK)", unit.prefix:upper())
  out:line("  return status;")
  out:line("const mode_table *const tables = solver->slots[0].tables;")
  out:line("const mode *const U1 = %s, *const N = %s;", self.places.U1, self.places.N)
  out:line("mode *const U = solver->end_modes; /* each stage in turn, and at last the new u */")
  out:line("(void)H;")
  for index, problem in ipairs(plan.problems) do
    if plan.witness and plan.witness.before == index then
      self:make_witness(plan.witness)
    end
    out:blank()
    out:comment("%s", plans.describe(problem))
    for _, stop in ipairs(index < #plan.problems and problem.stops or {}) do
      self:reach(index, stop)
    end
    if problem.embeds then
      out:open("if (keep & KEEP_ESTIMATE)")
      out:comment("At s = 1, it gives a solution of order %d.", plan.embedded_order)
      self:solve(index, rational.ONE, "U")
      out:line("to_points(solver, U, solver->embedded);")
      out:close()
    end
  end
  local last = plan.problems[#plan.problems]
  self:solve(#plan.problems, last.span, "U")
  out:line("return end_in_modes(solver, next, keep);")
  out:close()
end

--- Defines solve_piece(), and form_piece(), which gives one coefficient of a piece's forcing.
---@param spell fun(name: string): string
function Writer:pieces(spell)
  local unit, plan, pieces = self.unit, self.job.plan, self.job.route.pieces
  local comment = "y = piece k of the last step's trajectory, at a table's length."
  local out =
    unit:open_function("void", "solve_piece", { "int k", "mode_table table", "mode *y" }, comment)
  for k, problem in ipairs(pieces) do
    out:line("if (k == %d)", k - 1)
    out:line("  %s", self:call(tablex.find(plan.problems, problem), "table", "y", spell))
  end
  out:close()

  comment = "Mode i of the coefficient of s^d in that piece's forcing."
  out = unit:open_function("mode", "piece_forcing", { "int k", "int d", "size_t i" }, comment)
  out:line("const mode N = %s[i];", spell("N"))
  for k, problem in ipairs(pieces) do
    for d, terms in ipairs(problem.forcing) do
      out:line("if (k == %d && d == %d)", k - 1, d - 1)
      out:line(
        "  return %s;",
        number.sum(tablex.imap(function(term)
          local value = term.source > 1 and ("(%s[i] - N)"):format(spell("N" .. term.source)) or "N"
          return number.times(term.weight, value, unit.scalar)
        end, terms))
      )
    end
  end
  out:line("return 0;")
  out:close()
end

---@param unit Unit
---@param job Job
---@param planes Plane[]
function step.define(unit, job, planes)
  local plan = job.plan
  local places, count = place_vectors(job)
  local writer = { unit = unit, job = job, places = places, numbers = select(2, step.tables(plan)) }
  setmetatable(writer, Writer)
  local function spell(name)
    return places[name]
  end
  unit:constant("KEPT_VECTORS", math.max(count, 1), "of modes, for the stages of a step")
  for index, problem in ipairs(plan.problems) do
    sweeps.solution(unit, "solve_problem" .. index, planes, problem)
  end
  writer:pieces(spell)
  unit:include("fast/transform/step.c")
  writer:take_step()
  if plan.witness then
    unit:include("fast/transform/blind.c")
    local reads = tablex.imap(spell, sweeps.mismatch(unit, plan.problems[#plan.problems].forcing))
    local find = code.new()
    find:line(
      "find_mismatch(solver, s, witness, %s, solver->mismatch_modes, solver->inner_modes);",
      table.concat(reads, ", ")
    )
    unit:include("fast/transform/estimate.c", { find = find:text() })
  end
end

return step

--- Micro steps for a small problem: each component is a local variable, and L's zeros vanish. A
--- kernel supplies the arithmetic of one micro step; this file puts it in loops, or repeats it.
local coefficients = require("merkgen.emit.coefficients")
local entry = require("merkgen.problem.entry")
local legs = require("merkgen.method.legs")
local marching = require("merkgen.fast.subcycling.marching")
local number = require("merkgen.emit.number")

local locals = {}

--- Both parts see y_0, y_1, ..., the forcing's coefficients p0_0, p1_0, ..., and the micro step's
--- length as h in time and as ds in s. Values that turn out to be idle are removed.
---@class MicroStep
---@field prepare fun(out: Code) writes what equal micro steps share
---@field take fun(out: Code) writes the one that starts at s, which updates y

---@class SmallMatrix
---@field size integer
---@field count integer of entries that are not zero
---@field scalar Scalar
---@field rows { column: integer, entry: integer }[][] by row from 0; `entry` indexes `entries`
---@field entries string[] each distinct entry as a C operand

---@param unit Unit
---@param job Job
---@return SmallMatrix
local function small_matrix(unit, job)
  local source = job.entries()
  local L =
    { size = source.size, count = #source.values, scalar = unit.scalar, rows = {}, entries = {} }
  local index_of, expressions, places = {}, {}, {}
  for i = 0, source.size - 1 do
    L.rows[i] = {}
  end
  for k, value in ipairs(source.values) do
    local key = entry.code(value)
    if not index_of[key] then
      index_of[key] = #L.entries + 1
      if type(value) == "number" then
        L.entries[index_of[key]] = number.real(value, unit.scalar)
      else
        L.entries[index_of[key]] = ""
        expressions[#expressions + 1], places[#places + 1] = value, index_of[key]
      end
    end
    table.insert(
      L.rows[source.rows[k] - 1],
      { column = source.columns[k] - 1, entry = index_of[key] }
    )
  end
  local array = #expressions > 0 and coefficients.declare(unit, "varying_entries", expressions)
  for k, place in ipairs(places) do
    L.entries[place] = ("%s[%d]"):format(array, k - 1)
  end
  return L
end

--- The terms of one row of L x, where x's components are x_0, x_1, ...
---@param L SmallMatrix
---@param row integer
---@param x string
---@param entries string[]? to stand in for L's own
---@return string[]
function locals.row_terms(L, row, x, entries)
  local terms = {}
  for k, term in ipairs(L.rows[row]) do
    local factor = (entries or L.entries)[term.entry] .. " * "
    terms[k] = ("%s%s_%d"):format(factor:gsub("^(%-?)1%.0F? %* $", "%1"), x, term.column)
  end
  return terms
end

--- Writes the locals of a leg, then `march`, then the store of its result.
---@param out Code
---@param size integer
---@param work { from: string, to: string, forcing: string[] }
---@param march fun()
local function with_locals(out, size, work, march)
  local first_line = #out.lines + 1
  for i = 0, size - 1 do
    for d, vector in ipairs(work.forcing) do
      out:value("scalar", ("p%d_%d"):format(d - 1, i), ("%s[%d]"):format(vector, i))
    end
    out:line("scalar y_%d = %s[%d];", i, work.from, i)
  end
  march()
  for i = 0, size - 1 do
    out:line("%s[%d] = y_%d;", work.to, i, i)
  end
  out:prune(first_line)
end

---@param unit Unit
---@param size integer
---@param name string
---@param terms integer
---@param micro MicroStep
local function define_looped(unit, size, name, terms, micro)
  local out = unit:open_function("inline void", name, marching.PARAMETERS)
  local work = { from = "from", to = "to", forcing = {} }
  for d = 1, terms do
    work.forcing[d] = ("p[%d]"):format(d - 1)
  end
  out:line("(void)solver;")
  with_locals(out, size, work, function()
    out:open(
      "for (steps = first_equal_steps(steps); steps.count > 0; steps = next_equal_steps(steps))"
    )
    out:line("const real h = (real)(H * steps.h);")
    out:value("real", "ds", "(real)steps.h")
    micro.prepare(out)
    out:open("for (long long step = 0; step < steps.count; ++step)")
    out:value("real", "s", "(real)(steps.s + (double)step * steps.h)")
    micro.take(out)
    out:close()
    out:close()
  end)
  out:close()
end

---@param out Code
---@param job Job
---@param work FastWork
---@param micro MicroStep
local function write_repeated(out, job, work, micro)
  local scalar = job.problem.scalar
  out:open("")
  with_locals(out, job.size, work, function()
    for _, equal in ipairs(legs.equal_steps(work.leg, job.substeps)) do
      out:open("")
      out:line("const real h = (real)(H * %s);", number.ratio(equal.h))
      out:value("real", "ds", number.ratio(equal.h, scalar))
      micro.prepare(out)
      for k = 0, equal.count - 1 do
        out:open("")
        out:value("real", "s", number.ratio(equal.s + equal.h * k, scalar))
        micro.take(out)
        out:close()
      end
      out:close()
    end
  end)
  out:close()
end

---@param unit Unit
---@param job Job
---@param micro_step fun(L: SmallMatrix, tableau: Tableau, terms: integer): MicroStep
---@return Stepper
function locals.declare(unit, job, micro_step)
  local L = small_matrix(unit, job)
  local stepper = marching.declare(unit, job, function(name, tableau, terms)
    define_looped(unit, L.size, name, terms, micro_step(L, tableau, terms))
  end)
  if job.loop_free then
    function stepper.advance(writer, work)
      local tableau = job.tableaux[work.leg.problem.inner]
      write_repeated(writer.out, job, work, micro_step(L, tableau, #work.forcing))
    end
  end
  return stepper
end

return locals

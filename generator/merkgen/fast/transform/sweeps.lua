--- The loops over modes: one for each fast problem, which serves all of its stops, and one for the
--- mismatch of the error estimate. Each is a function for one line, and one that visits the lines.
local modes = require("merkgen.operators.modes")
local number = require("merkgen.emit.number")
local plans = require("merkgen.method.plan")
local sources = require("merkgen.fast.sources")
local tablex = require("pl.tablex")

local sweeps = {}

--- One real number in the matrix by which a table weighs a mode.
---@class Plane
---@field row integer from 1
---@field column integer
---@field is_imaginary boolean

--- The planes that some power of the symbol can reach.
---@param found Modes
---@return Plane[]
function sweeps.planes(found)
  local count, reaches, planes = found.coupled, tablex.deepcopy(found.links), {}
  for via = 1, count do
    for row = 1, count do
      for column = 1, count do
        reaches[row][column] = reaches[row][column] or reaches[row][via] and reaches[via][column]
      end
    end
  end
  for row = 1, count do
    for column = 1, count do
      for part = 1, (row == column or reaches[row][column]) and (found.complex and 2 or 1) or 0 do
        planes[#planes + 1] = { row = row, column = column, is_imaginary = part == 2 }
      end
    end
  end
  return planes
end

---@class SweepArguments
---@field has_table boolean? it takes a table first, and goes pack by pack; or else
---@field real string? a number
---@field reads string[]
---@field writes string[]

--- Defines NAME_line(), and NAME(), which calls it for every line.
---@param unit Unit
---@param name string
---@param comment string
---@param vectors SweepArguments
---@param body fun(out: Code)
local function define(unit, name, comment, vectors, body)
  local inner, outer, arguments = { "const basis *base" }, {}, { "base" }
  if vectors.has_table then
    inner[2], outer[1] = "const real *restrict W", "mode_table table"
    arguments[2] = "table_line(table, base, line)"
  elseif vectors.real then
    inner[2], outer[1], arguments[2] =
      "real " .. vectors.real, "real " .. vectors.real, vectors.real
  end
  for _, kind in ipairs({ { "const ", vectors.reads }, { "", vectors.writes } }) do
    for _, vector in ipairs(kind[2]) do
      local pointer = kind[1] .. (vectors.has_table and "pack *" or "real *")
      inner[#inner + 1], outer[#outer + 1] =
        pointer .. "restrict " .. vector, kind[1] .. "mode *" .. vector
      arguments[#arguments + 1] = ("(%s)(%s + first)"):format(pointer, vector)
    end
  end
  local out = unit.functions
  out:blank()
  out:comment("%s", comment)
  out:open("static void %s_line(%s)", name, table.concat(inner, ", "))
  body(out)
  out:close()
  unit:open_function("void", name, outer)
  out:open("for (const basis *base = solver->bases; base < solver->bases + BASIS_COUNT; ++base)")
  modes.each_line(unit, out, function()
    out:line("const size_t first = base->first_mode + line * base->pitch;")
    out:line("%s_line(%s);", name, table.concat(arguments, ", "))
  end)
  out:close()
  out:close()
end

--- Declares the D's of one mode, and returns what writes sums of N and the D's.
---@param unit Unit
---@param out Code
---@param sums Term[][]
---@param index string
---@param type string
---@param suffix string tells one field's names from another's
---@return fun(terms: Term[]): string
local function read_sources(unit, out, sums, index, type, suffix)
  local values = { ("N[%s]"):format(index) }
  for _, source in ipairs(sources.of(sums)) do
    if source > 1 then
      values[source] = "D" .. source .. suffix
      out:line("const %s %s = N%d[%s] - %s;", type, values[source], source, index, values[1])
    end
  end
  return function(terms)
    return number.sum(tablex.imap(function(term)
      return number.times(term.weight, values[term.source], unit.scalar)
    end, terms))
  end
end

---@param field integer from 1
---@return string
local function index_in(field)
  return field == 1 and "i" or field == 2 and "field + i" or (field - 1) .. " * field + i"
end

--- Pack i of every field, with the weights at w.
---@param unit Unit
---@param out Code
---@param planes Plane[]
---@param forcing Forcing
---@param load string the function that reads a pack of weights
local function write_solution(unit, out, planes, forcing, load)
  local count, inputs = planes[#planes].row, {}
  for field = 1, count do
    local suffix = count > 1 and "_" .. field or ""
    local sum = read_sources(unit, out, forcing, index_in(field), "pack", suffix)
    inputs[field] = { [0] = ("u[%s]"):format(index_in(field)) }
    for d, terms in ipairs(forcing) do
      if #terms > 0 then
        inputs[field][d] = ("p%d%s"):format(d - 1, suffix)
        out:line("const pack %s = %s;", inputs[field][d], sum(terms))
      end
    end
  end
  for row = 1, count do
    local straight, turned = {}, {}
    for part = #forcing, 0, -1 do -- the small terms first
      for p, plane in ipairs(planes) do
        local input, place = inputs[plane.column][part], part * #planes + p - 1
        local at = place == 0 and "w"
          or place == 1 and "w + plane"
          or ("w + %d * plane"):format(place)
        if plane.row == row and input then
          table.insert(
            plane.is_imaginary and turned or straight,
            ("%s(%s) * %s"):format(load, at, input)
          )
        end
      end
    end
    straight[#straight + 1] = turned[1] and "turned(" .. number.sum(turned) .. ")"
    out:line("y[%s] = %s;", index_in(row), number.sum(straight))
  end
end

--- Defines NAME(solver, table, u, N, ..., y), which solves a fast problem up to a table's length.
---@param unit Unit
---@param name string
---@param planes Plane[]
---@param problem FastProblem
function sweeps.solution(unit, name, planes, problem)
  local reads = tablex.insertvalues({ "u" }, sources.reads(sources.of(problem.forcing)))
  local comment = ("y' = L y + %s, from u."):format(plans.describe_forcing(problem))
  define(unit, name, comment, { reads = reads, writes = { "y" }, has_table = true }, function(out)
    out:line("const size_t plane = base->plane, distinct = packs_in(base->distinct);")
    if planes[#planes].row > 1 then
      out:line("const size_t field = base->field_modes / MODES_IN_PACK;")
    end
    out:open("for (size_t i = 0; i < distinct; ++i)")
    out:line("const real *const w = W + i * MODES_IN_PACK;")
    write_solution(unit, out, planes, problem.forcing, "weights_from")
    out:close()
    if unit.flags.WITH_MIRRORED_SYMBOL then
      out:line("const size_t length = base->length;")
      out:open("for (size_t i = distinct; i < packs_in(length); ++i)")
      out:line("const real *const w = W + (length - i * MODES_IN_PACK);")
      write_solution(unit, out, planes, problem.forcing, "weights_down_from")
      out:close()
    end
  end)
end

--- Defines a sweep that treats the real and imaginary parts of all modes alike.
---@param unit Unit
---@param name string
---@param comment string
---@param arguments SweepArguments
---@param sums Term[][] all that it will sum
---@param body fun(out: Code, sum: fun(terms: Term[]): string)
local function define_plain(unit, name, comment, arguments, sums, body)
  define(unit, name, comment, arguments, function(out)
    out:open("for (size_t field = 0; field < COUPLED_FIELDS; ++field)")
    out:line("const size_t first = field * base->field_modes * REALS_IN_MODE;")
    out:open("for (size_t i = first; i < first + base->length * REALS_IN_MODE; ++i)")
    body(out, read_sources(unit, out, sums, "i", "real", ""))
    out:close()
    out:close()
  end)
end

--- Defines form_witness(), for a witness that is a sum of N and the D's.
---@param unit Unit
---@param terms Term[]
---@return string[] reads the vectors that it takes before its result
function sweeps.witness(unit, terms)
  local arguments = { reads = sources.reads(sources.of({ terms })), writes = { "y" } }
  define_plain(unit, "form_witness", "The witness.", arguments, { terms }, function(out, sum)
    out:line("y[i] = %s;", sum(terms))
  end)
  return arguments.reads
end

--- Defines find_mismatch(), which takes the measures of driver/estimate.c mode by mode.
---@param unit Unit
---@param forcing Forcing the last
---@return string[] reads the vectors that it takes after s and the witness
function sweeps.mismatch(unit, forcing)
  local reads = sources.reads(sources.of(forcing))
  local arguments = { real = "s", reads = { "witness", table.unpack(reads) } }
  arguments.writes = { "mismatch", "blind" }
  local comment = "The witness less the last forcing at s, and the blind part of that."
  define_plain(unit, "find_mismatch", comment, arguments, forcing, function(out, sum)
    local slopes = {}
    for d = 2, #forcing do
      slopes[d - 1] = "p" .. d - 1
      out:line("const real p%d = %s;", d - 1, sum(forcing[d]))
    end
    local function change(s)
      return slopes[1] and ("%s * (%s)"):format(s, number.horner(slopes, s)) or s .. " * 0"
    end
    out:line("const real change = witness[i] - N[i];")
    out:line("mismatch[i] = change - %s;", change("s"))
    out:line("blind[i] = blind_mode(mismatch[i], change, %s);", change("s / 2"))
  end)
  return reads
end

return sweeps

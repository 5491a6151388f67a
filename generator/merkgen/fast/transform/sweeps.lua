--- The loops over modes that solve fast problems. Each is a function for one line, and one that
--- visits the lines.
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

--- Declares the coefficients of a forcing in one pack of one field, and returns their names.
---@alias PackForcing fun(out: Code, index: string, suffix: string): table<integer, string>

---@param unit Unit
---@param forcing Forcing
---@return PackForcing
local function from_sources(unit, forcing)
  return function(out, index, suffix)
    local values, coefficients = { ("N[%s]"):format(index) }, {}
    for _, source in ipairs(sources.of(forcing)) do
      if source > 1 then
        values[source] = "D" .. source .. suffix
        out:line("const pack %s = N%d[%s] - %s;", values[source], source, index, values[1])
      end
    end
    for d, terms in ipairs(forcing) do
      if #terms > 0 then
        coefficients[d] = ("p%d%s"):format(d - 1, suffix)
        local sum = number.sum(tablex.imap(function(term)
          return number.times(term.weight, values[term.source], unit.scalar)
        end, terms))
        out:line("const pack %s = %s;", coefficients[d], sum)
      end
    end
    return coefficients
  end
end

---@param field integer from 1
---@param is_imaginary boolean
---@return string
local function index_in(field, is_imaginary)
  local index = field == 1 and "i" or field == 2 and "field + i" or (field - 1) .. " * field + i"
  return is_imaginary and index .. " + pitch" or index
end

--- Pack i of every field, with the weights at w. Real weights take one part of the modes at a time.
---@param out Code
---@param planes Plane[]
---@param terms integer in the forcing
---@param forcing PackForcing
local function write_solution(out, planes, terms, forcing)
  local count, inputs = planes[#planes].row, {}
  local sides = planes[#planes].is_imaginary and { "_re", "_im" } or { "" }
  for side, suffix in ipairs(sides) do
    inputs[side] = {}
    for field = 1, count do
      local index = index_in(field, side == 2)
      inputs[side][field] = forcing(out, index, (count > 1 and "_" .. field or "") .. suffix)
      inputs[side][field][0] = ("u[%s]"):format(index)
    end
  end
  for row = 1, count do
    for side in ipairs(sides) do
      local products = {}
      for part = terms, 0, -1 do -- the small terms first
        for p, plane in ipairs(planes) do
          local input = inputs[plane.is_imaginary and 3 - side or side][plane.column][part]
          local place = part * #planes + p - 1
          local at = place == 0 and "0" or place == 1 and "plane" or place .. " * plane"
          local sign = plane.is_imaginary and side == 1 and "-" or ""
          if plane.row == row and input then
            products[#products + 1] = ("%sw[%s] * %s"):format(sign, at, input)
          end
        end
      end
      out:line("const pack y%d%s = %s;", row, sides[side], number.sum(products))
    end
  end
  for row = 1, count do
    for side, suffix in ipairs(sides) do
      out:line("y[%s] = y%d%s;", index_in(row, side == 2), row, suffix)
    end
  end
end

--- Defines NAME(solver, table, u, ..., y), which solves a fast problem up to a table's length.
---@param unit Unit
---@param name string
---@param comment string
---@param reads string[] the vectors between u and y
---@param write fun(out: Code)
local function define(unit, name, comment, reads, write)
  local inner, outer, arguments = {}, { "mode_table table" }, {}
  for k, vector in ipairs(tablex.insertvalues({ "u", "y" }, 2, reads)) do
    local const = vector == "y" and "" or "const "
    inner[k], outer[k + 1] = const .. "pack *restrict " .. vector, const .. "scalar *" .. vector
    arguments[k] = ("(%spack *)((%sreal *)%s + first)"):format(const, const, vector)
  end
  local out = unit.functions
  out:blank()
  out:comment("%s", comment)
  local head = "static void %s_line(const basis *base, const pack *restrict W, %s)"
  out:open(head, name, table.concat(inner, ", "))
  out:line("const size_t plane = base->plane / PACK, length = in_packs(base->length) / PACK;")
  local first_line = #out.lines + 1
  out:value("size_t", "field", "base->field_modes / PACK")
  out:value("size_t", "pitch", "base->pitch / PACK")
  out:value("size_t", "distinct", "in_packs(base->distinct) / PACK")
  out:open("for (size_t i = 0; i < length; ++i)")
  local place = unit.flags.WITH_MIRRORED_SYMBOL and "(i < distinct ? i : length - i)" or "i"
  out:line("const pack *const w = W + %s;", place)
  write(out)
  out:close()
  out:prune(first_line)
  out:close()

  unit:open_function("void", name, outer)
  out:open("for (const basis *base = solver->bases; base < solver->bases + BASIS_COUNT; ++base)")
  modes.each_line(unit, out, function()
    local parts = unit.flags.WITH_COMPLEX_SYMBOL and "1" or "MODE_PARTS"
    out:open("for (size_t part = 0; part < %s; ++part)", parts)
    out:line("const size_t first = base->first_mode + line_start(base, line) + part * base->pitch;")
    out:line(
      "%s_line(base, (const pack *)table_line(table, base, line), %s);",
      name,
      table.concat(arguments, ", ")
    )
    out:close()
  end)
  out:close()
  out:close()
end

--- One that forms its forcing from N and the D's as it goes.
---@param unit Unit
---@param name string
---@param planes Plane[]
---@param problem FastProblem
function sweeps.solution(unit, name, planes, problem)
  local comment = ("y' = L y + %s, from u."):format(plans.describe_forcing(problem))
  define(unit, name, comment, sources.reads(sources.of(problem.forcing)), function(out)
    write_solution(out, planes, #problem.forcing, from_sources(unit, problem.forcing))
  end)
end

--- Defines solve_piece(), which is given the coefficients of its forcing.
---@param unit Unit
---@param planes Plane[]
---@param terms integer
function sweeps.piece(unit, planes, terms)
  local names = {}
  for d = 1, terms do
    names[d] = "p" .. d - 1
  end
  local function given(_, index)
    return tablex.imap(function(name)
      return ("%s[%s]"):format(name, index)
    end, names)
  end
  define(unit, "solve_piece", "y' = L y + p0 + s p1 + ..., from u.", names, function(out)
    write_solution(out, planes, terms, given)
  end)
end

return sweeps

--- The sparse LU, ordered at generation. The factors are stored row by row, with each pivot
--- inverted and the rest of its row divided by it. Small ones are written out as straight-line
--- code, and large ones go by tables.
local code = require("merkgen.emit.code")
local entries = require("merkgen.operators.solve.real.entries")
local expand = require("merkgen.problem.expand")
local indices = require("merkgen.emit.indices")
local number = require("merkgen.emit.number")
local ordering = require("merkgen.operators.solve.real.ordering")
local tuning = require("merkgen.tuning")

local sparse = {}

local USE_KLU = '; add solve = "klu" to the file'

--- Where the factors keep each entry, from 0.
---@class FactorLayout: Elimination
---@field places table<integer, integer>[] by row and column

---@param order Elimination
---@return FactorLayout
local function lay_out(order)
  local places, count = {}, 0
  for i, row in ipairs(order.rows) do
    places[i] = {}
    for _, j in ipairs(row) do
      places[i][j], count = count, count + 1
    end
  end
  return setmetatable({ places = places }, { __index = order })
end

---@param layout FactorLayout
---@param matrix Matrix
---@return integer[] places of its entries
local function places_of(layout, matrix)
  local places = {}
  for k, row in ipairs(matrix.rows) do
    places[k] = layout.places[layout.turns[row]][layout.turns[matrix.columns[k]]]
  end
  return places
end

---@param unit Unit
---@param layout FactorLayout
local function declare_tables(unit, layout)
  local unknowns, starts, pivots, columns = {}, { 0 }, {}, {}
  for i, row in ipairs(layout.rows) do
    unknowns[i], starts[i + 1], pivots[i] =
      layout.unknowns[i] - 1, starts[i] + #row, layout.places[i][i]
    for _, j in ipairs(row) do
      columns[#columns + 1] = layout.unknowns[j] - 1
    end
  end
  local turns = {}
  for unknown, turn in ipairs(layout.turns) do
    turns[unknown] = turn - 1
  end
  indices.declare(unit, "LU_UNKNOWNS", unknowns)
  indices.declare(unit, "LU_TURNS", turns)
  indices.declare(unit, "LU_STARTS", starts)
  indices.declare(unit, "LU_PIVOTS", pivots)
  indices.declare(unit, "LU_COLUMNS", columns)
end

---@param layout FactorLayout
---@param L Matrix
---@param M Matrix?
---@param scalar Scalar
---@return string
local function written_elimination(layout, L, M, scalar)
  local out, sources, masses = code.new(), {}, {}
  for k, place in ipairs(M and places_of(layout, M) or {}) do
    masses[place] = ("M[%d]"):format(k - 1)
  end
  for k, place in ipairs(places_of(layout, L)) do
    sources[place] = ("tau * L[%d]"):format(k - 1)
  end
  for i, row in ipairs(layout.rows) do
    local places, terms = layout.places[i], {}
    for _, j in ipairs(row) do
      terms[j] = { masses[places[j]] or not M and i == j and "1" or nil }
      terms[j][#terms[j] + 1] = sources[places[j]] and "-" .. sources[places[j]]
    end
    out:open("")
    for _, j in ipairs(row) do
      out:line("const scalar e%d = %s;", j, number.sum(terms[j]))
      if j < i then
        out:line("f[%d] = e%d;", places[j], j)
        for _, k in ipairs(layout.rows[j]) do
          if k > j then
            local factor = ("f[%d]"):format(layout.places[j][k])
            table.insert(terms[k], "-" .. number.product("e" .. j, factor, scalar))
          end
        end
      elseif j == i then
        local expected = ("expected_pivot(solver, %d, tau)"):format(layout.unknowns[i] - 1)
        out:line("are_sound &= is_sound_pivot(e%d, %s);", j, expected)
        out:line("f[%d] = 1 / e%d;", places[j], j)
      else
        out:line(
          "f[%d] = %s;",
          places[j],
          number.product("e" .. j, "f[" .. places[i] .. "]", scalar)
        )
      end
    end
    out:close()
  end
  return out:text()
end

--- The unknown that is found last comes last in each sum, so that little waits for it.
---@param layout FactorLayout
---@param scalar Scalar
---@return string
local function written_substitution(layout, scalar)
  local out = code.new()
  local function product(i, j, operand)
    return number.product(("f[%d]"):format(layout.places[i][j]), operand, scalar)
  end
  for i, row in ipairs(layout.rows) do
    local terms = { ("x[%d]"):format(layout.unknowns[i] - 1) }
    for _, j in ipairs(row) do
      terms[#terms + 1] = j < i and "-" .. product(i, j, "y" .. j) or nil
    end
    out:line("const scalar y%d = %s;", i, product(i, i, number.group(terms)))
  end
  for i = #layout.rows, 1, -1 do
    local row, terms = layout.rows[i], { "y" .. i }
    for k = #row, 1, -1 do
      terms[#terms + 1] = row[k] > i and "-" .. product(i, row[k], "x" .. row[k]) or nil
    end
    out:line("const scalar x%d = %s;", i, number.sum(terms))
    out:line("x[%d] = x%d;", layout.unknowns[i] - 1, i)
  end
  return out:text()
end

---@param problem Problem
---@return RealSolver?
---@return string? refusal
function sparse.plan(problem)
  local form = problem.L
  if not expand.serves(form) then
    return nil, "L's entries are not known at generation"
  elseif form.size > tuning.ordered_rows then
    return nil, ("L has over %d rows"):format(tuning.ordered_rows) .. USE_KLU
  end
  local L = entries.pattern(form)
  local order = ordering.find(L.size, { L, problem.mass }, tuning.ordered_work)
  if not order then
    return nil, ("L's factors take over %d multiply-adds"):format(tuning.ordered_work) .. USE_KLU
  end
  local writes_solve = order.entries <= tuning.written_factor_entries
  local writes_factors = writes_solve and order.work <= tuning.written_factor_work
  return {
    factor_time = (writes_factors and 0.25 or 0.8) * (order.work + order.entries) + 4 * L.size,
    solve_time = writes_solve and 0.25 * order.entries + 5 or 0.6 * order.entries + 4 * L.size,
    declare = function(unit, parts)
      local layout = lay_out(order)
      unit:constant("LU_ENTRIES", order.entries, "of the factors")
      unit:workspace("scalar", "factors", "LU_ENTRIES")
      entries.declare(unit, form, L, parts)
      if not writes_factors then
        declare_tables(unit, layout)
        indices.declare(unit, "LU_PLACES", places_of(layout, L))
        if problem.mass then
          indices.declare(unit, "MASS_PLACES", places_of(layout, problem.mass))
        end
        unit:vector("spread_row")
      end
      unit:include(
        ("operators/solve/real/%s_factors.c"):format(writes_factors and "written" or "tabled"),
        {
          elimination = writes_factors
            and written_elimination(layout, L, problem.mass, unit.scalar),
        }
      )
      unit:include(
        ("operators/solve/real/%s_solve.c"):format(writes_solve and "written" or "tabled"),
        {
          substitution = writes_solve and written_substitution(layout, unit.scalar),
        }
      )
    end,
  }
end

return sparse

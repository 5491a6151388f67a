--- The ways to factor and solve (M - tau L) x = b for one real tau.
--- templates/operators/solve/real/system.c lists the C functions that each defines.
local band = require("merkgen.operators.solve.band")
local coefficients = require("merkgen.emit.coefficients")
local entries = require("merkgen.operators.solve.real.entries")
local expand = require("merkgen.problem.expand")
local indices = require("merkgen.emit.indices")
local operators = require("merkgen.operators")
local sparse = require("merkgen.operators.solve.real.sparse")
local tuning = require("merkgen.tuning")

local real = {}

--- One way, laid out for one L. Times are in the nanoseconds of fast/costs.lua.
---@class RealSolver
---@field factor_time number
---@field solve_time number
---@field always_pivots boolean? so that it needs no other way behind it
---@field declare fun(unit: Unit, parts: Operator[])

---@param problem Problem
---@param size integer
---@return RealSolver?
local function plan_band(problem, size)
  local layout = not problem.mass and size > tuning.smallest_real_band and band.layout(problem.L)
  return layout
    and {
      factor_time = size * (10 + 0.5 * layout.reach ^ 2),
      solve_time = size * (2 + layout.reach),
      declare = function(unit, parts)
        band.declare_entries(unit, layout, parts)
        unit:workspace("wide", "factors", "dimension_of(solver) * BAND_WIDTH")
        unit:workspace("wide", "in_order", "dimension_of(solver)")
        unit:include("operators/solve/real/band.c")
      end,
    }
end

---@param problem Problem
---@param size integer
---@return RealSolver?
local function plan_dense(problem, size)
  local is_full = problem.dimension and operators.cost(problem.L, size) >= size ^ 2
  if not is_full or size <= tuning.smallest_dense_lu or size > tuning.pivoted_rows then
    return nil
  end
  local is_sparse = problem.L.kind == "sparse" and #problem.L.values < size ^ 2 / 2
  return not is_sparse
    and {
      factor_time = 0.05 * size ^ 3 + size ^ 2,
      solve_time = 0.15 * size ^ 2,
      always_pivots = true,
      declare = function(unit)
        unit:include("operators/solve/real/dense.c")
      end,
    }
end

---@param problem Problem
---@return RealSolver?
---@return string? refusal
local function plan_klu(problem)
  if not expand.serves(problem.L) then
    return nil, "L's entries are not known at generation"
  elseif problem.scalar == "complex" then
    return nil, 'solve = "klu" serves only real problems'
  end
  local size = problem.dimension
  return { -- as for a mesh in a plane
    factor_time = 20 * size ^ 1.5,
    solve_time = 60 * size,
    declare = function(unit, parts)
      local L = entries.pattern(problem.L)
      local count = #L.rows + (problem.mass and #problem.mass.rows or size)
      unit.flags.WITH_KLU = true
      unit:constant("KLU_ENTRIES", count, "at most, in M - tau L")
      indices.declare_rows(unit, "PATTERN", L)
      unit.declarations:verbatim(unit:render("operators/solve/real/klu_types.c"))
      unit.fields:line("klu_system klu;")
      unit.reserve:line("reserve_klu(solver, memory);")
      entries.declare(unit, problem.L, L, parts)
      unit:include("operators/solve/real/klu.c")
    end,
  }
end

--- Ordering is slow, and each L is asked about several times.
---@type table<Form, { solver: RealSolver?, refusal: string? }>
local planned = setmetatable({}, { __mode = "k" })

---@param problem Problem
---@param size integer the dimension, or a typical one
---@return RealSolver?
---@return string? refusal
function real.plan(problem, size)
  if problem.solve == "klu" then
    return plan_klu(problem)
  end
  local known = planned[problem.L]
  if not known then
    known = { solver = plan_dense(problem, size) or plan_band(problem, size) }
    if not known.solver then
      known.solver, known.refusal = sparse.plan(problem)
    end
    planned[problem.L] = known
  end
  return known.solver, known.refusal
end

---@param unit Unit
---@param M Matrix
local function declare_mass(unit, M)
  unit.flags.WITH_MASS = true
  indices.declare_rows(unit, "MASS", M)
  unit:vector("row_scales")
  unit:vector("mass_probe")
  unit:workspace("real", "inverse_masses", "dimension_of(solver)")
  local array = coefficients.declare(unit, "masses", M.values)
  unit:include("operators/noise.c")
  unit:include("operators/solve/real/mass.c", { entries = "return " .. array .. ";" })
end

---@param unit Unit
---@param problem Problem
---@param solver RealSolver
---@param parts Operator[]
function real.declare(unit, problem, solver, parts)
  local size = problem.dimension or math.huge
  local rows = (solver.always_pivots or size <= tuning.rescued_rows) and size or 0
  unit:constant("PIVOTED_ROWS", rows, "of the dense LU; 0 if L is too large for one")
  unit.declarations:blank()
  unit.declarations:verbatim(unit:render("operators/solve/real/types.c"))
  unit.fields:line("pivoted_factors pivoted;")
  unit.flags.WITH_INVERSE = size > 1
    and size <= tuning.inverted_rows
    and problem.scalar ~= "complex"
  if unit.flags.WITH_INVERSE then
    unit.fields:line("scalar inverse[%d][%d]; /* column by column */", size, size)
  end
  unit.reserve:line("reserve_pivoted(solver, memory);")
  if problem.mass then
    declare_mass(unit, problem.mass)
  else
    unit:include("operators/solve/real/identity.c")
  end
  unit:include("operators/solve/real/pivoted.c")
  solver.declare(unit, parts)
  unit:include("operators/solve/real/system.c")
end

return real

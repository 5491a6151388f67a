--- The ways to factor and solve (I - gamma L) x = b. templates/operators/solve/types.c lists the C
--- functions that each defines.
local band = require("merkgen.operators.solve.band")
local lanes = require("merkgen.emit.lanes")

local solve = {}

--- One way, laid out for one L. Costs are for one real row.
---@class LinearSolver
---@field solve_work number multiply-adds of a vectorised loop that take as long as a solve
---@field factor_work number the same for a factorisation
---@field solve_time number in the nanoseconds of fast/costs.lua
---@field declare fun(unit: Unit, parts: Operator[])

--- The best comes first. Each returns why not, if it cannot serve.
---@type (fun(form: Form): LinearSolver?, string?)[]
local WAYS = { band.plan }

---@param form Form
---@return LinearSolver?
---@return string? refusal of the last way
function solve.plan(form)
  local solver, refusal
  for _, way in ipairs(WAYS) do
    if not solver then
      solver, refusal = way(form)
    end
  end
  return solver, refusal
end

---@param unit Unit
---@param solver LinearSolver
---@param parts Operator[]
function solve.declare(unit, solver, parts)
  lanes.declare(unit)
  unit.declarations:blank()
  unit.declarations:verbatim(unit:render("operators/solve/types.c"))
  unit:include("operators/solve/arithmetic.c")
  solver.declare(unit, parts)
end

return solve

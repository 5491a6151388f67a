--- N for fields by differences, as the driver's call_slow(); and the means that observables hold.
local determined = require("merkgen.operators.determined")
local number = require("merkgen.emit.number")
local points = require("merkgen.emit.points")

local fields = {}

--- Defines the function for a stage's source.
---@param unit Unit
---@param domain Domain
---@param stage Stage
---@return string[] statements that work the stage out, in a function that returns a status
local function define_stage(unit, domain, stage)
  local symbol, targets = stage.image.symbol, { { name = "source", formula = stage.source } }
  if not stage.terms then
    local name = "source_of_mean" .. symbol.index
    points.define(unit, domain, name, "What a mean is taken of.", targets)
    unit:include("operators/mean.c")
    return {
      ("%s(solver, t, u, solver->averaged);"):format(name),
      ("solver->means[%d] = mean_of(solver->averaged);"):format(symbol.index - 1),
    }
  end
  determined.declare(unit, domain, stage)
  local place = symbol.index - #domain.fields - 1
  local name, system = "source_of_field" .. place, ("solver->determined[%d]"):format(place)
  points.define(unit, domain, name, ("The source of %s."):format(stage.image.name), targets)
  return {
    ("%s(solver, t, u, %s.values);"):format(name, system),
    ("if (solve_field(&%s, u) != MERK_OK)"):format(system),
    "  return MERK_ERROR_UNDETERMINED;",
  }
end

---@param unit Unit
---@param problem Problem whose N has formulas at the points
function fields.define_slow(unit, problem)
  local domain, N, targets, arrays = problem.domain, problem.N, {}, {}
  local statements, means = {}, #problem.equations.nonlocal.means
  if means > 0 then
    unit.fields:line("scalar means[%d];", means)
    unit:workspace("scalar", "averaged", domain.points)
  end
  for _, stages in ipairs({ N.stages, N.observed }) do
    for _, stage in ipairs(stages) do
      statements[stage] = statements[stage] or define_stage(unit, domain, stage)
    end
  end
  local function open(name, parameters, stages)
    local out = unit:open_function("int", name, { "double t", "const scalar *u", parameters })
    for _, stage in ipairs(stages) do
      for _, statement in ipairs(statements[stage]) do
        out:line("%s", statement)
      end
    end
    return out
  end
  if #N.observed > 0 then
    local out = open("take_means", nil, N.observed)
    out:line("return MERK_OK;")
    out:close()
  end

  for k, name in ipairs(domain.fields) do
    targets[k] = { name = name .. "_rate", formula = N.at_points[k] }
    arrays[k] = number.shifted("out", (k - 1) * domain.points)
  end
  points.define(unit, domain, "slow_rates", "N(t, u), field by field.", targets)
  local out = open("call_slow", "scalar *out", N.stages)
  out:line("slow_rates(solver, t, u, %s);", table.concat(arrays, ", "))
  out:line("return MERK_OK;")
  out:close()
end

return fields

--- N for fields by differences, as the driver's call_slow().
local number = require("merkgen.emit.number")
local points = require("merkgen.emit.points")

local fields = {}

---@param unit Unit
---@param problem Problem whose N has formulas at the points
function fields.define_slow(unit, problem)
  local domain, targets, arrays = problem.domain, {}, {}
  for k, name in ipairs(domain.fields) do
    targets[k] = { name = name .. "_rate", formula = problem.N.at_points[k] }
    arrays[k] = number.shifted("out", (k - 1) * domain.points)
  end
  points.define(unit, domain, "slow_rates", "N(t, u), field by field.", targets)
  local out =
    unit:open_function("int", "call_slow", { "double t", "const scalar *u", "scalar *out" })
  out:line("slow_rates(solver, t, u, %s);", table.concat(arrays, ", "))
  out:line("return MERK_OK;")
  out:close()
end

return fields

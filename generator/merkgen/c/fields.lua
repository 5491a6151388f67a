--- N for fields by differences, as the driver's call_slow().
local number = require("merkgen.emit.number")
local points = require("merkgen.emit.points")

local fields = {}

---@param problem Problem
---@return string
local function head(problem)
  local text = "static int @_slow_body(double t, const scalar *u, scalar *out, size_t n, "
    .. "const @_options *options)"
  return (text:gsub("@", problem.name))
end

---@param unit Unit
---@param problem Problem whose N has formulas at the points
function fields.define_slow(unit, problem)
  local domain, targets, arrays = problem.domain, {}, {}
  for k, name in ipairs(domain.fields) do
    targets[k] = { name = name .. "_rate", formula = problem.N.at_points[k] }
    arrays[k] = number.shifted("out", (k - 1) * domain.points)
  end
  unit.declarations:line("%s;", head(problem))
  points.define(unit, domain, "slow_rates", "N(t, u), field by field.", targets)
  local out = unit.functions
  out:blank()
  out:open("%s", head(problem))
  out:line(
    "const %s_solver *const solver = (const void *)options; /* they come first */",
    problem.name
  )
  out:line("(void)n;")
  out:line("slow_rates(solver, t, u, %s);", table.concat(arrays, ", "))
  out:line("return %s_OK;", unit.prefix:upper())
  out:close()
end

return fields

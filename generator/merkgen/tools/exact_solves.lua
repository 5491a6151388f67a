--- Where a problem leaves `inner` open, the tools weigh exact fast solves against micro steps.
local inner = require("merkgen.method.inner")
local merkgen = require("merkgen")
local tablex = require("pl.tablex")

local exact_solves = {}

--- The same problem with exact solves, if it leaves that open and a kernel of its choice serves.
---@param problem Problem
---@return Problem?
function exact_solves.alternative(problem)
  if not problem.inner.is_default or problem.substeps then
    return nil
  end
  local exact =
    tablex.update(tablex.copy(problem), { inner = inner.choose(problem.method, "exact") })
  for _, kernel in ipairs(merkgen.kernels(exact)) do
    if not kernel.refusal and (problem.kernel == "auto" or problem.kernel == kernel.name) then
      return exact
    end
  end
  return nil
end

return exact_solves

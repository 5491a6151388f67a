--- Where a problem leaves `inner` open, the tools weigh exact fast solves against micro steps.
local inner = require("merkgen.method.inner")
local merkgen = require("merkgen")
local tablex = require("pl.tablex")

local exact_solves = {}

--- A gain that is worth a word, and one at which micro steps are not worth waiting for.
exact_solves.NOTABLE, exact_solves.DECISIVE = 3, 30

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

--- How many times as quick exact solves should be; 0 if they are no choice.
---@param problem Problem
---@return number gain
---@return Problem? alternative
function exact_solves.gain(problem)
  local exact = exact_solves.alternative(problem)
  return exact and merkgen.cost(problem) / merkgen.cost(exact) or 0, exact
end

--- The problem, with exact solves if they should be quicker.
---@param problem Problem
---@return Problem
function exact_solves.if_quicker(problem)
  local gain, exact = exact_solves.gain(problem)
  return gain > 1 and exact or problem
end

return exact_solves

--- A rough size of L at the parameters' defaults, for the cost model. Nothing else may rest on it:
--- the generated code finds its own bounds.
local evaluate = require("merkgen.formula.evaluate")
local mesh = require("merkgen.problem.mesh")
local operators = require("merkgen.operators")
local tree = require("merkgen.formula.tree")

local stiffness = {}

---@param problem Problem
---@return number radius of L's eigenvalues, by Gershgorin's discs; 0 if nothing is known
---@return boolean turns whether L oscillates, rather than decays
function stiffness.of(problem)
  local values, radius, decay = {}, 0, 0
  for _, parameter in ipairs(problem.parameters) do
    values[parameter.name] = parameter.value + 0.0
  end
  for _, terms in ipairs(operators.ask(problem.L, "sample") or {}) do
    local sums, diagonals = {}, {}
    for _, term in ipairs(terms) do
      local is_known = mesh.is_uniform(term.weight) and not tree.holds(term.weight, "time")
      local re, im = tree.parts(is_known and evaluate.value(term.weight, values) or 0.0)
      local is_diagonal = term.row == term.column and table.concat(term.offset):find("^0*$")
      sums[term.row] = (sums[term.row] or 0) + math.abs(re or 0) + math.abs(im or 0)
      diagonals[term.row] = (diagonals[term.row] or 0) + (is_diagonal and re or 0)
    end
    for row, sum in pairs(sums) do
      radius, decay = math.max(radius, sum), math.max(decay, -diagonals[row])
    end
  end
  return math.min(radius, 1e300), decay < 0.2 * radius
end

return stiffness

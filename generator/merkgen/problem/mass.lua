--- The key `mass`: a regular matrix M, for M u' = L u + N.
local expand = require("merkgen.problem.expand")
local forms = require("merkgen.problem.forms")

local mass = {}

--- Sets the problem's `mass`, if the file has one.
---@param doc Document
---@param problem Problem with its dimension
---@return string[] files that it read
function mass.read(doc, problem)
  local given, keys = doc.value.mass, { "mass" }
  if given == nil then
    return {}
  elseif type(given) ~= "table" then
    doc:expected(keys, 'a table such as { diagonal = ... } or { file = "M.mtx" }')
  end
  local obstacle = problem.domain and "a domain"
    or problem.has_constraints and "constraints"
    or not problem.dimension and 'dimension = "runtime"'
  if obstacle then
    doc:fail(keys, "a mass matrix cannot be combined with %s", obstacle)
  end
  local form, files = forms.read(doc, problem.dimension, problem.scalar, "mass")
  local M, has_diagonal = expand.entries(form), {}
  for k, row in ipairs(M.rows) do
    has_diagonal[row] = has_diagonal[row] or M.columns[k] == row
  end
  for row = 1, M.size do
    if not has_diagonal[row] then
      local template = "the mass matrix has 0 on the diagonal of row %d, and must be regular; "
        .. "write a constraint as 0 = ... in equations"
      doc:fail(keys, template, row)
    end
  end
  problem.mass = M
  return files
end

return mass

--- Multirate infinitesimal step (MIS) methods (Knoth and Wolke, 1998). An explicit tableau, with b
--- as one more row at node 1, makes a chain of fast problems: each runs from one stage to the next,
--- under the constant forcing that the difference of their two rows gives.
local field = require("merkgen.method.field")
local forcing = require("merkgen.method.forcing")
local rational = require("merkgen.exact.rational")

local mis = {}

---@param tableau Tableau
---@param fail Fail
---@return Rational[] nodes by stage, the first of them 0
---@return Group[] groups one for each stage after the first, and the final solve
function mis.chain(tableau, fail)
  local groups = {}
  for from, origin in ipairs(tableau.c) do
    local is_final = from == #tableau.c
    local node, row = tableau.c[from + 1] or rational.ONE, tableau.a[from + 1] or tableau.b
    local span = node - origin
    if span < 0 then
      local template =
        "the nodes of %s fall from c%d = %s to %s; MIS needs them to rise from 0 to 1"
      fail(template, tableau.name, from, field.show(origin), field.show(node))
    end
    -- With N_j = N + D_j, N takes the sum of the weights, which is the span.
    local divisor = span:is_zero() and rational.ONE or span
    local monomials = { { degree = 0, source = 1, weight = span / divisor } }
    for j = 2, from do
      local weight = (row[j] - (tableau.a[from][j] or 0)) / divisor
      field.check_size(weight, fail)
      monomials[j] = { degree = 0, source = j, weight = weight }
    end
    groups[from] = { stages = is_final and {} or { from + 1 }, forcing = forcing.new(monomials) }
  end
  return tableau.c, groups
end

--- How far a tableau's rounded decimals can move a tree's weight, to first order: each vertex takes
--- their total error once from each of two rows, and every other vertex scales it by at most the
--- total size of the steps from row to row.
---@param tableau Tableau
---@return (fun(tree: Tree): number)?
function mis.tolerance(tableau)
  local rows, rounding, size = { table.unpack(tableau.a) }, 0, 0
  rows[#rows + 1] = tableau.b
  for i, row in ipairs(rows) do
    rounding = rounding + (tableau.rounding[tableau.c[i]] or 0)
    for j, entry in ipairs(row) do
      rounding = rounding + (tableau.rounding[entry] or 0)
      size = size + (entry - (rows[i - 1][j] or 0)):abs():to_number()
    end
  end
  return tableau.digits
    and function(tree)
      return 2 * rounding * tree.order * size ^ (tree.order - 1)
    end
end

return mis

--- The rooted trees that index order conditions (Hairer, Norsett and Wanner, Solving Ordinary
--- Differential Equations I, section II.2), and the search for the first condition that fails.
---
--- For u' = L u + N(u), a leaf stands for F = L u + N, and any other vertex for a derivative of N
--- or for L. As L is linear, a vertex of its colour has exactly one child.
local trees = {}

---@class Tree
---@field order integer its number of vertices
---@field children Tree[] with equal ones side by side
---@field linear boolean whether the root is L
---@field density integer the exact solution gives the tree the weight 1 / density
---@field symmetry integer

---@param children Tree[]
---@param linear boolean
---@return Tree
local function graft(children, linear)
  local order, density, symmetry, repeats = 1, 1, 1, 0
  for i, child in ipairs(children) do
    repeats = child == children[i - 1] and repeats + 1 or 1
    order, density = order + child.order, density * child.density
    symmetry = symmetry * child.symmetry * repeats
  end
  return {
    order = order,
    children = children,
    linear = linear,
    density = density * order,
    symmetry = symmetry,
  }
end

--- Appends each tree whose root has `children` and further ones from `smaller[first]` on.
---@param found Tree[]
---@param smaller Tree[] by rising order
---@param first integer
---@param children Tree[]
---@param vertices integer still to place
local function complete(found, smaller, first, children, vertices)
  if vertices == 0 then
    found[#found + 1] = graft({ table.unpack(children) }, false)
  end
  for i = first, #smaller do
    if smaller[i].order > vertices then
      break
    end
    children[#children + 1] = smaller[i]
    complete(found, smaller, i, children, vertices - smaller[i].order)
    children[#children] = nil
  end
end

--- Iterates over the orders 1, 2, ... without end, giving each with its trees, bushiest first.
---@param with_linear boolean whether a vertex can be L
---@param is_linearised boolean? whether every vertex with one child is L
---@return fun(): integer, Tree[]
function trees.by_order(with_linear, is_linearised)
  local order, smaller, previous = 0, {}, {}
  return function()
    local found = {}
    complete(found, smaller, 1, {}, order)
    while is_linearised and #found > 0 and #found[#found].children == 1 do
      found[#found] = nil
    end
    for _, child in ipairs(with_linear and previous or {}) do
      found[#found + 1] = graft({ child }, true)
    end
    table.move(found, 1, #found, #smaller + 1, smaller)
    order, previous = order + 1, found
    return order, found
  end
end

--- The order conditions of one solution.
---@class Conditions
---@field with_linear boolean whether their trees have L
---@field is_linearised boolean? whether they have no first derivative of N
---@field residual fun(tree: Tree): Rational its weight, less the exact solution's
---@field tolerance (fun(tree: Tree): number)? what the rounding of decimals can explain
---@field describe fun(tree: Tree): string the condition, for a message

--- However few the digits, a weight that is off by this share of itself is wrong.
local LARGEST_RELATIVE_ERROR = 0.01

--- A residual that is not zero must be below this.
---@param conditions Conditions
---@param tree Tree
---@return number
function trees.allowance(conditions, tree)
  local tolerance = conditions.tolerance and conditions.tolerance(tree) or 0
  return math.min(tolerance, LARGEST_RELATIVE_ERROR / tree.density)
end

---@class Verdict
---@field order integer up to which every condition holds
---@field count integer of those conditions
---@field rounded boolean whether some hold only to the digits given
---@field failed Tree? the first that fails
---@field residual Rational? its residual

---@param conditions Conditions
---@param highest integer the order at which to stop
---@return Verdict
function trees.verify(conditions, highest)
  local verdict = { order = 0, count = 0, rounded = false }
  for order, found in trees.by_order(conditions.with_linear, conditions.is_linearised) do
    local rounded = verdict.rounded
    for _, tree in ipairs(found) do
      local residual = conditions.residual(tree)
      if not residual:is_zero() then
        rounded = true
        if residual:abs():to_number() >= trees.allowance(conditions, tree) then
          verdict.failed, verdict.residual = tree, residual
          return verdict
        end
      end
    end
    verdict = { order = order, count = verdict.count + #found, rounded = rounded }
    if order == highest then
      break
    end
  end
  return verdict
end

--- The 2-norm of the coefficients of the elementary differentials in one order of the local error.
---@param conditions Conditions
---@param order integer
---@return number
function trees.error_norm(conditions, order)
  local next_order = trees.by_order(conditions.with_linear, conditions.is_linearised)
  local found, sum = {}, 0
  for _ = 1, order do
    found = select(2, next_order())
  end
  for _, tree in ipairs(found) do
    sum = sum + (conditions.residual(tree) / tree.symmetry):to_number() ^ 2
  end
  return math.sqrt(sum)
end

--- A function of trees that computes each value once.
---@generic T
---@param compute fun(tree: Tree): T
---@return fun(tree: Tree): T
function trees.memoise(compute)
  local known = {}
  return function(tree)
    known[tree] = known[tree] or compute(tree)
    return known[tree]
  end
end

return trees

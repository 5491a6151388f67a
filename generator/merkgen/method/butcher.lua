--- Butcher's order conditions for an explicit tableau.
---
--- The weights are computed in integers over one common denominator, since reducing fractions
--- would be most of the work. For a tableau in rounded decimals, floats beside them bound how far
--- the rounding can have moved each weight.
local integer = require("merkgen.exact.integer")
local rational = require("merkgen.exact.rational")
local trees = require("merkgen.method.trees")

local butcher = {}

--- An error of a whole unit in the last digit is a misprint, so the bounds stop just short of it.
local JUST_UNDER = 1 - 1e-9

--- How to compute in one kind of number.
---@class Arithmetic
---@field zero any
---@field one any
---@field add fun(a: any, b: any): any
---@field multiply fun(a: any, b: any): any

---@type Arithmetic
local INTEGERS = { zero = 0, one = 1, add = integer.add, multiply = integer.multiply }

--- Floats with a bound on their error.
---@type Arithmetic
local BALLS = {
  zero = { centre = 0.0, radius = 0.0 },
  one = { centre = 1.0, radius = 0.0 },
  add = function(a, b)
    return { centre = a.centre + b.centre, radius = a.radius + b.radius }
  end,
  multiply = function(a, b)
    local radius = math.abs(a.centre) * b.radius + a.radius * (math.abs(b.centre) + b.radius)
    return { centre = a.centre * b.centre, radius = radius }
  end,
}

--- The elementary weight of each tree.
---@param rows Rational[][] those of A, and then b
---@param arithmetic Arithmetic
---@param convert fun(entry: Rational): any
---@return fun(tree: Tree): any
local function elementary_weights(rows, arithmetic, convert)
  local converted = {}
  for i, row in ipairs(rows) do
    converted[i] = {}
    for j, entry in ipairs(row) do
      converted[i][j] = convert(entry)
    end
  end

  local at_stages
  local slopes = trees.memoise(function(tree)
    local products = {}
    for j = 1, #rows - 1 do
      products[j] = arithmetic.one
      for _, child in ipairs(tree.children) do
        products[j] = arithmetic.multiply(products[j], at_stages(child)[j])
      end
    end
    return products
  end)
  local function weight(tree, row)
    local sum, products = arithmetic.zero, slopes(tree)
    for j, entry in ipairs(converted[row]) do
      sum = arithmetic.add(sum, arithmetic.multiply(entry, products[j]))
    end
    return sum
  end
  at_stages = trees.memoise(function(tree)
    local weights = {}
    for i = 1, #rows - 1 do
      weights[i] = weight(tree, i)
    end
    return weights
  end)
  return function(tree)
    return weight(tree, #rows)
  end
end

--- The vector that b multiplies in a tree's condition, such as "c * A c^2".
---@param tree Tree
---@return string text, integer factors
local function stage_vector(tree)
  local factors, leaves = {}, 0
  for _, child in ipairs(tree.children) do
    if child.order == 1 then
      leaves = leaves + 1
      factors[1] = leaves == 1 and "c" or "c^" .. leaves
    else
      local inside, count = stage_vector(child)
      factors[#factors + 1] = (count > 1 and "A (%s)" or "A %s"):format(inside)
    end
  end
  return table.concat(factors, " * "), #factors
end

---@param tree Tree
---@return string
local function describe(tree)
  local vector = tree.order == 1 and "b" or "b * " .. stage_vector(tree)
  return ("sum(%s) = %s"):format(vector, rational.new(1, tree.density))
end

---@param tableau Tableau
---@param b Rational[] its own weights, or its embedding's
---@return Conditions
function butcher.conditions(tableau, b)
  local rows = { table.unpack(tableau.a) }
  rows[#rows + 1] = b
  local entries = {}
  for _, row in ipairs(rows) do
    table.move(row, 1, #row, #entries + 1, entries)
  end
  local _, scale = rational.over_common_denominator(entries)
  local scaled_weight = elementary_weights(rows, INTEGERS, function(entry)
    return (entry * scale).num
  end)
  local ball = elementary_weights(rows, BALLS, function(entry)
    return { centre = entry:to_number(), radius = tableau.rounding[entry] or 0.0 }
  end)
  return {
    with_linear = false,
    describe = describe,
    residual = function(tree)
      local unit = integer.power(scale, tree.order)
      local excess = integer.subtract(integer.multiply(scaled_weight(tree), tree.density), unit)
      return rational.new(excess, integer.multiply(unit, tree.density))
    end,
    tolerance = function(tree)
      return JUST_UNDER * ball(tree).radius
    end,
  }
end

--- How far a stage's node is from the sum of its row.
---@param tableau Tableau
---@param stage integer
---@return Rational residual, boolean holds whether rounding explains it
function butcher.row_residual(tableau, stage)
  local residual, radius = -tableau.c[stage], tableau.rounding[tableau.c[stage]] or 0.0
  for _, entry in ipairs(tableau.a[stage]) do
    residual, radius = residual + entry, radius + (tableau.rounding[entry] or 0.0)
  end
  return residual, residual:is_zero() or residual:abs():to_number() < JUST_UNDER * radius
end

return butcher

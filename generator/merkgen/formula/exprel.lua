--- exprel(x) = (exp(x) - 1) / x, which is 1 at 0, and the quotients that hide it.
local tree = require("merkgen.formula.tree")

local exprel = {}

--- Below this, a Taylor series of this degree is exact to round-off. Above it, the derivative of
--- the quotient loses two digits at most.
local NEAR_ZERO, DEGREE = 1 / 16, 9

---@param x Formula
---@return Formula
function exprel.of(x)
  local series, factorials = 0.0, { 1.0 }
  for k = 2, DEGREE + 1 do
    factorials[k] = k * factorials[k - 1]
  end
  for k = DEGREE + 1, 1, -1 do
    series = tree.add(1 / factorials[k], tree.multiply(x, series))
  end
  local rise = tree.is_complex(x) and tree.subtract(tree.apply("exp", x), 1.0)
    or tree.call("expm1", x)
  local size = type(x) == "number" and math.abs(x) or tree.apply("fabs", x)
  return tree.choose(tree.test("<", size, NEAR_ZERO), series, tree.divide(rise, x))
end

--- The x of a formula that is exprel(x).
---@param f Formula
---@return Formula?
function exprel.argument(f)
  local size = tree.op(f) == "?" and f[1][2] == NEAR_ZERO and f[1][1]
  local x = size and tree.op(size) == "call" and size[1]
  return x and exprel.of(x) == f and x or nil
end

--- A formula as a product: a number, and other factors above and below the line.
---@class Product
---@field number number
---@field above Formula[]
---@field below Formula[]

--- Past this many parts, a product is not taken apart.
local LARGEST_PRODUCT = 1000

---@param f Formula
---@return Product
local function product_of(f)
  local product = { number = 1.0, above = {}, below = {} }
  local function visit(part, is_above)
    local op = tree.op(part)
    if op == "number" then
      product.number = is_above and product.number * part or product.number / part
    elseif op == "negate" then
      product.number = -product.number
      visit(part[1], is_above)
    elseif (op == "*" or op == "/") and tree.size(part) <= LARGEST_PRODUCT then
      visit(part[1], is_above)
      visit(part[2], is_above == (op == "*"))
    else
      table.insert(is_above and product.above or product.below, part)
    end
  end
  visit(f, true)
  return product
end

--- A sum as the weight of each term, with its constant as that of the term 1.
---@param f Formula
---@return table<Formula, number>
local function weights_of(f)
  local weights = {}
  local function visit(part, weight)
    local op = tree.size(part) <= LARGEST_PRODUCT and tree.op(part)
    if op == "+" or op == "-" then
      visit(part[1], weight)
      visit(part[2], op == "+" and weight or -weight)
    elseif op == "negate" then
      visit(part[1], -weight)
    elseif op == "*" and type(part[1]) == "number" then
      visit(part[2], weight * part[1])
    elseif (op == "*" or op == "/") and type(part[2]) == "number" then
      visit(part[1], op == "*" and weight * part[2] or weight / part[2])
    elseif op == "number" then
      weights[1] = (weights[1] or 0) + weight * part
    else
      weights[part] = (weights[part] or 0) + weight
    end
  end
  visit(f, 1.0)
  return weights
end

--- a / b, if that is a number to within the rounding of their constants.
---@param a Formula
---@param b Formula
---@return number?
local function ratio_of(a, b)
  local above, below = weights_of(a), weights_of(b)
  local first -- in the order of the formula, so that the rounding is always the same
  for _, node in ipairs(tree.nodes({ b })) do
    first = first or (below[node] or 0) ~= 0 and node
  end
  local ratio = first and (above[first] or 0) / below[first]
  for _, terms in ipairs(ratio and { above, below } or {}) do
    for term in pairs(terms) do
      local given = above[term] or 0
      if math.abs(given - ratio * (below[term] or 0)) > 0x1p-50 * math.abs(given) then
        return nil
      end
    end
  end
  return ratio and ratio ~= 0 and ratio or nil
end

--- The x and the sign of a formula that is ±(exp(x) - 1).
---@param f Formula
---@return Formula?, number?
local function exponent_of(f)
  if tree.op(f) == "call" and f.name == "expm1" then
    return f[1], 1.0
  end
  for k = 1, (tree.op(f) == "+" or tree.op(f) == "-") and 2 or 0 do
    local power, is_negative = tree.unsigned(f[k])
    local sign = is_negative ~= (f.op == "-" and k == 2) and -1.0 or 1.0
    local other = f.op == "-" and k == 1 and tree.negate(f[2]) or f[3 - k]
    local is_power = tree.op(power) == "call" and (power.name == "exp" or power.name == "cexp")
    if is_power and other == -sign then
      return power[1], sign
    end
  end
  return nil
end

--- Writes a factor exp(x) - 1 on one side of the line as x exprel(x), if a factor of that x then
--- cancels one on the other side.
---@param product Product
---@param side "above"|"below"
---@return boolean
local function cancel(product, side)
  local own, other = product[side], product[side == "above" and "below" or "above"]
  for place, factor in ipairs(own) do
    local x, sign = exponent_of(factor)
    local inner, kept, has_cancelled = product_of(x or 1.0), {}, false
    local number = inner.number * (sign or 1)
    for _, part in ipairs(inner.above) do
      local ratio
      for k = 1, #other do
        ratio = ratio_of(part, other[k])
        if ratio then
          number, has_cancelled = number * ratio, true
          table.remove(other, k)
          break
        end
      end
      kept[#kept + 1] = not ratio and part or nil
    end
    if has_cancelled then
      own[place] = exprel.of(x)
      table.move(kept, 1, #kept, #own + 1, own)
      table.move(inner.below, 1, #inner.below, #other + 1, other)
      product.number = side == "above" and product.number * number or product.number / number
      return true
    end
  end
  return false
end

--- A function that rewrites x / (1 - exp(-x)) and its kin, which are 0 / 0 at x = 0 and lose their
--- digits beside it.
---@return fun(f: Formula): Formula
function exprel.finder()
  return tree.rewriter(function(f, rewrite)
    if exprel.argument(f) then
      return exprel.of(rewrite(exprel.argument(f)))
    elseif f.op ~= "*" and f.op ~= "/" then
      return nil
    end
    local product, has_changed = product_of(tree.rebuild(f, rewrite(f[1]), rewrite(f[2]))), false
    while #product.below > 0 and (cancel(product, "below") or cancel(product, "above")) do
      has_changed = true
    end
    if not has_changed then
      return nil
    end
    local result = product.number
    for _, factor in ipairs(product.above) do
      result = tree.multiply(result, factor)
    end
    for _, factor in ipairs(product.below) do
      result = tree.divide(result, factor)
    end
    return result
  end)
end

return exprel

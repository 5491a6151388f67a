--- What a multiplier, or the solve for a determined field, does to each mode: its *filter*, a
--- formula in the wave numbers and the parameters.
local combinations = require("merkgen.equations.fourier.combinations")
local evaluate = require("merkgen.formula.evaluate")
local nonlocal = require("merkgen.equations.nonlocal")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local filters = {}

local I = nonlocal.I
local NAMES = { "kx", "ky", "kz" }
--- How many of the longest waves along each axis are checked, by the number of axes.
local CHECKED_WAVES = { 512, 16, 6 }
--- Two values that differ by less than this share of their size count as equal.
local ROUNDING = 1e-12

---@param axis integer
---@return Node k
---@return Node odd_k the same, but 0 for the shortest wave of an even number of points
local function waves(axis)
  return tree.symbol("wave", NAMES[axis]), tree.symbol("wave", "odd_" .. NAMES[axis])
end

local EVEN_FUNCTIONS = { fabs = true, cabs = true, cos = true, cosh = true }
local ODD_FUNCTIONS = { sin = true, sinh = true, tan = true, tanh = true, atan = true, erf = true }

--- Whether a filter is plainly the same at k and -k along an axis.
---@param filter Formula
---@param axis integer
---@return boolean
function filters.is_even(filter, axis)
  local k, odd_k = waves(axis)
  local signs = {} -- by node: what turning k round multiplies it by, or 0 for no such number
  for _, f in ipairs(tree.nodes({ filter })) do
    local a, b, c = signs[f[1]] or 1, signs[f[2]] or 1, signs[f[3]] or 1
    if f.op == "symbol" then
      signs[f] = (f == k or f == odd_k) and -1 or 1
    elseif f.op == "*" or f.op == "/" or f.op == "negate" or ODD_FUNCTIONS[f.name] then
      signs[f] = a * b
    elseif f.op == "+" or f.op == "-" then
      signs[f] = a == b and a or 0
    elseif f.op == "^" then
      signs[f] = a ^ f[2]
    elseif EVEN_FUNCTIONS[f.name] or (f.op == "==" or f.op == "!=") and f[2] == 0 then
      signs[f] = a * a
    else
      signs[f] = a == 1 and b == 1 and c == 1 and 1 or 0
    end
  end
  return (signs[filter] or 1) == 1
end

--- The checked modes, with the values of everything in a filter.
---@param domain Domain
---@param parameters table<string, Formula>
---@param visit fun(values: table<string, Formula>, place: fun(): string, numbers: integer[])
local function each_mode(domain, parameters, visit)
  local values, numbers = tablex.union(parameters, { I = tree.constant(0, 1) }), {}
  local function place()
    local parts = {}
    for axis in ipairs(domain.axes) do
      parts[axis] = ("%s = %g"):format(NAMES[axis], values[NAMES[axis]])
    end
    return table.concat(parts, ", ")
  end
  local function from_axis(axis)
    local along = domain.axes[axis]
    if not along then
      return visit(values, place, numbers)
    end
    local last = (along.points - 1) // 2
    for turn = 0, 2 * math.min(last, CHECKED_WAVES[#domain.axes]) do
      local size = (turn + 1) // 2
      numbers[axis] = (size == CHECKED_WAVES[#domain.axes] and last or size) * (turn % 2 * 2 - 1)
      local k = numbers[axis] * (2 * math.pi / (along.to - along.from))
      values[NAMES[axis]], values["odd_" .. NAMES[axis]] = k, k
      from_axis(axis + 1)
    end
  end
  from_axis(1)
end

---@param constant Formula
---@return number
local function size_of(constant)
  local re, im = tree.parts(constant)
  return math.abs(re) + math.abs(im)
end

--- Refuses a multiplier that is not finite, or would make a real field complex.
---@param image Image
---@param problem Problem
local function check_weight(image, problem)
  local value_at = evaluate.compile(image.weight)
  local opposite_at = evaluate.compile(tree.rewriter(function(f)
    return f.kind == "wave" and f ~= I and tree.negate(f) or nil
  end)(image.weight))
  each_mode(problem.domain, evaluate.by_name(problem.parameters), function(values, place)
    if not (size_of(value_at(values)) < math.huge) then -- luacheck: ignore 581
      local template = "the multiplier is not finite at %s; give that mode a value of its own, "
        .. "as in kx == 0 ? 0 : 1 / abs(kx)"
      image.fail(template, place())
    end
  end)
  local others = {} -- a run may change the parameters, and one that is 0 now would hide a term
  for _, parameter in ipairs(problem.parameters) do
    others[parameter.name] = parameter.value ~= 0 and parameter.value or 0.5
  end
  each_mode(problem.domain, others, function(values, place)
    local value, re, im = value_at(values), tree.parts(opposite_at(values))
    local gap = size_of(tree.subtract(value, tree.constant(re, -im)))
    if problem.scalar ~= "complex" and gap > ROUNDING * size_of(value) then
      local template = "the multiplier would make a real field complex: at %s it is not the "
        .. "conjugate of its value at the opposite wave; an odd part needs I, as in I * kx"
      image.fail(template, place())
    end
  end)
end

--- The shortest wave is its own opposite, so it gets the mean of a multiplier at k and -k.
---@param image Image
---@param problem Problem
---@return Formula
local function of_multiplier(image, problem)
  check_weight(image, problem)
  local turned = tree.rewriter(function(f)
    for axis in ipairs(problem.domain.axes) do
      local k, odd_k = waves(axis)
      if f == k and not filters.is_even(image.weight, axis) then
        return tree.subtract(tree.multiply(2.0, odd_k), k)
      end
    end
    return nil
  end)(image.weight)
  return turned == image.weight and turned or tree.divide(tree.add(image.weight, turned), 2.0)
end

--- What a summand multiplies a mode by, but for its coefficient.
---@param summand Summand
---@param axes integer
---@return Formula
local function symbol_of(summand, axes)
  local product, square, turns = summand.filter or 1.0, 0.0, 2 * summand.orders[4]
  for axis = 1, axes do
    local order, k, odd_k = summand.orders[axis], waves(axis)
    product = tree.multiply(product, tree.power(order % 2 == 1 and odd_k or k, order + 0.0))
    square, turns = tree.add(square, tree.power(k, 2.0)), turns + order
  end
  product = tree.multiply(product, tree.power(square, summand.orders[4] + 0.0))
  product = turns % 2 == 1 and tree.multiply(I, product) or product
  return turns % 4 < 2 and product or tree.negate(product)
end

--- The reciprocal of a field's operator. It is 0 where each of the operator's terms is, which may
--- be so only for the mean and for the shortest waves.
---@param image Image
---@param operator Combination
---@param problem Problem
---@return Formula
local function of_solve(image, operator, problem)
  local sum, size, is_mean = 0.0, 0.0, 1.0
  for _, summand in ipairs(operator) do
    if summand.operand ~= image.symbol then
      local template = 'with space = "fourier", the coefficients of %s must be the same everywhere'
      image.fail(template, image.name)
    end
    local term = tree.multiply(summand.coefficient, symbol_of(summand, #problem.domain.axes))
    sum, size = tree.add(sum, term), tree.add(size, tree.apply("fabs", term))
  end
  local sum_at, size_at = evaluate.compile(sum), evaluate.compile(size)
  each_mode(problem.domain, evaluate.by_name(problem.parameters), function(values, place, numbers)
    local is_constant = math.max(table.unpack(tablex.imap(math.abs, numbers))) == 0
    local scale = size_at(values)
    if size_of(sum_at(values)) <= ROUNDING * scale and (scale > 0 or not is_constant) then
      local template = "the equation does not determine %s: it holds for any size of the wave %s"
      image.fail(template, image.name, place())
    end
  end)
  for axis in ipairs(problem.domain.axes) do
    is_mean = tree.multiply(is_mean, tree.test("==", select(2, waves(axis)), 0.0))
  end
  local is_open = tree.test("&&", is_mean, tree.test("==", size, 0.0))
  return tree.choose(is_open, 0.0, tree.divide(1.0, sum))
end

--- What a filter does to a constant.
---@param filter Formula
---@param problem Problem
---@return Formula
local function at_rest(filter, problem)
  local value = tree.rewriter(function(f, rewrite)
    if f.op == "?" then
      local test = rewrite(f[1])
      return tree.parts(test) and rewrite(test == 0 and f[3] or f[2]) or nil
    end
    return f == I and tree.constant(0, 1) or f.kind == "wave" and 0.0 or nil
  end)(filter)
  if not tree.holds(value, "parameter") then
    value = evaluate.value(value)
  end
  return problem.scalar == "complex" and value or tree.parts(value) or tree.apply("creal", value)
end

--- A function that tells combinations.reader what a symbol stands for.
---@param problem Problem
---@return fun(symbol: Formula): Filtered?
function filters.finder(problem)
  local images, known = problem.equations.nonlocal.images, {}
  local function find(symbol)
    local image = images[symbol]
    if not image or image.kind == "mean" then
      return nil
    end
    local whole = image.whole or image
    if not known[whole] then
      local read = combinations.reader(function(other)
        return other ~= whole.symbol and find(other) or nil
      end)
      known[whole] = whole.weight and of_multiplier(whole, problem)
        or of_solve(whole, read(whole.operator), problem)
    end
    local filter = known[whole]
    return { filter = filter, at_rest = at_rest(filter, problem), source = image.source }
  end
  return find
end

return filters

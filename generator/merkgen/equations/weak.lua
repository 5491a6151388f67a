--- Moves a weak term from L to N, where it would be added to a far larger entry of L and lose its
--- digits: a slow sink beside a diffusion on a fine grid, or beside a fast exchange.
local evaluate = require("merkgen.formula.evaluate")
local split = require("merkgen.equations.split")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")
local utils = require("pl.utils")

local weak = {}

--- A term is weak below this share of its entry. It would lose half its digits there.
local SHARE, SHARE_IN_FLOAT = 2 ^ -26, 2 ^ -12

--- Where along each axis a coefficient is sampled.
local SAMPLES = { 0.13, 0.47, 0.88 }

--- A function that gives a coefficient's rough size, with the parameters as they are now.
---@param problem Problem
---@return fun(coefficient: Formula): number
local function new_gauge(problem)
  local values = evaluate.by_name(problem.parameters)
  local axes = problem.domain and problem.domain.axes or {}
  local function finite_size(constant)
    local re, im = tree.parts(constant)
    local size = math.abs(re) + math.abs(im)
    return size < math.huge and size or 0
  end
  local largest_sample = utils.memoize(function(coefficient)
    local value_at, largest = evaluate.compile(coefficient), 0
    for _, along in ipairs(tree.holds(coefficient, "coordinate") and SAMPLES or { 0 }) do
      for _, axis in ipairs(axes) do
        values[axis.name] = axis.from + along * (axis.to - axis.from)
      end
      largest = math.max(largest, finite_size(value_at(values)))
    end
    return largest
  end)
  return function(coefficient)
    return tree.parts(coefficient) and finite_size(coefficient) or largest_sample(coefficient)
  end
end

--- A linear part as the size of its entry for each state.
---@param size_of fun(coefficient: Formula): number
---@param step number the shortest between points; infinite where a derivative swells no entry
---@return Algebra
local function sizes(size_of, step)
  local function times(row, factor)
    return tablex.map(function(size)
      return size * factor
    end, row)
  end
  return {
    state = function(symbol)
      return { [symbol.index] = 1 }
    end,
    add = function(row, other)
      for index, size in pairs(other) do
        row[index] = (row[index] or 0) + size
      end
      return row
    end,
    scale = function(row, coefficient)
      return coefficient == -1 and row or times(row, size_of(coefficient))
    end,
    derivative = function(row, node)
      return times(row, (2 / step) ^ node.order)
    end,
  }
end

---@param linear Formula
---@param size_of fun(coefficient: Formula): number
---@param is_weak fun(state: Node, size: number): boolean
---@return Formula strong terms
---@return Formula weak terms
local function separate(linear, size_of, is_weak)
  local function visit(f, factor)
    local op = tree.op(f)
    if op == "symbol" and is_weak(f, factor) then
      return 0.0, f
    elseif op == "+" or op == "-" or op == "negate" then
      local a_strong, a_weak = visit(f[1], factor)
      local b_strong, b_weak = visit(f[2] or 0.0, factor)
      if a_weak ~= 0 or b_weak ~= 0 then
        return tree.rebuild(f, a_strong, b_strong), tree.rebuild(f, a_weak, b_weak)
      end
    elseif op == "*" or op == "/" then
      local term, coefficient, combine = f[1], f[2], op == "*" and tree.multiply or tree.divide
      if tree.holds(coefficient, "state") then
        term, coefficient = coefficient, term
      end
      local strong, rest = visit(term, factor * size_of(combine(1.0, coefficient)))
      if rest ~= 0 then
        return combine(strong, coefficient), combine(rest, coefficient)
      end
    end
    return f, 0.0
  end
  return visit(linear, 1)
end

---@param states State[]
---@param problem Problem
---@param by_differences boolean
function weak.move(states, problem, by_differences)
  local step, size_of = math.huge, new_gauge(problem)
  for _, axis in ipairs(by_differences and problem.domain.axes or {}) do
    step = math.min(step, axis.step)
  end
  local algebra = sizes(size_of, step)
  local share = problem.scalar == "float" and SHARE_IN_FLOAT or SHARE
  for _, state in ipairs(states) do
    local entries = split.fold(state.linear, algebra)
    local strong, rest = separate(state.linear, size_of, function(symbol, size)
      return size > 0 and size < share * entries[symbol.index]
    end)
    if rest ~= 0 then
      state.linear, state.rest = strong, tree.add(state.rest, rest)
    end
  end
end

return weak

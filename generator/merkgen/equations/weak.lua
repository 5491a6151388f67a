--- Moves a weak term from L to N, where it would be added to a far larger entry of L and lose its
--- digits: a slow sink beside a diffusion on a fine grid, or beside a fast exchange. A term that
--- other parameters would make weak stands in both, and the parameters choose its side at run time.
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

--- What each parameter in turn is set to, to see whether it can make a term weak.
local EXTREMES = { 1e-30, 1e30 }

--- A function that gives a coefficient's rough size, as a formula in the parameters.
---@param axes Axis[]
---@return fun(coefficient: Formula): Formula
local function new_gauge(axes)
  local samplers = tablex.imap(function(along)
    return tree.rewriter(function(f)
      local axis = f.kind == "coordinate" and axes[f.index]
      return axis and axis.from + along * (axis.to - axis.from) or nil
    end)
  end, SAMPLES)
  local function finite_size(f)
    if tree.holds(f, "parameter") then
      return tree.apply("fabs", (tree.unsigned(f)))
    end
    local re, im = tree.parts(tree.parts(f) and f or evaluate.value(f))
    local size = math.abs(re) + math.abs(im)
    return size < math.huge and size or 0.0
  end
  return utils.memoize(function(coefficient)
    local largest = finite_size(samplers[1](coefficient))
    for k = 2, tree.holds(coefficient, "coordinate") and #SAMPLES or 0 do
      local size = finite_size(samplers[k](coefficient))
      largest = tree.choose(tree.test(">", size, largest), size, largest)
    end
    return largest
  end)
end

--- A linear part as the size of its entry for each state.
---@param size_of fun(coefficient: Formula): Formula
---@param step number the shortest between points; infinite where a derivative swells no entry
---@return Algebra
local function sizes(size_of, step)
  return {
    state = function(symbol)
      return { [symbol.index] = 1.0 }
    end,
    add = function(row, other)
      for index, size in pairs(other) do
        row[index] = tree.add(row[index] or 0.0, size)
      end
      return row
    end,
    scale = function(row, coefficient)
      return coefficient == -1 and row or tablex.map(tree.multiply, row, size_of(coefficient))
    end,
    derivative = function(row, node)
      return tablex.map(tree.multiply, row, (2 / step) ^ node.order)
    end,
  }
end

---@param linear Formula
---@param size_of fun(coefficient: Formula): Formula
---@param weakness fun(state: Node, size: Formula): Formula a test
---@return Formula strong terms
---@return Formula weak terms
local function separate(linear, size_of, weakness)
  local function visit(f, factor)
    local op = tree.op(f)
    if op == "symbol" then
      local test = weakness(f, factor)
      return tree.multiply(tree.choose(test, 0.0, 1.0), f),
        tree.multiply(tree.choose(test, 1.0, 0.0), f)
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
      local strong, rest = visit(term, tree.multiply(factor, size_of(combine(1.0, coefficient))))
      if rest ~= 0 then
        return combine(strong, coefficient), combine(rest, coefficient)
      end
    end
    return f, 0.0
  end
  return visit(linear, 1.0)
end

--- Whether some extreme value of one parameter passes a test.
---@param test Formula
---@param defaults table<string, number>
---@return boolean
local function can_pass(test, defaults)
  local passes = evaluate.compile(test)
  for _, node in ipairs(tree.nodes({ test })) do
    for _, value in ipairs(node.kind == "parameter" and EXTREMES or {}) do
      if passes(setmetatable({ [node.name] = value }, { __index = defaults })) == 1 then
        return true
      end
    end
  end
  return false
end

---@param states State[]
---@param problem Problem
---@param by_differences boolean
function weak.move(states, problem, by_differences)
  local step, size_of = math.huge, new_gauge(problem.domain and problem.domain.axes or {})
  for _, axis in ipairs(by_differences and problem.domain.axes or {}) do
    step = math.min(step, axis.step)
  end
  local algebra, defaults = sizes(size_of, step), evaluate.by_name(problem.parameters)
  local share = problem.scalar == "float" and SHARE_IN_FLOAT or SHARE
  for _, state in ipairs(states) do
    local entries = split.fold(state.linear, algebra)
    local function test_for(symbol, size)
      local entry = entries[symbol.index]
      return size == entry and 0.0 or tree.test("<", size, tree.multiply(share, entry))
    end
    local function move(weakness)
      local strong, rest = separate(state.linear, size_of, weakness)
      if rest ~= 0 then
        state.linear, state.rest = strong, tree.add(state.rest, rest)
      end
    end
    move(function(symbol, size)
      local test = test_for(symbol, size)
      test = tree.parts(test) and test or evaluate.value(test, defaults)
      return test == 1 and evaluate.value(size, defaults) > 0 and 1.0 or 0.0
    end)
    -- Lost digits matter only where the large terms cancel, which takes a second state or point.
    if entries and (tablex.size(entries) > 1 or split.order({ state.linear }) > 0) then
      state.usual = { linear = state.linear, rest = state.rest }
      move(function(symbol, size)
        local test = test_for(symbol, size)
        return not tree.parts(test) and can_pass(test, defaults) and test or 0.0
      end)
    end
  end
end

return weak

--- Splits a right side into L u and N. Constant factors and derivatives in space are carried into
--- sums, so (b - w) / eps gives -w / eps to L. Other products are not multiplied out: (w + 1) * u
--- is one term, and stays in N as it was written.
local tree = require("merkgen.formula.tree")

local split = {}

--- A linear part that holds where a test does, and is 0 elsewhere. There its coefficients become
--- 1, as they may not be finite. Inside a derivative they are taken at other points than the test,
--- so only a test that is the same at all of them can guard them.
---@param linear Formula
---@param pick fun(inside: Formula, outside: Formula): Formula
---@param is_uniform boolean
---@return Formula
local function only_where(linear, pick, is_uniform)
  local guarded = tree.rewriter(function(f, rewrite)
    if not tree.holds(f, "state") then
      return f.op == "symbol" and f or pick(f, 1.0)
    elseif f.op == "/" and not tree.parts(f[2]) then
      return tree.divide(rewrite(f[1]), pick(f[2], 1.0))
    end
    return f.op == "derivative" and not is_uniform and f or nil
  end)
  return tree.multiply(pick(1.0, 0.0), guarded(linear))
end

--- A function that splits formulas. slow() is still in place in the rest.
---@param is_allowed (fun(f: Formula): boolean)? may this factor, free of t and states, go into L?
---@return fun(f: Formula): Formula, Formula linear part and rest
function split.new(is_allowed)
  local function is_coefficient(f)
    return not (tree.holds(f, "state") or tree.holds(f, "time") or tree.holds(f, "mean"))
      and not (tree.holds(f, "slow") or tree.holds(f, "derivative") or tree.holds(f, "lookup"))
      and (not is_allowed or is_allowed(f))
  end
  local linears, rests = {}, {}
  local halves

  ---@param f Node that holds a state
  ---@return Formula?, Formula?
  local function by_rule(f)
    local op, a, b = f.op, f[1], f[2]
    if op == "symbol" then
      return f, 0.0
    elseif op == "+" or op == "-" or op == "negate" or op == "derivative" then
      local a_linear, a_rest = halves(a)
      local b_linear, b_rest = halves(b or 0.0)
      return tree.rebuild(f, a_linear, b_linear), tree.rebuild(f, a_rest, b_rest)
    elseif (op == "*" or op == "/") and is_coefficient(b) then
      local linear, rest = halves(a)
      return tree.rebuild(f, linear, b), tree.rebuild(f, rest, b)
    elseif op == "*" and is_coefficient(a) then
      local linear, rest = halves(b)
      return tree.multiply(a, linear), tree.multiply(a, rest)
    elseif op == "?" and is_coefficient(a) then
      local yes_linear, yes_rest = halves(b)
      local no_linear, no_rest = halves(f[3])
      local is_uniform = not tree.holds(a, "coordinate")
      local yes = only_where(yes_linear, function(inside, outside)
        return tree.choose(a, inside, outside)
      end, is_uniform)
      local no = only_where(no_linear, function(inside, outside)
        return tree.choose(a, outside, inside)
      end, is_uniform)
      return tree.add(yes, no), tree.choose(a, yes_rest, no_rest)
    end
    return 0.0, f
  end

  function halves(f)
    if not tree.holds(f, "state") then
      return 0.0, f
    elseif not linears[f] then
      linears[f], rests[f] = by_rule(f)
    end
    return linears[f], rests[f]
  end
  return halves
end

--- A formula without its slow().
---@param formula Formula
---@return Formula
function split.unmarked(formula)
  return tree.rewriter(function(f, rewrite)
    return f.op == "slow" and rewrite(f[1]) or not tree.holds(f, "slow") and f or nil
  end)(formula)
end

--- The operations on some form of linear operator. Each may change its arguments.
---@class Algebra
---@field state fun(symbol: Node): any
---@field add fun(a: any, b: any): any
---@field scale fun(a: any, coefficient: Formula): any
---@field divide (fun(a: any, coefficient: Formula): any)? or else it scales by the reciprocal
---@field derivative (fun(a: any, node: Node): any)?

--- Builds a linear part in an algebra.
---@param f Formula
---@param algebra Algebra
---@return any? nothing for 0
function split.fold(f, algebra)
  if f == 0 then
    return nil
  elseif f.op == "symbol" then
    return algebra.state(f)
  end
  local op, a, b = f.op, f[1], f[2]
  if op == "*" and tree.holds(b, "state") then
    a, b = b, a
  end
  local first = split.fold(a, algebra)
  if op == "+" or op == "-" then
    local second = split.fold(b, algebra)
    return algebra.add(first, op == "-" and algebra.scale(second, -1.0) or second)
  elseif op == "derivative" then
    return algebra.derivative(first, f)
  elseif op == "/" and algebra.divide then
    return algebra.divide(first, b)
  end
  return algebra.scale(first, op == "*" and b or op == "/" and tree.divide(1.0, b) or -1.0)
end

--- The highest order in space to which some formulas differentiate a state.
---@param formulas Formula[]
---@return integer
function split.order(formulas)
  local orders, highest = {}, 0
  for _, node in ipairs(tree.nodes(formulas)) do
    local order = math.max(orders[node[1]] or 0, orders[node[2]] or 0, orders[node[3]] or 0)
    orders[node] = tree.holds(node, "state") and order + (node.order or 0) or 0
    highest = math.max(highest, orders[node])
  end
  return highest
end

return split

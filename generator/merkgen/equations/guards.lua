--- Rewrites N where rounding, or an error within the tolerance, would spoil a value that is sound.
local mesh = require("merkgen.problem.mesh")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local guards = {}

--- The default of the option atol, and how many such a root's argument may lie below zero.
local DEFAULT_ATOL, MARGIN = 1e-6, 10

local NEVER_NEGATIVE = tablex.makeset({ "fabs", "cabs", "exp", "sqrt", "hypot", "cosh", "fdim" })

--- A function that says whether a formula's form shows that it is not negative.
---@return fun(f: Formula): boolean
local function new_sign_test()
  local known = {}
  local function is_safe(f)
    if tree.parts(f) then
      return tree.parts(f) >= 0
    elseif known[f] == nil then
      local op = f.op
      known[f] = op == "call" and NEVER_NEGATIVE[f.name]
        or op == "call" and f.name == "fmax" and (is_safe(f[1]) or is_safe(f[2]))
        or op == "^" and f[2] % 2 == 0
        or op == "*" and f[1] == f[2]
        or (op == "+" or op == "*" or op == "/") and is_safe(f[1]) and is_safe(f[2])
    end
    return known[f]
  end
  return is_safe
end

--- A stage dips below zero where a state has only just left it, or comes to rest there, however
--- short the step. Under a root, such a dip counts as zero.
---@param margin number
---@return fun(f: Formula): Formula
local function root_guard(margin)
  local is_safe = new_sign_test()
  return tree.rewriter(function(f, rewrite)
    local is_root = f.op == "call" and (f.name == "sqrt" or f.name == "pow")
    local exponent = f[2] or 0.5
    local is_whole = type(exponent) == "number" and exponent % 1 == 0
    if not is_root or is_whole or not tree.holds(f[1], "state") or is_safe(f[1]) then
      return nil
    end
    local x, y = rewrite(f[1]), f[2] and rewrite(f[2])
    local dips = tree.test("&&", tree.test("<", x, 0.0), tree.test(">", x, -margin))
    if type(exponent) ~= "number" then
      dips = tree.test("&&", dips, tree.test("!=", y, tree.call("floor", y)))
    end
    return tree.call(f.name, tree.choose(dips, 0.0, x), y)
  end)
end

--- Gathers the factors of a product that hold no state, so that they are multiplied in double:
--- in u * h^2 / m, h^2 alone may be too small for a float.
---@return fun(f: Formula): Formula
local function factor_gatherer()
  --- The part of a product that holds a state, and its coefficient.
  local function parted(f)
    local is_product = tree.op(f) == "*" or tree.op(f) == "/"
    if not tree.holds(f, "state") then
      return 1.0, f
    elseif is_product and not tree.holds(f[2], "state") then
      return f[1], tree.rebuild(f, 1.0, f[2])
    elseif is_product and not tree.holds(f[1], "state") then
      return tree.rebuild(f, 1.0, f[2]), f[1]
    end
    return f, 1.0
  end
  return tree.rewriter(function(f, rewrite)
    if f.op ~= "*" and f.op ~= "/" or not tree.holds(f, "state") then
      return nil
    end
    local a, a_is_negative = tree.unsigned(rewrite(f[1]))
    local b, b_is_negative = tree.unsigned(rewrite(f[2]))
    local a_part, a_factor = parted(a)
    local b_part, b_factor = parted(b)
    if a_factor == 1 or b_factor == 1 then
      return nil
    end
    local product =
      tree.multiply(tree.rebuild(f, a_factor, b_factor), tree.rebuild(f, a_part, b_part))
    return a_is_negative ~= b_is_negative and tree.negate(product) or product
  end)
end

--- The split leaves a branch in the position as a factor of 1 or 0. This makes it a branch again,
--- as the differences that it multiplies may not be finite where it is 0.
---@return fun(f: Formula): Formula
local function branch_restorer()
  return tree.rewriter(function(f, rewrite)
    local gate = f.op == "*" and tree.op(f[1]) == "?" and f[1]
    if not gate or gate[2] ~= 0 and gate[3] ~= 0 or mesh.is_uniform(gate[1]) then
      return nil
    end
    local value = rewrite(f[2])
    return tree.choose(gate[1], tree.multiply(gate[2], value), tree.multiply(gate[3], value))
  end)
end

--- A function that guards formulas whose derivatives in space have become differences.
---@param problem Problem
---@return fun(f: Formula): Formula
function guards.new(problem)
  local atol = problem.atol or DEFAULT_ATOL
  local roots =
    root_guard(MARGIN * (type(atol) == "table" and math.max(table.unpack(atol)) or atol))
  local gather = problem.scalar == "float" and factor_gatherer()
  local restore = problem.domain and branch_restorer()
  return function(f)
    f = restore and restore(f) or f
    return roots(gather and gather(f) or f)
  end
end

--- Guards L, N, the observables, the events, and the definitions, which so keep their names.
---@param problem Problem discretised
function guards.apply(problem)
  local guard, system = guards.new(problem), problem.equations
  for _, key in ipairs({ "formulas", "at_points", "rates" }) do
    problem.N[key] = problem.N[key] and tablex.imap(guard, problem.N[key])
  end
  local restore = branch_restorer()
  for _, term in ipairs(problem.L.kind == "coupled" and problem.L.terms or {}) do
    term.coefficient = restore(term.coefficient)
  end
  for _, stage in ipairs(problem.N.stages or {}) do
    stage.source = guard(stage.source)
  end
  for k, part in ipairs(problem.observables) do
    problem.observables[k] = { name = part.name, formula = guard(part.formula) }
  end
  for _, event in ipairs(problem.events) do
    event.margin = event.margin and guard(event.margin)
    for _, change in ipairs(event.set) do
      change.formula = guard(change.formula)
    end
  end
  for k = 1, problem.domain and 0 or #system.parts do
    local name, formula = system.parts[k].name, system.parts[k].formula
    if guard(formula) ~= formula then
      table.insert(system.parts, { name = name, formula = guard(formula) })
    end
  end
end

return guards

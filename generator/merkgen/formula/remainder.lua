--- The remainder of a formula beyond its tangent, f(x + d) - f(x) - f'(x) d, in a form that does
--- not cancel. Each node gets its change and its remainder from those of its operands. They are
--- exact for sums, products, quotients, whole powers and square roots, so a linear term leaves
--- nothing. Any other function subtracts its tangent from its change.
local differentiate = require("merkgen.formula.differentiate")
local resolve = require("merkgen.formula.resolve")
local tree = require("merkgen.formula.tree")

local remainder = {}

--- Rules for f = op(x, y). A name with 1 is the new value, with d the change, with r the remainder.
-- stylua: ignore
local RULES = {
  ["+"] = { "dx + dy", "rx + ry" },
  ["-"] = { "dx - dy", "rx - ry" },
  negate = { "-dx", "-rx" },
  ["*"] = { "dx * y1 + dy * x", "dx * dy + (rx * y + ry * x)" },
  ["/"] = { "(dx - f * dy) / y1", "(rx - f * ry - df * dy) / y" },
  sqrt = { "dx / (f + f1)", "(rx - df * df) / (2 * f)" },
  exp = { "dx > 1 ? f1 - f : f * expm1(dx)" }, -- f may have underflowed where expm1 overflows
  log = { "log1p(dx / x)" },
  sin = { "2 * cos(x + dx / 2) * sin(dx / 2)" },
  cos = { "-2 * sin(x + dx / 2) * sin(dx / 2)" },
}

local compiled = setmetatable({}, {
  __index = function(rules, source)
    rules[source] = resolve.rule(source)
    return rules[source]
  end,
})

---@class Move how a symbol moves
---@field change Formula
---@field value Formula its new one

--- A function that gives the remainder of any formula.
---@param move_of fun(symbol: Node): Move? nothing for a symbol that stays
---@param refuse fun(name: string) stops at a function with no derivative, given its name in C
---@param largest number? as in differentiate.along
---@return fun(f: Formula): Formula
function remainder.along(move_of, refuse, largest)
  local moved = tree.rewriter(function(f)
    local move = f.op == "symbol" and move_of(f)
    return move and move.value or nil
  end)
  local tangent = differentiate.along(function(symbol)
    local move = move_of(symbol)
    return move and move.change
  end, refuse, false, largest)
  local changes, rests = {}, {}
  local expand

  ---@param f Node
  ---@return Formula change, Formula remainder
  local function derive(f)
    local op, x, y = f.op, f[1], f[2]
    if op == "symbol" then
      return move_of(f).change, 0.0
    elseif op == "^" then
      op, x, y = "*", tree.power(x, y - 1), x
    end
    local rule, change = RULES[op == "call" and f.name or op], tree.subtract(moved(f), f)
    local names = { f = f, f1 = moved(f), x = x, y = y, y1 = y and moved(y) }
    if rule then
      names.dx, names.rx = expand(x)
      names.dy, names.ry = expand(y or 0.0)
      change = compiled[rule[1]](names)
      names.df = change
    end
    local rest = rule and rule[2] and compiled[rule[2]](names) or tree.subtract(change, tangent(f))
    if op == "?" then -- while one branch stays in force, it is that branch's
      local stays = tree.test("==", tree.test("!", x), tree.test("!", moved(x)))
      local yes, no = { expand(y) }, { expand(f[3]) }
      return tree.choose(stays, tree.choose(x, yes[1], no[1]), change),
        tree.choose(stays, tree.choose(x, yes[2], no[2]), rest)
    elseif largest and rule and differentiate.is_fragile(f) then
      local plain = tree.subtract(moved(f), f)
      return differentiate.if_finite(change, largest, plain),
        differentiate.if_finite(rest, largest, tree.subtract(plain, tangent(f)))
    end
    return change, rest
  end

  function expand(f)
    if tree.parts(f) or moved(f) == f then
      return 0.0, 0.0
    elseif not changes[f] then
      changes[f], rests[f] = derive(f)
    end
    return changes[f], rests[f]
  end
  return function(f)
    return (select(2, expand(f)))
  end
end

return remainder

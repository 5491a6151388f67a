--- Takes complex formulas apart into their real and imaginary parts.
local library = require("merkgen.formula.library")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local complex = {}

local add, subtract, multiply, call = tree.add, tree.subtract, tree.multiply, tree.call

---@param a Formula[]
---@param b Formula[]
---@return Formula[]
local function times(a, b)
  return {
    subtract(multiply(a[1], b[1]), multiply(a[2], b[2])),
    add(multiply(a[1], b[2]), multiply(a[2], b[1])),
  }
end

--- Each takes the node and its operands as pairs, and gives a pair.
---@type table<string, fun(f: Node, a: Formula[], b: Formula[], c: Formula[]): Formula[]>
local IN_PARTS = {
  ["*"] = function(_, a, b)
    return times(a, b)
  end,
  ["/"] = function(_, a, b)
    local square = add(multiply(b[1], b[1]), multiply(b[2], b[2]))
    local top = b[2] == 0 and a or times(a, { b[1], tree.negate(b[2]) })
    return tablex.imap(tree.divide, top, b[2] == 0 and b[1] or square)
  end,
  ["^"] = function(f, a)
    local power = a
    for _ = 2, f[2] do
      power = times(power, a)
    end
    return power
  end,
  ["?"] = function(_, test, yes, no)
    return { tree.choose(test[1], yes[1], no[1]), tree.choose(test[1], yes[2], no[2]) }
  end,
  cabs = function(_, a)
    return { call("hypot", a[1], a[2]), 0.0 }
  end,
  cexp = function(_, a)
    local size = a[1] == 0 and 1.0 or call("exp", a[1])
    return { multiply(size, call("cos", a[2])), multiply(size, call("sin", a[2])) }
  end,
  cimag = function(_, a)
    return { a[2], 0.0 }
  end,
  conj = function(_, a)
    return { a[1], tree.negate(a[2]) }
  end,
  creal = function(_, a)
    return { a[1], 0.0 }
  end,
}
for _, op in ipairs({ "+", "-", "negate", "slow" }) do
  IN_PARTS[op] = function(f, a, b)
    return { tree.rebuild(f, a[1], b and b[1]), tree.rebuild(f, a[2], b and b[2]) }
  end
end

---@param f Node a symbol
---@param parts integer
---@return Formula[]
local function symbol_in_parts(f, parts)
  local pair = { f, 0.0 }
  for part = 1, f.kind == "state" and parts or 0 do
    pair[part] = tree.symbol("state", ("u[%d]"):format(parts * (f.index - 1) + part - 1))
  end
  return pair
end

--- One real formula for each real component.
---@param roots Formula[]
---@param parts integer 2 if the state is complex
---@return Formula[]? nothing if some operation has no such form
function complex.in_reals(roots, parts)
  local pairs_of, reals = {}, {}
  local function pair_of(f)
    return f and (pairs_of[f] or { tree.parts(f) })
  end
  for _, f in ipairs(tree.nodes(roots)) do
    local a, b, c = pair_of(f[1]), pair_of(f[2]), pair_of(f[3])
    local signature = f.op == "call" and library.functions[f.name]
    local is_real = not tablex.find_if(f, tree.is_complex) and not f.complex
    local rule = IN_PARTS[signature and f.name or f.op]
    if f.op == "symbol" then
      pairs_of[f] = symbol_in_parts(f, parts)
    elseif is_real and not (signature and (signature.arguments .. signature.result):find("i")) then
      pairs_of[f] = { tree.rebuild(f, a[1], b and b[1], c and c[1]), 0.0 }
    elseif rule and not (f.op == "?" and a[2] ~= 0) then
      pairs_of[f] = rule(f, a, b, c)
    else
      return nil
    end
  end
  for _, root in ipairs(roots) do
    table.move(pair_of(root), 1, parts, #reals + 1, reals)
  end
  return reals
end

return complex

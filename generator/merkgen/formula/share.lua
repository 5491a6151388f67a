--- Finds the parts that some formulas have in common, so that C works out each of them once.
local printer = require("merkgen.formula.printer")
local tree = require("merkgen.formula.tree")

local share = {}

---@class Part a value with a name of its own
---@field name string
---@field formula Formula

---@class Local a variable of C
---@field name string
---@field formula Node
---@field type "float"|"double"|"double complex"
---@field code string its value

--- Makes a * b and b * a one node, in the order that comes first; and so with sums.
---@return fun(f: Formula): Formula
local function commuter()
  local is_seen = {}
  return tree.rewriter(function(f, rewrite)
    if f.op == "*" or f.op == "+" then
      local a, b = rewrite(f[1]), rewrite(f[2])
      local swapped = tree.rebuild(f, b, a)
      local chosen = is_seen[swapped] and swapped or tree.rebuild(f, a, b)
      is_seen[chosen] = true
      return chosen
    end
    return nil
  end)
end

--- How often C would work out each node, if every node that is needed twice is kept.
---@param formulas Formula[]
---@param nodes Node[]
---@return table<Formula, integer>
local function count_uses(formulas, nodes)
  local uses = {}
  local function use(f, times)
    if tree.op(f) == "negate" then -- a sign costs nothing, so it is never kept
      return use(f[1], times)
    end
    uses[f] = (uses[f] or 0) + times
  end
  for _, f in ipairs(formulas) do
    use(f, 1)
  end
  for _, node in ipairs(nodes) do
    for _, operand in ipairs(node.op ~= "negate" and node or {}) do
      use(operand, node.op == "^" and 2 or 1)
    end
  end
  return uses
end

--- Prints formulas as C, with a variable for each common part and for each named part in use.
---@param formulas Formula[]
---@param style Style
---@param named Part[]? their names must be free in C
---@param prefix string? of the other variables, which are numbered; "part" by default
---@return Local[] locals in the order in which to declare them
---@return string[] expressions one for each formula
function share.print(formulas, style, named, prefix)
  local commute, roots, names = commuter(), {}, {}
  for i, f in ipairs(formulas) do
    roots[i] = commute(f)
  end
  for _, part in ipairs(named or {}) do
    local f = commute(part.formula)
    names[f] = names[f] or part.name
  end
  local declared = {}
  local function spell(f, print)
    return declared[f] or style.spell and style.spell(f, print)
  end
  local function print(f, single)
    local own = { single = single, plain = style.plain, tables = style.tables, spell = spell }
    return printer.expression(f, own)
  end

  local nodes, locals, count = tree.nodes(roots), {}, 0
  local uses, varies = count_uses(roots, nodes), {}
  for _, f in ipairs(nodes) do
    varies[f] = f.op == "symbol" or varies[f[1]] or varies[f[2]] or varies[f[3]]
    local is_common = varies[f] and not style.plain and (uses[f] or 0) > 1 -- C folds a constant
    if f.op ~= "symbol" and (names[f] or is_common) then
      count = count + (names[f] and 0 or 1)
      local single = style.single and not printer.stays_double(f)
      locals[#locals + 1] = {
        name = names[f] or (prefix or "part") .. count,
        formula = f,
        type = f.complex and "double complex" or single and "float" or "double",
        code = print(f, single),
      }
      declared[f] = locals[#locals].name
    end
  end
  for i, f in ipairs(roots) do
    roots[i] = print(f, style.single)
  end
  return locals, roots
end

return share

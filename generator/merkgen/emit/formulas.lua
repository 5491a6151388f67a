--- Formulas of a problem as statements of C that read like its equations: each state, parameter and
--- definition in use is a constant of its own name, and each common part is worked out once.
local library = require("merkgen.formula.library")
local names = require("merkgen.problem.names")
local printer = require("merkgen.formula.printer")
local share = require("merkgen.formula.share")
local tree = require("merkgen.formula.tree")

local formulas = {}

--- How formulas meet the function around them.
---@class Surroundings
---@field target fun(i: integer): string where formula i goes
---@field load fun(symbol: Node): string? the C from which a symbol's constant is set. With
--- nothing it gets no constant, and is left to `spell` or written as its name
---@field spell (fun(f: Formula, print: fun(f: Formula): string): string?)? as in a Style
---@field taken string[]? the variables of the function

--- A function that gives each of the user's names one that is free in C.
---@param problem Problem
---@param taken string[]
---@return fun(name: string): string
local function namer(problem, taken)
  local is_taken =
    { t = true, TABLE_NAMES = true, table_row = true, table_value = true, table_slope = true }
  for _, name in ipairs(taken) do
    is_taken[name] = true
  end
  return function(name)
    local is_function = library.functions[name] or library.functions[name:match("(.*)f$")]
    if is_function or name:find("^part%d+$") or names.check_parameter(name, problem.name, true) then
      name = name .. "_"
    end
    while is_taken[name] do
      name = name .. "_"
    end
    is_taken[name] = true
    return name
  end
end

--- The `load` of a function that has the array `state`, and `options`.
---@param symbol Node
---@return string?
function formulas.load_from_state(symbol)
  return symbol.kind == "state" and ("state[%d]"):format(symbol.index - 1)
    or symbol.kind == "parameter" and "options->parameters." .. symbol.name
    or nil
end

---@param out Code
---@param problem Problem
---@param list Formula[]
---@param around Surroundings
function formulas.assign(out, problem, list, around)
  local name_in_c, single = namer(problem, around.taken or {}), problem.scalar == "float"
  local symbols, name_of, is_used = {}, {}, {}
  for _, node in ipairs(tree.nodes(list)) do
    symbols[#symbols + 1], is_used[node] =
      node.op == "symbol" and around.load(node) and node or nil, true
  end
  table.sort(symbols, function(a, b)
    if a.kind ~= b.kind then
      return a.kind < b.kind
    end
    return (a.index or 0) < (b.index or 0) or a.index == b.index and a.name < b.name
  end)
  for _, symbol in ipairs(symbols) do
    local is_float = single and not printer.stays_double(symbol)
    local type = symbol.complex and "double complex" or is_float and "float" or "double"
    local cast = is_float and symbol.kind ~= "state" and "(float)" or ""
    name_of[symbol] = name_in_c(symbol.name)
    out:line("const %s %s = %s%s;", type, name_of[symbol], cast, around.load(symbol))
  end

  local parts = {}
  for _, part in ipairs(problem.equations.parts) do
    parts[#parts + 1] = is_used[part.formula]
        and { name = name_in_c(part.name), formula = part.formula }
      or nil
  end
  local function spell(f, print)
    return name_of[f] or around.spell and around.spell(f, print)
  end
  local style = { single = single, spell = spell, tables = "options->tables" }
  local locals, expressions = share.print(list, style, parts)
  for _, value in ipairs(locals) do
    out:line("const %s %s = %s;", value.type, value.name, value.code)
  end
  for i, expression in ipairs(expressions) do
    out:line("%s = %s;", around.target(i), expression)
  end
end

return formulas

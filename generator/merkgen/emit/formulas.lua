--- Formulas of a problem as statements of C that read like its equations: each state, parameter and
--- definition in use is a constant of its own name, and each common part is worked out once.
local library = require("merkgen.formula.library")
local names = require("merkgen.problem.names")
local printer = require("merkgen.formula.printer")
local share = require("merkgen.formula.share")
local tree = require("merkgen.formula.tree")
local tuning = require("merkgen.tuning")

local formulas = {}

--- A large model's formulas take most of the compiler's time, and with implicit solves little of
--- the run's. So a caller may leave them unoptimised.
local STRETCH_ATTRIBUTES = [[
#if defined(PLAIN_FORMULAS) && defined(__clang__)
__attribute__((noinline, optnone))
#elif defined(PLAIN_FORMULAS) && defined(__GNUC__)
__attribute__((noinline, optimize("O0")))
#elif defined(__GNUC__)
__attribute__((noinline))
#endif]]

local MOST_NODES, NODES_IN_A_STRETCH = tuning.nodes_in_a_function, tuning.nodes_in_a_stretch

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

--- A compiler's time grows faster than the length of a function. So a long list is cut into
--- stretches, each of which works out the common parts that it needs.
---@param list Formula[]
---@return integer[] ends of the stretches
local function stretches_of(list)
  if #tree.nodes(list) <= MOST_NODES then
    return { #list }
  end
  local ends, is_seen, count = {}, {}, 0
  for i, f in ipairs(list) do
    for _, node in ipairs(tree.nodes({ f })) do
      count, is_seen[node] = count + (is_seen[node] and 0 or 1), true
    end
    if count >= NODES_IN_A_STRETCH or i == #list then
      ends[#ends + 1], is_seen, count = i, {}, 0
    end
  end
  return ends
end

--- Opens a function, and writes the assignments into it. The caller closes it.
---@param out Code
---@param problem Problem
---@param head string such as "static inline void f(double t, double *out)"
---@param list Formula[]
---@param around Surroundings
function formulas.open_function(out, problem, head, list, around)
  local name, parameters = head:match("([%w_]+)%((.*)%)")
  local arguments = parameters:gsub("[^,]*[ *]", " "):sub(2)
  local unused, ends = arguments:gsub("[%w_]+", "(void)%0"), stretches_of(list)
  for k, last in ipairs(#ends > 1 and ends or {}) do
    local before = ends[k - 1] or 0
    out:verbatim(STRETCH_ATTRIBUTES)
    out:open("static void %s%d(%s)", name, k, parameters)
    out:line("%s;", unused)
    local own = setmetatable({}, { __index = around })
    function own.target(i)
      return around.target(before + i)
    end
    formulas.assign(out, problem, table.move(list, before + 1, last, 1, {}), own)
    out:close()
    out:blank()
  end
  out:open("%s", head)
  for k = 1, #ends > 1 and #ends or 0 do
    out:line("%s%d(%s);", name, k, arguments)
  end
  if #ends == 1 then
    out:line("%s;", unused)
    formulas.assign(out, problem, list, around)
  end
end

return formulas

--- What the names in equations mean: states, parameters, definitions and functions in any order,
--- tables, t, the coordinates and a few constants. It turns formulas as written into checked
--- trees.
local calls = require("merkgen.equations.calls")
local entry = require("merkgen.problem.entry")
local evaluate = require("merkgen.formula.evaluate")
local exprel = require("merkgen.formula.exprel")
local failure = require("merkgen.failure")
local library = require("merkgen.formula.library")
local limits = require("merkgen.limits")
local noise = require("merkgen.equations.noise")
local nonlocal = require("merkgen.equations.nonlocal")
local printer = require("merkgen.formula.printer")
local resolve = require("merkgen.formula.resolve")
local statements = require("merkgen.equations.statements")
local tablex = require("pl.tablex")
local text = require("merkgen.input.text")
local tree = require("merkgen.formula.tree")

local meanings = {}

---@class EquationNames
---@field coordinates Node[]
---@field complex boolean
---@field nonlocal Nonlocal
---@field private scalar Scalar
---@field private values table<string, Formula> the user's names; a definition's once it is known
---@field private roles table<string, string> what each of those is, for messages
---@field private statements table<string, Statement>
---@field private initial table
---@field private is_sound table<Formula, true> nodes whose constants have been checked
---@field private tables table<string, Lookup>
---@field private is_ready table<Statement, true> those whose definitions are all known
---@field private rates table<Statement, Formula> of the states, once they are known
---@field private calls integer of the file's functions so far
---@field private seed integer
---@field private draws integer calls of noise() so far
---@field private with_exprel fun(f: Formula): Formula
local Names = {}
Names.__index = Names

local ADVICE = {
  e = "write exp(x) for e^x",
  i = 'the imaginary unit is I, with scalar = "complex"',
  I = 'the imaginary unit needs scalar = "complex"',
  dt = "a derivative in time belongs on the left only",
}

---@param statement Statement
---@param value Formula? of a state
function Names:declare(statement, value)
  local name, earlier = statement.name, self.statements[statement.name]
  if #name > limits.name_length then
    statement.fail(
      1,
      "'%.60s...' is longer than the limit of %d characters",
      name,
      limits.name_length
    )
  elseif earlier then
    local what = earlier.is_state and statement.is_state and "has two equations" or "is given twice"
    statement.fail(1, "'%s' %s; the first is in line %d", name, what, earlier.line)
  elseif self.roles[name] then
    statement.fail(1, "'%s' is %s already; choose another name", name, self.roles[name])
  end
  self.statements[name], self.values[name] = statement, value
  self.roles[name] = statement.is_state and "a state"
    or statement.arguments and "a function"
    or statement.left and "a determined field"
    or "a definition"
end

---@param name string
---@return string message
function Names:explain_unknown(name)
  local field, axes = name:match("^(.-)_?([xyz]+)$")
  local state = self.statements[field]
  if self.statements[name .. "_t"] then
    return ("'%s' has no equation; write %s' for %s_t"):format(name, name, name)
  elseif self.initial[name] ~= nil then
    return ("the state '%s' has no equation; add a line %s' = ..."):format(name, name)
  elseif state and state.is_state and #self.coordinates > 0 then
    local axis = axes:sub(1, 1)
    local template =
      "unknown name '%s'; write derivatives as d%s(%s) and d%s(%s, 2), and a product with *"
    return template:format(name, axis, field, axis, field)
  elseif calls.is_function(name) or self.roles[name] then
    return ("'%s' is a function; write %s(...)"):format(name, name)
  end
  local choices = tablex.keys(self.roles)
  table.sort(choices)
  choices[#choices + 1] = "pi"
  local near = #name > 1 and failure.hint(name, choices) or ""
  for _, other in ipairs({ name:lower(), name:upper() }) do
    near = self.roles[other] and ("; did you mean '%s'?"):format(other) or near
  end
  local advice = ADVICE[name] and "; " .. ADVICE[name]
    or near:find("did you mean") and near
    or ("; give it in parameters, or add a line %.60s = ... or %.60s' = ..."):format(name, name)
  return ("unknown name '%s'%s"):format(text.excerpt(name), advice)
end

--- Refuses a constant that the scalar type cannot hold, and one such as log(0).
---@param f Formula
---@param fail fun(at: integer, template: string, ...: any)
function Names:check_constants(f, fail)
  if self.is_sound[f] then
    return
  end
  local is_constant = tree.op(f) == "call"
  for _, kind in ipairs({ "state", "parameter", "time", "coordinate", "noise", "mean", "wave" }) do
    is_constant = is_constant and not tree.holds(f, kind)
  end
  for _, operand in ipairs(type(f) == "table" and f or {}) do
    self:check_constants(operand, fail)
  end
  local re, im = tree.parts(is_constant and evaluate.value(f) or f)
  local objection = re and entry.objection(re, im, self.scalar)
  if objection then
    local shown = is_constant and text.excerpt(printer.expression(f, { plain = true }))
    fail(1, "%s %s", shown or "a constant", objection)
  end
  self.is_sound[f] = true
end

--- A call of one of the file's functions or tables, or of noise().
---@param call Written
---@param arguments Formula[]
---@param fail fun(at: integer, template: string, ...: any)
---@return Formula? nothing for any other name
function Names:own_call(call, arguments, fail)
  local name, statement, lookup = call.name, self.statements[call.name], self.tables[call.name]
  local count = statement and statement.arguments and #statement.arguments
    or lookup and 1
    or name == "noise" and not self.roles[name] and 0
  if not count then
    return nil
  elseif #arguments ~= count then
    local template = "'%s' takes %d argument%s, not %d"
    fail(call.first, template, name, count, count == 1 and "" or "s", #arguments)
  elseif lookup and tree.is_complex(arguments[1]) then
    fail(call.first, "the table '%s' takes a real argument; use re or abs", name)
  elseif lookup then
    return tree.lookup(lookup, arguments[1])
  elseif not statement then
    self.draws = self.draws + 1
    return noise.symbol(self.seed, self.draws)
  end
  self.calls = self.calls + 1
  if self.calls > limits.function_calls then
    statement.fail(1, "the calls of functions pass the limit of %d", limits.function_calls)
  end
  local given = {}
  for k, argument in ipairs(statement.arguments) do
    given[argument] = arguments[k]
  end
  return self:resolve(statement.right, statement.fail, given)
end

---@param written Written
---@param fail fun(at: integer, template: string, ...: any)
---@param given table<string, Formula> the arguments of the function that it is the body of
---@return Formula
function Names:resolve(written, fail, given)
  local vocabulary = { fail = fail }
  function vocabulary.name(node)
    return given[node.name]
      or self.values[node.name]
      or node.name == "pi" and math.pi
      or library.constants[node.name]
      or not self.roles[node.name] and self.nonlocal:wave(node.name)
      or fail(node.first, "%s", self:explain_unknown(node.name))
  end
  function vocabulary.call(call, arguments)
    local name, own = call.name, self:own_call(call, arguments, fail)
    local role = given[name] and "an argument" or self.roles[name]
    own = own or not role and self.nonlocal:call(call, arguments, fail)
    if not own and role and not calls.is_function(name) then
      local template = "'%s' is %s, not a function; write %s alone, or %s * (...) for a product"
      fail(call.first, template, name, role, name, name)
    end
    return own or calls.resolve(call, arguments, self, fail)
  end
  return resolve.formula(written, vocabulary)
end

--- The tree of a formula whose definitions are all known.
---@param written Written
---@param fail fun(at: integer, template: string, ...: any)
---@param given table<string, Formula>? further names
---@return Formula
function Names:formula(written, fail, given)
  local f = self.with_exprel(self:resolve(written, fail, given or {}))
  -- N works out a definition once, but a coefficient or a difference has it written out.
  local is_written_out = #self.coordinates > 0 or not tree.holds(f, "state")
  if is_written_out and tree.size(f) > limits.formula_parts then
    local template = "the formula passes the limit of %d parts, with its definitions written out"
    fail(1, template, limits.formula_parts)
  end
  self:check_constants(f, fail)
  return f
end

--- Solves an equation whose left side is a formula.
---@param statement Statement
---@param right Formula
---@param chain table
---@return Formula the derivative of its state, or its field
function Names:solve(statement, right, chain)
  local symbol, given = self.values[statement.name], {}
  local function fail(...)
    statement.fail(1, ...)
  end
  local function residual(rate)
    given[statements.RATE:format(statement.name)] = rate
    local f = tree.subtract(
      self:formula(statement.left, function(_, ...)
        fail(...)
      end, given),
      right
    )
    nonlocal.refuse_waves(f, statement.fail)
    return tree.holds(f, "noise") and fail("noise() serves only in initial") or f
  end
  if not statement.is_state then
    self.nonlocal:determine(symbol, residual(), fail)
    return symbol
  end
  for _, name in ipairs(statement.rates) do
    local other = self.statements[name]
    if not (other and other.is_state) then
      fail("%s' needs a line of its own, in which it is the first derivative in time", name)
    elseif other ~= statement and chain[name] then
      fail("%s' and %s' are each in the other's line; solve for one of them", statement.name, name)
    end
    given[statements.RATE:format(name)] = other ~= statement and self:right_side(other, chain)
      or nil
  end
  return self.nonlocal:rate(symbol, residual, fail)
end

--- The tree of a statement's right side, after those of the definitions that it uses.
---@param statement Statement
---@param chain table? the definitions in hand: their names in order, and each one's place
---@return Formula? nothing for a function, which is written out where it is called
function Names:right_side(statement, chain)
  if self.is_ready[statement] or self.rates[statement] then
    return self.rates[statement] or self.values[statement.name]
  end
  chain = chain or {}
  table.insert(chain, statement.name)
  chain[statement.name] = #chain
  for _, use in ipairs(statement.names) do
    local used = not self.values[use.name] and self.statements[use.name]
    if used and use.op == "call" then
      used = used.arguments and used
    elseif used then
      used = not used.arguments and not tablex.find(statement.arguments or {}, use.name) and used
    end
    if used and chain[use.name] then
      local circle = table.concat(chain, " -> ", chain[use.name]) .. " -> " .. use.name
      local advice = used.arguments and "a function cannot call itself"
        or ("for a derivative in time, write %s'"):format(use.name)
      local template = "the definition of '%s' is circular: %s; %s"
      statement.fail(use.first, template, use.name, text.excerpt(circle, 200), advice)
    elseif used then
      self:right_side(used, chain)
    end
  end
  local f = not statement.arguments and self:formula(statement.right, statement.fail) or nil
  f = statement.left and self:solve(statement, f, chain) or f
  chain[table.remove(chain)] = nil
  self.is_ready[statement] = not statement.is_state or nil
  self.rates[statement] = statement.is_state and f or nil
  self.values[statement.name] = self.values[statement.name] or f
  return f
end

--- Refuses a name that means nothing in a function's body, though nothing may call the function.
---@param statement Statement
function Names:check_function(statement)
  for _, use in ipairs(statement.names) do
    local name = use.name
    local is_known = self.roles[name] or name == "pi" or library.constants[name]
    is_known = is_known or self.nonlocal:wave(name)
    if use.op == "name" and not (is_known or tablex.find(statement.arguments, name)) then
      statement.fail(use.first, "%s", self:explain_unknown(name))
    end
  end
end

---@param doc Document
---@param problem Problem with its scalar and parameters
---@param axes string[]
---@return EquationNames
function meanings.new(doc, problem, axes)
  local self = setmetatable({
    scalar = problem.scalar,
    complex = problem.scalar == "complex",
    coordinates = {},
    values = { t = tree.TIME },
    roles = { t = "the time" },
    statements = {},
    initial = type(doc.value.initial) == "table" and doc.value.initial or {},
    is_sound = {},
    tables = {},
    is_ready = {},
    rates = {},
    calls = 0,
    seed = noise.read_seed(doc),
    draws = 0,
    with_exprel = exprel.finder(),
  }, Names)
  if self.complex then
    self.values.I, self.roles.I = tree.constant(0, 1), "the imaginary unit"
  end
  for k, axis in ipairs(axes) do
    self.coordinates[k] = tree.symbol("coordinate", axis, k)
    self.values[axis], self.roles[axis] = self.coordinates[k], "a coordinate"
  end
  for _, parameter in ipairs(problem.parameters) do
    local name = parameter.name
    if self.roles[name] then
      doc:fail({ "parameters", name }, "'%s' is %s; rename the parameter", name, self.roles[name])
    end
    self.values[name], self.roles[name] = tree.symbol("parameter", name), "a parameter"
  end
  for _, lookup in ipairs(problem.tables) do
    local name = lookup.name
    if self.roles[name] then
      doc:fail({ "tables", name }, "'%s' is %s; rename the table", name, self.roles[name])
    end
    self.tables[name], self.roles[name] = lookup, "a table"
  end
  return self
end

return meanings

--- Reads `equations`, and the formulas of `initial` and `exact`, into a System: trees that are
--- checked and split, and not yet discretised.
local constraints = require("merkgen.equations.constraints")
local document = require("merkgen.input.document")
local domain = require("merkgen.equations.domain")
local failure = require("merkgen.failure")
local limits = require("merkgen.limits")
local meanings = require("merkgen.equations.meanings")
local nonlocal = require("merkgen.equations.nonlocal")
local notation = require("merkgen.equations.notation")
local scenario = require("merkgen.problem.scenario")
local split = require("merkgen.equations.split")
local statements = require("merkgen.equations.statements")
local tablex = require("pl.tablex")
local text = require("merkgen.input.text")
local tree = require("merkgen.formula.tree")
local values = require("merkgen.problem.values")

local system = {}

---@class State
---@field name string
---@field symbol Node
---@field is_constraint boolean? its right side equals 0, and not its derivative
---@field right Formula the whole right side, which is linear + rest
---@field linear Formula its part of L u; see split.fold
---@field rest Formula its part of N
---@field usual { linear: Formula, rest: Formula }? the two at the parameters' defaults, if terms
--- change sides with the parameters
---@field initial Formula? in the parameters and coordinates
---@field exact Formula? in those and t
---@field location Location of its equation
---@field fail Fail at its equation

---@class System
---@field states State[] in the order of their equations
---@field state_named table<string, State>
---@field parts Part[] the definitions. The trees have them written out; the names are for printing
---@field coordinates Node[]
---@field nonlocal Nonlocal
---@field formula fun(keys: Keys, may_use: MayUse?): Formula one from elsewhere in the file, which
--- may use definitions
---@field assignments fun(keys: Keys): Assignment[] lines `name = formula` from there

---@alias MayUse { time: boolean?, state: boolean?, noise: boolean?, mean: boolean? }

---@class Assignment: Statement
---@field formula fun(): Formula its right side

local ONLY_IN_INITIAL = "noise() serves only in initial; merkgen solves no stochastic equations"

---@param doc Document
---@param names EquationNames
---@param keys Keys
---@param may_use MayUse
---@return Formula
local function formula_at(doc, names, keys, may_use)
  local given = doc:get(keys)
  local function fail(_, template, ...)
    doc:fail(keys, "in %s, %s", document.label(keys), template:format(...))
  end
  local re, im = values.parts(given)
  if re then
    names:check_constants(tree.constant(re, im), fail)
    return tree.constant(re, im)
  elseif type(given) ~= "string" then
    doc:expected(keys, "a number or a formula in quotes")
  end
  local f = names:formula(notation.parse(notation.plain(given), fail), fail)
  nonlocal.refuse_waves(f, fail)
  if tree.holds(f, "mean") and not may_use.mean then
    fail(1, "the formula cannot hold a mean or an integral")
  elseif tree.holds(f, "state") and not may_use.state then
    local robin = keys[1] == "boundary" and "; on a wall, only a slope or a flux can" or ""
    fail(1, "the formula cannot depend on a state%s", robin)
  elseif tree.holds(f, "time") and not may_use.time then
    fail(1, "the formula cannot depend on t")
  elseif keys[1] == "boundary" and split.order({ f }) > 0 then
    fail(1, "the formula may hold the fields on the wall, but not their derivatives")
  elseif tree.holds(f, "noise") and not may_use.noise then
    fail(1, ONLY_IN_INITIAL)
  elseif tree.holds(f, "lookup") and keys[1] == "exact" then
    fail(1, "the formula cannot use a table")
  elseif tree.holds(f, "derivative") then
    fail(1, "the formula takes the derivative of a jump or a kink; write that out")
  end
  return f
end

--- Whether `initial` or `exact` is written by the states' names.
---@param given any
---@return boolean
local function is_by_name(given)
  return type(given) == "table" and given[1] == nil
end

--- Gives each state its formula from `initial` or `exact`.
---@param doc Document
---@param self System
---@param key "initial"|"exact"
---@param finish fun(f: Formula): Formula
local function read_by_name(doc, self, key, finish)
  local names, key_of = {}, {}
  for i, state in ipairs(self.states) do
    names[i], key_of[state.name] = state.name, false
  end
  local written = tablex.keys(doc.value[key])
  table.sort(written, function(a, b)
    return document.describe(a) < document.describe(b)
  end)
  for _, given in ipairs(written) do
    local name = type(given) == "string" and notation.plain(given) or document.describe(given)
    if key_of[name] ~= false then
      local hint = #names <= 20 and failure.hint(text.excerpt(name), names) or ""
      local template = "%s gives '%s', but there is no equation %s' = ... for it%s"
      doc:fail({ key, given }, template, key, text.excerpt(name), text.excerpt(name), hint)
    end
    key_of[name] = given
  end
  for _, state in ipairs(self.states) do
    if not key_of[state.name] then
      doc:fail({ key }, "%s gives nothing for the state '%s'", key, state.name)
    end
    state[key] =
      finish(self.formula({ key, key_of[state.name] }, { time = true, noise = key == "initial" }))
  end
end

---@param doc Document
---@param problem Problem with its scalar, parameters and time
---@param axes string[] of the domain
---@param is_coefficient (fun(f: Formula): boolean)? see split.new
---@return System
function system.read(doc, problem, axes, is_coefficient)
  local names, list = meanings.new(doc, problem, axes), statements.read(doc)
  local self = { states = {}, state_named = {}, parts = {}, coordinates = names.coordinates }
  local state_of = {}
  constraints.name_unknowns(doc, list)
  for _, statement in ipairs(list) do
    local symbol = statement.is_state
      and tree.symbol("state", statement.name, #self.states + 1, names.complex)
    if statement.is_state or not statement.left then
      names:declare(statement, symbol or nil)
    end
    if symbol then
      state_of[statement] =
        { name = statement.name, symbol = symbol, location = statement.location }
      state_of[statement].is_constraint = statement.is_constraint
      table.insert(self.states, state_of[statement])
      self.state_named[statement.name] = state_of[statement]
    end
  end
  if #self.states == 0 then
    doc:fail(
      { "equations" },
      "equations has no state; write u' = ... for the derivative of u in time"
    )
  end

  self.nonlocal = nonlocal.new(names.coordinates, #self.states, names.complex, function()
    return domain.volume(doc)
  end)
  names.nonlocal = self.nonlocal
  for _, statement in ipairs(list) do
    if statement.left and not statement.is_state then
      names:declare(statement, self.nonlocal:field(statement.name))
    end
  end

  local state_names = tablex.imap(function(state)
    return state.name
  end, self.states)
  problem.atol = scenario.atol(doc, state_names, #state_names)
  if #axes > 0 and type(problem.atol) == "table" then
    doc:fail({ "atol" }, "with a domain, atol must be one number; scale the fields to suit it")
  end

  local halves, linear_size = split.new(is_coefficient), 0
  local unmarked = split.unmarked
  for _, statement in ipairs(list) do
    local right, state = names:right_side(statement), state_of[statement]
    if statement.arguments then
      names:check_function(statement)
    elseif state and tree.holds(right, "noise") then
      statement.fail(1, ONLY_IN_INITIAL)
    elseif state then
      nonlocal.refuse_waves(right, statement.fail)
      local linear, rest = halves(right)
      state.right, state.linear, state.rest = unmarked(right), linear, unmarked(rest)
      function state.fail(...)
        statement.fail(1, ...)
      end
      linear_size = linear_size + tree.size(linear)
      if tree.size(linear) > limits.formula_parts then
        local template = "its linear terms pass the limit of %d parts, with definitions written out"
        state.fail(template, limits.formula_parts)
      elseif linear_size > limits.linear_parts then
        state.fail(
          "L passes the limit of %d parts, with its definitions written out",
          limits.linear_parts
        )
      end
    else
      table.insert(self.parts, { name = statement.name, formula = unmarked(right) })
    end
  end
  constraints.arrange(self.states, problem)

  function self.formula(keys, may_use)
    return unmarked(formula_at(doc, names, keys, may_use or {}))
  end
  function self.assignments(keys)
    local lines = statements.read(doc, keys)
    for _, line in ipairs(lines) do
      function line.formula()
        local f = unmarked(names:formula(line.right, line.fail))
        return tree.holds(f, "noise") and line.fail(1, ONLY_IN_INITIAL) or f
      end
    end
    return lines
  end
  if is_by_name(doc.value.initial) then
    read_by_name(
      doc,
      self,
      "initial",
      tree.rewriter(function(f)
        return f == tree.TIME and (problem.time and problem.time[1] or 0.0) or nil
      end)
    )
  end
  if is_by_name(doc.value.exact) then
    read_by_name(doc, self, "exact", unmarked)
  end
  return self
end

return system

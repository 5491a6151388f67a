--- The lines `0 = formula` of equations with no domain. Each determines one *unknown*: a name that
--- `initial` gives a first guess, and that has no equation of its own. It then counts as the
--- equation of that state, with a row of zeros in the mass matrix.
local matrix = require("merkgen.problem.matrix")
local notation = require("merkgen.equations.notation")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local constraints = {}

--- The unknowns, in the order in which the equations first use them.
---@param doc Document
---@param list Statement[]
---@return string[]
local function unknowns_of(doc, list)
  local is_free, unknowns = {}, {}
  for key in pairs(type(doc.value.initial) == "table" and doc.value.initial or {}) do
    is_free[type(key) == "string" and notation.plain(key) or key] = true
  end
  for _, statement in ipairs(list) do
    is_free[statement.name] = nil
  end
  for _, statement in ipairs(list) do
    for _, use in ipairs(statement.names) do
      unknowns[#unknowns + 1], is_free[use.name] = is_free[use.name] and use.name or nil, nil
    end
  end
  return unknowns
end

--- Makes each constraint the statement of a state, as yet of any unknown.
---@param doc Document
---@param list Statement[]
function constraints.name_unknowns(doc, list)
  for _, statement in ipairs(doc.value.domain == nil and list or {}) do
    if statement.left and not statement.is_state then -- `c: a + b + c = 1` names its unknown
      statement.right = { op = "-", first = 1, statement.left, statement.right }
      statement.left, statement.is_state, statement.is_constraint = nil, true, true
    end
  end
  local own = tablex.filter(list, function(statement)
    return statement.name == "0"
  end)
  if #own == 0 then
    return
  elseif doc.value.domain ~= nil then
    own[1].fail(1, "a constraint 0 = ... serves only equations with no domain")
  end
  local unknowns = unknowns_of(doc, list)
  if #unknowns ~= #own then
    local template = "each constraint needs one unknown, with a first guess by name in initial and "
      .. "no equation of its own; but constraints number %d, and such unknowns %d"
    own[1].fail(1, template, #own, #unknowns)
  end
  for k, statement in ipairs(own) do
    statement.name, statement.is_state, statement.is_constraint = unknowns[k], true, true
  end
end

--- Gives each unknown a constraint that holds it, along augmenting paths (Kuhn, 1955).
---@param own State[]
---@return table<Node, State> by the unknown's symbol
local function match(own)
  local is_unknown, holds, matched = {}, {}, {}
  for _, state in ipairs(own) do
    is_unknown[state.symbol] = true
  end
  for _, state in ipairs(own) do
    holds[state] = tablex.filter(tree.nodes({ state.right }), function(node)
      return is_unknown[node]
    end)
  end
  local function place(state, seen)
    for _, displaces in ipairs({ false, true }) do
      for _, unknown in ipairs(holds[state]) do
        if not seen[unknown] and (matched[unknown] ~= nil) == displaces then
          seen[unknown] = true
          if not displaces or place(matched[unknown], seen) then
            matched[unknown] = state
            return true
          end
        end
      end
    end
    return false
  end
  for _, state in ipairs(own) do
    if not place(state, {}) then
      state.fail(
        "this constraint holds no unknown that the others leave to it, so the system is singular "
          .. "or its index is above 1; differentiate the constraint until it holds one"
      )
    end
  end
  return matched
end

--- Moves each constraint to the unknown that it determines, and sets the problem's mass matrix.
---@param states State[]
---@param problem Problem
function constraints.arrange(states, problem)
  local own, M = {}, matrix.new(#states)
  for row, state in ipairs(states) do
    own[#own + 1] = state.is_constraint and tablex.copy(state) or nil
    matrix.append(M, row, row, state.is_constraint and 0 or 1.0)
  end
  if #own == #states then
    own[1].fail("there are only constraints; write u' = ... for at least one state")
  elseif #own > 0 then
    local matched = match(own)
    for _, state in ipairs(states) do
      for _, key in ipairs({ "right", "linear", "rest", "location", "fail" }) do
        state[key] = (matched[state.symbol] or state)[key]
      end
    end
    problem.mass, problem.has_constraints = M, true
  end
end

return constraints

--- Turns equations into what a MERB method needs: L = dF/du, V = dF/dt, and the remainder D of F
--- beyond its tangent. An entry of L that is not a number lives in the solver, in `jacobian`.
local differentiate = require("merkgen.formula.differentiate")
local library = require("merkgen.formula.library")
local remainder = require("merkgen.formula.remainder")
local tree = require("merkgen.formula.tree")

local jacobian = {}

---@class Linearisation formulas in the states and t at the start of a step
---@field right Formula[] F, by state
---@field drifts Formula[]? V, unless F does not depend on t
---@field slopes Formula[] the entries of L that the solver holds, each once
---@field remainders Formula[] D, which also has symbols of the kinds "change", "later" and "kept"
---@field kept Formula[] costly parts of D that stay the same for a whole step

--- The time of a stage.
jacobian.LATER = tree.symbol("later", "t_stage")

--- A function that stops at a part of an equation that has no derivative.
---@param state State
---@return fun(name: string)
function jacobian.refuser(state)
  return function(name)
    local kind = name:find("gamma") and "derivative that merkgen knows" or "complex derivative"
    local shown = ({ creal = "re", cimag = "im", cabs = "abs", carg = "arg" })[name]
    local template = "%s has no %s, and a MERB method needs one in the equation of %s; "
      .. "use a MERK method such as merk4%s"
    local advice = shown or name == "conj"
    state.fail(
      template,
      shown or library.real_twin(name),
      kind,
      state.name,
      advice and ", or write equations for the real and imaginary parts" or ""
    )
  end
end

--- How a symbol moves from the start of a step to a stage.
---@param symbol Node
---@return Move?
function jacobian.move_of(symbol)
  if symbol == tree.TIME then
    return { change = tree.subtract(jacobian.LATER, symbol), value = jacobian.LATER }
  elseif symbol.kind == "state" then
    local change = tree.symbol("change", symbol.name, symbol.index, symbol.complex)
    return { change = change, value = tree.add(symbol, change) }
  end
  return nil
end

--- Numbers the distinct formulas that it is given, and stands a symbol in for each.
---@param kind string
---@param list Formula[] gains them
---@param spelling string of a symbol, given its number from 0
---@return fun(f: Formula): Node
local function numberer(kind, list, spelling)
  local symbols = {}
  return function(f)
    if not symbols[f] then
      list[#list + 1] = f
      symbols[f] = tree.symbol(kind, spelling:format(#list - 1), #list, tree.is_complex(f))
    end
    return symbols[f]
  end
end

--- Takes the calls of functions that no stage changes out of the remainders.
---@param result Linearisation
local function keep_calls(result)
  local keep = numberer("kept", result.kept, "kept[%d]")
  local rewrite = tree.rewriter(function(f)
    local moves = tree.holds(f, "change") or tree.holds(f, "later")
    return f.op == "call" and not moves and keep(f) or nil
  end)
  for i, f in ipairs(result.remainders) do
    result.remainders[i] = rewrite(f)
  end
end

--- Replaces the split of a problem with no domain: L becomes the Jacobian, and N all of F.
---@param problem Problem
function jacobian.linearise(problem)
  local states, refuse = problem.equations.states, nil
  local function refuse_here(name)
    refuse(name)
  end
  local result = { right = {}, drifts = {}, slopes = {}, remainders = {}, kept = {} }
  local L = { kind = "sparse", size = #states, rows = {}, columns = {}, values = {} }
  local hold = numberer("jacobian", result.slopes, "solver->jacobian[%d]")
  local by_time, by_state = differentiate.by(tree.TIME, refuse_here), {}
  local remainder_of, has_drift = remainder.along(jacobian.move_of, refuse_here), false
  for row, state in ipairs(states) do
    refuse = jacobian.refuser(state)
    local columns = {}
    for _, node in ipairs(tree.nodes({ state.right })) do
      columns[#columns + 1] = node.kind == "state" and node.index or nil
    end
    table.sort(columns)
    for _, column in ipairs(columns) do
      by_state[column] = by_state[column] or differentiate.by(states[column].symbol, refuse_here)
      local slope = by_state[column](state.right)
      if slope ~= 0 then
        local k = #L.values + 1
        L.rows[k], L.columns[k] = row, column
        L.values[k] = type(slope) == "number" and slope or hold(slope)
      end
    end
    result.right[row], result.drifts[row] = state.right, by_time(state.right)
    result.remainders[row] = remainder_of(state.right)
    has_drift = has_drift or result.drifts[row] ~= 0
  end
  result.drifts = has_drift and result.drifts or nil
  keep_calls(result)
  problem.L, problem.linearisation = L, result
  problem.N = { formulas = result.right, parts = problem.equations.parts }
end

return jacobian

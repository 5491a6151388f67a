--- Turns equations into what a MERB method needs: L = dF/du, V = dF/dt, and the remainder D of F
--- beyond its tangent. They replace the split: N becomes all of F.
local coupling = require("merkgen.problem.coupling")
local differentiate = require("merkgen.formula.differentiate")
local failure = require("merkgen.failure")
local guards = require("merkgen.equations.guards")
local library = require("merkgen.formula.library")
local mesh = require("merkgen.problem.mesh")
local remainder = require("merkgen.formula.remainder")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local jacobian = {}

---@class Linearisation formulas in the states and t at the start of a step
---@field right Formula[] F, by state; with a domain, at a point
---@field drifts Formula[]? V, unless F does not depend on t
---@field slopes Formula[] with no domain: the entries of L, row by row
---@field remainders Formula[] D, which also holds the changes of the states, and t_stage
---@field kept Formula[] with no domain: costly parts of D that stay the same for a whole step

--- Just below the largest number of each type.
local LARGEST = { double = 1e308, complex = 1e308, float = 3e38 }

--- The time of a stage.
local LATER = tree.symbol("time", "t_stage")

--- A function that stops at a part of an equation that has no derivative.
---@param state State
---@return fun(name: string)
local function refuser(state)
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
local function move_of(symbol)
  if symbol == tree.TIME then
    return { change = tree.subtract(LATER, symbol), value = LATER }
  elseif symbol.kind == "state" then
    local change = mesh.leaf(symbol) and mesh.change(symbol)
      or tree.symbol("change", "d" .. symbol.name, symbol.index, symbol.complex)
    return { change = change, value = tree.add(symbol, change) }
  end
  return nil
end

--- Numbers the distinct formulas that it is given, and stands a symbol in for each.
---@param kind string
---@param list Formula[] gains them
---@param spelling string of a symbol, given its number from 0
---@param real_spelling string? of a real one, if that differs
---@return fun(f: Formula): Node
local function numberer(kind, list, spelling, real_spelling)
  local symbols = {}
  return function(f)
    if not symbols[f] then
      list[#list + 1] = f
      local template = not tree.is_complex(f) and real_spelling or spelling
      symbols[f] = tree.symbol(kind, template:format(#list - 1), #list, tree.is_complex(f))
    end
    return symbols[f]
  end
end

--- Takes the calls of functions that no stage changes out of the remainders.
---@param result Linearisation
---@param scalar Scalar of the array that keeps them
local function keep_calls(result, scalar)
  local keep = numberer("kept", result.kept, "kept[%d]", scalar == "complex" and "creal(kept[%d])")
  local rewrite = tree.rewriter(function(f)
    local moves = tree.holds(f, "change") or tree.holds(f, "time")
    local is_wide = scalar == "float" and not tree.holds(f, "state")
    return f.op == "call" and not (moves or is_wide) and keep(f) or nil
  end)
  for i, f in ipairs(result.remainders) do
    result.remainders[i] = rewrite(f)
  end
end

--- The Jacobian of equations with no domain. The solver holds its entries.
---@param states State[]
---@param rights Formula[]
---@param slopes Formula[] gains them
---@param largest number
---@return Form
local function sparse_form(states, rights, slopes, largest)
  local L = { kind = "sparse", size = #states, rows = {}, columns = {}, values = {} }
  L.held_in = "solver->jacobian"
  local slope_by = tablex.imap(function(state)
    return differentiate.by(state.symbol, error, largest)
  end, states)
  for row, right in ipairs(rights) do
    local columns = {}
    for _, node in ipairs(tree.nodes({ right })) do
      columns[#columns + 1] = node.kind == "state" and node.index or nil
    end
    table.sort(columns)
    for _, column in ipairs(columns) do
      local slope = slope_by[column](right)
      if slope ~= 0 then
        local k = #L.values + 1
        L.rows[k], L.columns[k], slopes[k] = row, column, slope
        L.values[k] = type(slope) == "number" and slope
          or tree.symbol("jacobian", ("%s[%d]"):format(L.held_in, k - 1), k, tree.is_complex(slope))
      end
    end
  end
  return L
end

---@param problem Problem with its equations split and discretised
function jacobian.linearise(problem)
  local states, has_drift = problem.equations.states, false
  if problem.domain and not problem.N.rates then
    local template = '%s is a MERB method, and needs space = "differences"; or use krogstad4'
    failure.raise(problem.at("method"), template, problem.method.name)
  end
  local result = { right = {}, drifts = {}, slopes = {}, remainders = {}, kept = {} }
  local largest, guard, in_hand = LARGEST[problem.scalar], guards.new(problem), nil
  local function refuse(name)
    refuser(in_hand)(name)
  end
  local check = differentiate.along(function(symbol)
    return symbol.kind == "state" and symbol or nil
  end, refuse, problem.scalar == "complex")
  local drift_of = differentiate.by(tree.TIME, refuse, largest)
  local remainder_of = remainder.along(move_of, refuse, largest)
  for k, state in ipairs(states) do
    local right = problem.domain and problem.N.rates[k] or guard(state.right)
    in_hand = state
    check(right) -- which refuses what has no derivative, or no complex one
    result.right[k], result.drifts[k] = right, drift_of(right)
    result.remainders[k] = remainder_of(right)
    has_drift = has_drift or result.drifts[k] ~= 0
  end
  result.drifts = has_drift and result.drifts or nil
  if problem.domain then
    local form = coupling.form(problem.domain, result.right, largest)
    problem.L, problem.N.at_points = coupling.as_stencils(form) or form, result.right
    problem.unroll = "none"
  else
    problem.L, problem.N.formulas =
      sparse_form(states, result.right, result.slopes, largest), result.right
    keep_calls(result, problem.scalar)
  end
  problem.linearisation = result
end

return jacobian

--- Finds in the equations what can make N jump, bend or pulse in time.
local complex = require("merkgen.formula.complex")
local limits = require("merkgen.limits")
local mesh = require("merkgen.problem.mesh")
local ranges = require("merkgen.formula.ranges")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local timing = {}

---@class Timing real formulas, each with an enclosure
---@field switches Node[] in t and the parameters, that may jump or bend
---@field parts Node[] that may hold a pulse

--- What a formula must be at most, to be enclosed at one place.
---@class Reach
---@field is_enclosable boolean
---@field can_break boolean

---@param nodes Node[] each after its operands
---@param images Nonlocal whose values a step does not keep
---@return table<Formula, Reach>
local function survey(nodes, images)
  local reach = {}
  for _, f in ipairs(nodes) do
    local leaf = mesh.leaf(f) or {}
    local is_here = not leaf.side and table.concat(leaf.offset or {}):find("^0*$") ~= nil
    is_here = is_here and not images:stands_for(f)
    local own = { is_enclosable = is_here and ranges.serves(f), can_break = ranges.breaks(f) }
    for _, operand in ipairs(f) do
      local facts = reach[operand] or { is_enclosable = not tree.is_complex(operand) }
      own.is_enclosable = own.is_enclosable and facts.is_enclosable
      own.can_break = own.can_break or facts.can_break
    end
    own.can_break = own.can_break and tree.holds(f, "time")
    reach[f] = own
  end
  return reach
end

--- The states that a formula reads.
---@param f Formula
---@return Node[]
function timing.states_of(f)
  return tablex.filter(tree.nodes({ f }), function(node)
    return node.kind == "state"
  end)
end

---@param f Node
---@return Formula[]
local function operands_in_time(f)
  return tablex.filter(f, tree.holds, "time")
end

---@param f Node
---@return boolean
local function is_call(f)
  return f.op == "call" and tree.holds(f, "time")
end

--- Whether a node only passes on the pulses of its operands, and makes none of its own.
---@param f Node that holds t
---@return boolean
local function is_transparent(f)
  local op = f.op
  if op == "*" then -- two trains can meet in a pulse that neither shows
    return #operands_in_time(f) == 1 or tree.holds(f, "state")
  elseif op == "/" or op == "?" then
    return not tree.holds(f[op == "/" and 2 or 1], "time")
  elseif op == "^" then -- the power of a wave is a train of pulses
    return tree.holds(f, "state") or not tablex.find_if(tree.nodes({ f }), is_call)
  end
  return op == "symbol" or op == "+" or op == "-" or op == "negate"
end

--- The right sides and the events' conditions, over the leaves of a mesh if there is a domain. A
--- complex part without states stands there as its real and imaginary parts too.
---@param problem Problem
---@return Formula[]
local function right_sides(problem)
  local positions, sides = {}, {}
  for axis in ipairs(problem.domain and problem.domain.axes or {}) do
    positions[axis] = mesh.position(problem.domain, axis, 0)
  end
  local rights = tablex.copy(problem.N.rates or {})
  for k, state in ipairs(problem.N.rates and {} or problem.equations.states) do
    rights[k] = state.right
  end
  for _, stage in ipairs(problem.N.stages or problem.equations.nonlocal.list) do
    rights[#rights + 1] = stage.source
  end
  for k, right in ipairs(rights) do
    sides[k] = tree.holds(right, "time") and mesh.locator(positions)(right) or 0.0
  end
  for _, event in ipairs(problem.events) do
    sides[#sides + 1] = event.when
  end
  for _, f in ipairs(tree.nodes(sides)) do
    local is_complex = f.complex or tablex.find_if(f, tree.is_complex)
    if is_complex and tree.holds(f, "time") and not tree.holds(f, "state") then
      tablex.insertvalues(sides, complex.in_reals({ f }, 2) or {})
    end
  end
  return sides
end

---@param problem Problem with equations
---@return Timing
function timing.of(problem)
  local sides, found = right_sides(problem), { switches = {}, parts = {} }
  local reach = survey(tree.nodes(sides), problem.equations.nonlocal)

  local is_passed = {}
  local function find_switches(f)
    if is_passed[f] or not tree.holds(f, "time") then
      return
    end
    is_passed[f] = true
    local is_one = reach[f].is_enclosable and mesh.is_uniform(f) and not is_transparent(f)
    if is_one and reach[f].can_break then
      table.insert(found.switches, f)
    else
      tablex.foreachi(f, find_switches)
    end
  end

  -- A part shows whatever its one operand in t does. Where it has several, one can mask another.
  local is_seen = { [true] = {}, [false] = {} }
  local function find_parts(f, is_shown)
    if not tree.holds(f, "time") or is_seen[is_shown][f] then
      return
    end
    is_seen[is_shown][f] = true
    if not is_shown and not is_transparent(f) then
      local part = f.op == "/" and not tree.holds(f[1], "time") and tree.divide(1.0, f[2]) or f
      local is_test_in_time = f.op == "?" and mesh.is_uniform(f[1])
      is_shown = (reach[part] or reach[f[2]]).is_enclosable
        and not is_test_in_time
        and #timing.states_of(part) <= limits.pulse_states
      local is_flat = mesh.is_uniform(f) and ranges.is_flat(f)
      found.parts[#found.parts + 1] = is_shown and not is_flat and part or nil
    end
    local operands = operands_in_time(f)
    for _, operand in ipairs(operands) do
      find_parts(operand, is_shown and #operands == 1)
    end
  end

  for _, side in ipairs(sides) do
    find_switches(side)
    find_parts(side, false)
  end
  return found
end

return timing

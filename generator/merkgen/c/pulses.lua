--- The C by which steps find the jumps and pulses that the equations hold: templates/pulses/.
local code = require("merkgen.emit.code")
local mesh = require("merkgen.problem.mesh")
local points = require("merkgen.emit.points")
local ranges = require("merkgen.formula.ranges")
local tablex = require("pl.tablex")
local timing = require("merkgen.equations.timing")
local tree = require("merkgen.formula.tree")

local pulses = {}

--- A switch that returns a range, or something of it, for each formula.
---@param selector string
---@param formulas Formula[]
---@param result string with %s for the range
---@param speller fun(f: Formula): fun(symbol: Node): string
---@return string
local function cases(selector, formulas, result, speller)
  local out = code.new()
  out:line("switch (%s) {", selector)
  for k, f in ipairs(formulas) do
    out:open(k < #formulas and ("case %d:"):format(k - 1) or "default:")
    out:line("return " .. result .. ";", ranges.write(out, f, speller(f)))
    out:close()
  end
  out:line("}")
  return out:text()
end

--- The axes along which a part differs from place to place.
---@param domain Domain?
---@param part Formula
---@return integer[]
local function axes_of(domain, part)
  return domain and tree.holds(part, "state") and tablex.range(1, #domain.axes)
    or mesh.axes_of(part)
end

---@param problem Problem
---@param part Formula
---@return fun(symbol: Node): string
local function speller(problem, part)
  local domain = problem.domain
  local holder = #problem.tables > 0 and "(*parameters).parameters." or "parameters->"
  local strides = points.strides(domain, axes_of(domain, part))
  local place_of = tablex.index_map(timing.states_of(part))
  return function(symbol)
    if symbol.kind == "state" then
      return ("between(a->y[@], b->y[@], 0)"):gsub("@", place_of[symbol] - 1)
    elseif symbol.kind == "place" then
      local template = "(double)(place / %d %% %d)"
      return template:format(strides[symbol.index], domain.axes[symbol.index].points)
    end
    return symbol.kind == "parameter" and holder .. symbol.name or "t"
  end
end

--- Declares PARTS_IN_TIME, and returns the parts in its order: those without states first.
---@param unit Unit
---@param domain Domain?
---@param found Node[]
---@return Node[]
local function declare_parts(unit, domain, found)
  local parts = tablex.filter(found, function(part)
    return not tree.holds(part, "state")
  end)
  local rows, most = {}, 1
  unit:constant("STATELESS_PARTS", #parts, "of those; they come first")
  tablex.insertvalues(parts, tablex.filter(found, tree.holds, "state"))
  for k, part in ipairs(parts) do
    local states = tablex.imap(function(symbol)
      return (symbol.index - 1) * (domain and domain.points or 1)
    end, timing.states_of(part))
    rows[k] = ("{.places = %d, .is_mixed = %d, .state_count = %d, .states = {%s}},"):format(
      select(2, points.strides(domain, axes_of(domain, part))),
      mesh.is_uniform(part) and 0 or 1,
      #states,
      states[1] and table.concat(states, ", ") or 0
    )
    most = math.max(most, #states)
  end
  unit:constant("MOST_PART_STATES", most, "that one of them reads")
  local out = unit.declarations
  out:line("static const struct {")
  out:line("  size_t places;  /* at which it differs */")
  out:line("  int is_mixed;   /* it holds more than t and the parameters */")
  out:line("  int state_count;")
  out:line("  size_t states[MOST_PART_STATES]; /* where they are in u, at the first place */")
  out:rows("} PARTS_IN_TIME[PART_COUNT]", rows)
  return parts
end

--- The file's part on pulses. An N in C has no formulas to read.
---@param unit Unit
---@param problem Problem?
---@return string
function pulses.define(unit, problem)
  local found = problem and problem.equations and timing.of(problem)
    or { switches = {}, parts = {} }
  local function spell(part)
    return speller(problem, part)
  end
  local has_any = #found.switches + #found.parts > 0
  local texts = { has_any and unit:render("pulses/ranges.c") or "" }
  if #found.switches > 0 then
    unit:constant("SWITCH_COUNT", #found.switches, "parts of N in t alone that jump or bend")
    local switches = cases("which", found.switches, "%s.doubts & BROKEN", spell)
    texts[2] = unit:render("pulses/jumps.c", { switches = switches })
  else
    texts[2] = unit:render("pulses/no_jumps.c")
  end
  unit:constant("PART_COUNT", #found.parts, "parts of N in t that could hold a pulse")
  if #found.parts > 0 then
    local parts = declare_parts(unit, problem.domain, found.parts)
    texts[3] = unit:render("pulses/search.c", { parts = cases("part", parts, "%s", spell) })
  else
    texts[3] = unit:render("pulses/no_search.c")
  end
  return table.concat(texts, "\n")
end

return pulses

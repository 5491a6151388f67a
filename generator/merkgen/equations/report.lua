--- What `merkgen show` prints of a problem: how its right side is split into L and N.
local exprel = require("merkgen.formula.exprel")
local share = require("merkgen.formula.share")

local report = {}

---@type Style
local AS_WRITTEN = { plain = true }
function AS_WRITTEN.spell(f, print)
  local x = exprel.argument(f)
  return x and ("exprel%s"):format(print(x):match("^%b()$") or "(" .. print(x) .. ")")
end

---@param lines string[]
---@param parts Local[]
local function add_definitions(lines, parts)
  table.move({ "", "where" }, 1, #parts > 0 and 2 or 0, #lines + 1, lines)
  for _, part in ipairs(parts) do
    lines[#lines + 1] = ("  %s = %s"):format(part.name, part.code)
  end
end

---@param lines string[] receives the two halves, and the definitions that they use
---@param system System
local function add_split(lines, system)
  local states, halves, width = system.states, {}, 0
  for i, state in ipairs(states) do
    halves[i], width = (state.usual or state).linear, math.max(width, #state.name)
  end
  for i, state in ipairs(states) do
    halves[#states + i] = (state.usual or state).rest
  end
  local parts, texts = share.print(halves, AS_WRITTEN, system.parts)
  for half, title in ipairs({ "L u, the fast part:", "N, the slow part:" }) do
    table.move({ "", title }, 1, 2, #lines + 1, lines)
    for i, state in ipairs(states) do
      local padding = (" "):rep(width - #state.name)
      lines[#lines + 1] = ("  %s':%s  %s"):format(
        state.name,
        padding,
        texts[(half - 1) * #states + i]
      )
    end
  end
  add_definitions(lines, parts)
end

---@param lines string[] receives the derivatives that a MERB method takes
---@param problem Problem with no domain
local function add_derivatives(lines, problem)
  local L, parts, labels, formulas = problem.L, problem.linearisation, {}, {}
  for k, value in ipairs(L.values) do
    labels[k] = ("d%s'/d%s"):format(problem.states[L.rows[k]], problem.states[L.columns[k]])
    formulas[k] = type(value) == "number" and value or parts.slopes[value.index]
  end
  for i, drift in ipairs(parts.drifts or {}) do
    if drift ~= 0 then
      labels[#labels + 1], formulas[#labels + 1] = ("d%s'/dt"):format(problem.states[i]), drift
    end
  end
  local definitions, texts = share.print(formulas, AS_WRITTEN, problem.equations.parts)
  table.move({ "", "The derivatives that are not 0:" }, 1, 2, #lines + 1, lines)
  for k, label in ipairs(labels) do
    lines[#lines + 1] = ("  %s = %s"):format(label, texts[k])
  end
  add_definitions(lines, definitions)
end

---@param problem Problem
---@return string[] lines
function report.problem(problem)
  local size = problem.dimension and "dimension " .. problem.dimension or "any dimension"
  local lines = {
    ("%s: u' = L u + N(t, u), of %s. The form of L is %s."):format(
      problem.name,
      size,
      problem.L.kind
    ),
  }
  if problem.linearisation then
    local template = "%s: u' = F(t, u), of %s. %s needs no split: L is dF/du at each step."
    lines[1] = template:format(problem.name, size, problem.method.name)
    if not problem.domain then
      add_derivatives(lines, problem)
    end
  elseif problem.equations then
    add_split(lines, problem.equations)
  else
    lines[2] = "The file gives L and N itself; with `equations`, merkgen would split them."
  end
  if problem.mass then
    lines[#lines + 1] = problem.has_constraints
        and "For the unknown of a constraint, the left side is 0 in place of its derivative."
      or "The left side is M u', with the file's mass matrix."
  end
  return lines
end

return report

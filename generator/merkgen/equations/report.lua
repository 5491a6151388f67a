--- What `merkgen show` prints of a problem: how its right side is split into L and N.
local share = require("merkgen.formula.share")

local report = {}

---@param lines string[] receives the two halves, and the definitions that they use
---@param system System
local function add_split(lines, system)
  local states, halves, width = system.states, {}, 0
  for i, state in ipairs(states) do
    halves[i], width = state.linear, math.max(width, #state.name)
  end
  for i, state in ipairs(states) do
    halves[#states + i] = state.rest
  end
  local parts, texts = share.print(halves, { plain = true }, system.parts)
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
  table.move({ "", "where" }, 1, #parts > 0 and 2 or 0, #lines + 1, lines)
  for _, part in ipairs(parts) do
    lines[#lines + 1] = ("  %s = %s"):format(part.name, part.code)
  end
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
  if problem.equations then
    add_split(lines, problem.equations)
  else
    lines[2] = "The file gives L and N itself; with `equations`, merkgen would split them."
  end
  return lines
end

return report

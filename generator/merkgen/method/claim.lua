--- Proves an order that a file declares, or refuses it with the first condition that fails.
local field = require("merkgen.method.field")
local trees = require("merkgen.method.trees")

local claim = {}

---@param doc Document
---@param keys Keys of the declared order
---@param subject string what has that order, for the message
---@param conditions Conditions
---@return Verdict
function claim.prove(doc, keys, subject, conditions)
  local order = math.tointeger(doc:get(keys)) --[[@as integer]]
  local verdict = trees.verify(conditions, order)
  local tree = verdict.failed
  if tree then
    local allowed = trees.allowance(conditions, tree)
    local rounding = "; its digits explain %.1e at most (set digits if fewer are right)"
    doc:fail(
      keys,
      "%s has order %d, not %d: the order-%d condition %s fails with residual %s%s",
      subject,
      verdict.order,
      order,
      tree.order,
      conditions.describe(tree),
      field.show(verdict.residual),
      allowed > 0 and rounding:format(allowed) or ""
    )
  end
  return verdict
end

return claim

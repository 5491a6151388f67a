--- Bounds the exact arithmetic that one file can ask for. It counts Lua's instructions, not
--- seconds, so that a file is accepted or refused alike on every machine.
local failure = require("merkgen.failure")
local limits = require("merkgen.limits")

local budget = {}

---@generic T
---@param location Location what to blame
---@param action fun(...): T
---@param ... any
---@return T
function budget.run(location, action, ...)
  local hook, mask, count = debug.gethook()
  local _ <close> = setmetatable({}, {
    __close = function()
      debug.sethook(type(hook) == "function" and hook or nil, mask, count)
    end,
  })
  debug.sethook(function()
    local template = "the exact arithmetic passes the limit of %d million instructions; "
      .. "use fewer stages, a lower order or shorter numbers"
    failure.raise(location, template, limits.proof_instructions // 1000000)
  end, "", limits.proof_instructions)
  return (action(...))
end

return budget

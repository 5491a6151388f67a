--- Bounds the strings that a user's file builds with `..`. Lua joins a whole chain of them in one
--- instruction, which could multiply the memory in use before any hook sees it. So each `a .. b`
--- is rewritten as `a << joint << b`, whose metamethods check the length first. `<<` is the next
--- operator down in precedence, so the operands stay the same, and so do the line numbers.
--- (`__concat` cannot serve: Lua 5.4.4 may use a freed stack after calling it within a chain.)
local strings = require("merkgen.input.strings")

local concatenation = {}

---@param code string
---@return string name one that the code does not use
local function unused_name(code)
  local is_used, number = {}, 1
  for name in code:gmatch("joint%d+") do
    is_used[name] = true
  end
  while is_used["joint" .. number] do
    number = number + 1
  end
  return "joint" .. number
end

---@param source string
---@param code string the source, masked by merkgen.input.outline
---@return string source of a chunk that takes the joint as its argument
function concatenation.route(source, code)
  local joint = unused_name(code)
  local pieces, copied = { "local " .. joint .. " = ...;" }, 0
  local first = code:find("..", 1, true)
  while first do
    local is_ellipsis = code:sub(first + 2, first + 2) == "."
    if not is_ellipsis then
      pieces[#pieces + 1] = source:sub(copied + 1, first - 1) .. " << " .. joint .. " << "
      copied = first + 1
    end
    first = code:find("..", first + (is_ellipsis and 3 or 2), true)
  end
  return table.concat(pieces) .. source:sub(copied + 1)
end

---@param operand any
---@return string
local function as_text(operand)
  if type(operand) ~= "string" and type(operand) ~= "number" then
    error("attempt to concatenate a " .. type(operand) .. " value", 3)
  end
  return tostring(operand)
end

---@param guard Guard
---@return table joint
function concatenation.joint(guard)
  local Left = {}
  function Left.__shl(left, operand)
    local right = as_text(operand)
    strings.check_length(guard, #left[1] + #right)
    return left[1] .. right
  end
  return setmetatable({}, {
    __shl = function(operand)
      return setmetatable({ as_text(operand) }, Left)
    end,
  })
end

return concatenation

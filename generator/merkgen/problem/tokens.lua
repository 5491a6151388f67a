--- Splits a C expression into numbers, names and operators.
local tokens = {}

local PAIRS = {
  ["<="] = true,
  [">="] = true,
  ["=="] = true,
  ["!="] = true,
  ["&&"] = true,
  ["||"] = true,
  ["**"] = true,
}

--- As in C, a number takes in the letters after it, so that `2x` is one bad number.
---@param source string
---@param first integer
---@return string?
local function number_at(source, first)
  local token = source:match("^%.?%d[%w_.]*", first)
  local sign = token and source:match("^[-+][%w_.]*", first + #token)
  if sign and token:find(token:find("^0[xX]") and "[pP]$" or "[eE]$") then
    return token .. sign
  end
  return token
end

---@param source string
---@return string[]
function tokens.split(source)
  local list, first = {}, source:find("%S")
  while first do
    local token = source:match("^[%a_][%w_]*", first) or number_at(source, first)
    if not token then
      local pair = source:sub(first, first + 1)
      token = PAIRS[pair] and pair or source:match("^.[\x80-\xBF]*", first)
    end
    list[#list + 1], first = token, source:find("%S", first + #token)
  end
  return list
end

return tokens

--- Users' text inside C, where it must stay text.
local text = {}

--- A C string literal.
---@param value string
---@return string
function text.string(value)
  local escaped = value:gsub('[%c"\\?\128-\255]', function(byte)
    return ("\\%03o"):format(byte:byte())
  end)
  return '"' .. escaped .. '"'
end

--- One line that can neither end a comment, open one, nor continue onto the next line.
---@param value string
---@return string
function text.comment(value)
  local plain = value:gsub("[%c\\\128-\255]", "_"):gsub("%?%?", "?_")
  return (plain:gsub("%*/", "* /"):gsub("/%*", "/ *"))
end

return text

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

---@param bytes string
---@return string
local function escaped_in_shell(bytes)
  return ("'$'%s''"):format(("\\%03o"):rep(#bytes):format(bytes:byte(1, -1)))
end

--- A word of a shell command that is safe inside a comment, if more follows it on the line. Letters
--- of any alphabet stay as they are; what cannot be seen, or is not UTF-8, is written in octal.
---@param value string
---@return string
function text.shell_word(value)
  if value:find("^[%w_.,/+-]+$") then
    return value
  end
  local word = value:gsub("'", [['"'"']]):gsub("%c", escaped_in_shell)
  for _, unseen in
    ipairs(utf8.len(value) and { "\xC2[\x80-\x9F]", "\xE2[\x80\x81]." } or { "[\128-\255]+" })
  do
    word = word:gsub(unseen, escaped_in_shell)
  end
  return "'" .. word:gsub("%*/", "*''/"):gsub("/%*", "/''*"):gsub("%?", "?''") .. "'"
end

return text

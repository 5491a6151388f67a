--- Tells a text from others that differ by chance. It is no defence against a forger.
local digest = {}

local MIXER = 0x9E3779B97F4A7C15

---@param text string
---@return string digest 16 hexadecimal digits
function digest.of(text)
  local hash, padded, unpack = #text, text .. ("\0"):rep(32), string.unpack
  for at = 1, #text, 32 do
    local a, b, c, d = unpack("<jjjj", padded, at)
    hash = (hash ~ hash >> 29 ~ a) * MIXER
    hash = (hash ~ hash >> 29 ~ b) * MIXER
    hash = (hash ~ hash >> 29 ~ c) * MIXER
    hash = (hash ~ hash >> 29 ~ d) * MIXER
  end
  return ("%016x"):format(hash)
end

--- Of plain data: strings, numbers, booleans, and tables of those with no cycle.
---@param value any
---@return string digest
function digest.of_data(value)
  if type(value) ~= "table" then
    return digest.of(type(value) == "string" and "'" .. value or ("%q"):format(value))
  end
  local items = {}
  for key, item in pairs(value) do
    items[#items + 1] = digest.of_data(key) .. digest.of_data(item)
  end
  table.sort(items)
  return digest.of("{" .. table.concat(items))
end

return digest

--- Writes CSV, as RFC 4180 has it but with plain newlines.
local entry = require("merkgen.problem.entry")

local csv = {}

---@param value string|number|false false leaves the field empty
---@return string
local function field(value)
  if math.type(value) == "float" then
    return value - value == 0 and entry.literal(value) or ""
  end
  local text = value and tostring(value) or ""
  if type(value) == "string" and text:find("^%s*[=+@-]") then
    text = "'" .. text -- a spreadsheet would take it for a formula
  end
  return text:find('[,"\r\n]') and '"' .. text:gsub('"', '""') .. '"' or text
end

---@param values (string|number|false)[]
---@return string line with its newline
function csv.line(values)
  local fields = {}
  for i, value in ipairs(values) do
    fields[i] = field(value)
  end
  return table.concat(fields, ",") .. "\n"
end

return csv

--- Lines of C, indented by their braces and wrapped to the page.
local code = {}

local WIDTH = 100

---@class Code
---@field lines string[]
---@field indent string
---@field values table<integer, { name: string, first: integer }> by the line where each ends
local Code = {}
Code.__index = Code

---@return Code
function code.new()
  return setmetatable({ lines = {}, indent = "", values = {} }, Code)
end

--- The last space within `room` characters. In code, one after a comma or an operator is better,
--- and one between parenthesised terms is best.
---@param text string
---@param room integer
---@param is_prose boolean
---@return integer?
local function break_in(text, room, is_prose)
  local head = text:sub(1, room + 1)
  local in_code = not is_prose and (head:match("^.*%) [+-]() %(") or head:match("^.*[,+&=-]() "))
  return in_code or head:match("^.*%S() ") or text:match("() ", room)
end

--- Adds `text`, with `continuation` before each further line that it needs.
---@param text string
---@param continuation string
function Code:wrap(text, continuation)
  local lead = self.indent
  while #lead + #text > WIDTH do
    local cut = break_in(text, math.max(WIDTH - #lead, 20), continuation == " * ")
    if not cut then
      break
    end
    self.lines[#self.lines + 1] = lead .. text:sub(1, cut - 1)
    lead, text = self.indent .. continuation, text:sub(cut + 1)
  end
  self.lines[#self.lines + 1] = lead .. text
end

---@param template string for string.format
---@param ... any
function Code:line(template, ...)
  self:wrap(template:format(...), "    ")
end

---@param template string
---@param ... any
function Code:comment(template, ...)
  self:wrap("/* " .. template:format(...) .. " */", " * ")
end

--- Defines a constant, which `prune` removes if nothing uses it.
---@param type string
---@param name string
---@param expression string
function Code:value(type, name, expression)
  local first = #self.lines + 1
  self:line("const %s %s = %s;", type, name, expression)
  self.values[#self.lines] = { name = name, first = first }
end

--- Removes the values that no later line needs, from line `from` on.
---@param from integer
function Code:prune(from)
  local needed, kept, at = {}, {}, #self.lines
  while at >= from do
    local value = self.values[at]
    local first = value and value.first or at
    for k = at, (not value or needed[value.name]) and first or at + 1, -1 do
      kept[#kept + 1] = self.lines[k]
      for word in self.lines[k]:gmatch("[%a_][%w_]*") do
        needed[word] = true
      end
    end
    if value then
      needed[value.name] = nil
    end
    for k = first, at do
      self.lines[k], self.values[k] = nil, nil
    end
    at = first - 1
  end
  for k = #kept, 1, -1 do
    self.lines[#self.lines + 1] = kept[k]
  end
end

function Code:blank()
  if #self.lines > 0 and self.lines[#self.lines] ~= "" then
    self.lines[#self.lines + 1] = ""
  end
end

--- Adds text that is laid out already.
---@param text string
function Code:verbatim(text)
  self.lines[#self.lines + 1] = text:gsub("\n$", "")
end

--- Adds a line that ends in an opening brace.
---@param template string
---@param ... any
function Code:open(template, ...)
  self:line(template == "" and "{" or template .. " {", ...)
  self.indent = self.indent .. "  "
end

---@param suffix string? after the brace
function Code:close(suffix)
  self.indent = self.indent:sub(3)
  self:line("}%s", suffix or "")
end

--- Adds one case of a switch.
---@param label string|integer
---@param statement string
function Code:case(label, statement)
  self:line("case %s:", label)
  self:line("  %s", statement)
  self:line("  break;")
end

--- Adds `declaration = { rows };`, each row on a line of its own.
---@param declaration string
---@param rows string[] with their commas
function Code:rows(declaration, rows)
  self:open("%s =", declaration)
  for _, row in ipairs(rows) do
    self:line("%s", row)
  end
  self:close(";")
end

--- Adds `declaration = { items };`, in time linear in a million items.
---@param declaration string
---@param items (string|integer)[]
function Code:array(declaration, items)
  self:open("%s =", declaration)
  local first, width = 1, #self.indent
  for k, item in ipairs(items) do
    width = width + #tostring(item) + 2
    if k == #items or width + #tostring(items[k + 1]) + 1 > WIDTH then
      self.lines[#self.lines + 1] = self.indent .. table.concat(items, ", ", first, k) .. ","
      first, width = k + 1, #self.indent
    end
  end
  self:close(";")
end

---@return string
function Code:text()
  return table.concat(self.lines, "\n")
end

return code

--- Prints results as Markdown, ready to paste into docs/performance.md.
local markdown = {}

local UNITS = { { 1, "s" }, { 1e-3, "ms" }, { 1e-6, "µs" }, { 1e-9, "ns" } }

---@param title string
---@param level integer? 3 if left out
function markdown.heading(title, level)
  print(("#"):rep(level or 3) .. " " .. title .. "\n")
end

---@param template string
---@param ... any
function markdown.paragraph(template, ...)
  print(template:format(...) .. "\n")
end

--- Columns are padded, so that the table also reads well in a terminal.
---@param header string[]
---@param rows (string|integer)[][]
function markdown.table(header, rows)
  local lines, widths, rule = { header, table.unpack(rows) }, {}, {}
  for column in ipairs(header) do
    widths[column] = 3
    for _, line in ipairs(lines) do
      widths[column] = math.max(widths[column], utf8.len(tostring(line[column] or "")))
    end
    rule[column] = ("-"):rep(widths[column])
  end
  table.insert(lines, 2, rule)
  for _, line in ipairs(lines) do
    local cells = {}
    for column, width in ipairs(widths) do
      local text = tostring(line[column] or "")
      cells[column] = text .. (" "):rep(width - utf8.len(text))
    end
    print("| " .. table.concat(cells, " | ") .. " |")
  end
  print()
end

--- Three significant digits, and never an exponent.
---@param value number
---@return string
function markdown.number(value)
  return (value >= 100 and "%.0f" or value >= 10 and "%.1f" or "%.2f"):format(value)
end

---@param value number
---@return string
function markdown.factor(value)
  return markdown.number(value) .. "×"
end

---@param value number
---@return string
function markdown.error(value)
  return value == 0 and "0" or (("%.1e"):format(value):gsub("e%-0", "e-"):gsub("%.0e", "e"))
end

---@param seconds number
---@return string
function markdown.time(seconds)
  local index = 1
  while seconds < 0.9995 * UNITS[index][1] and index < #UNITS do
    index = index + 1
  end
  return markdown.number(seconds / UNITS[index][1]) .. " " .. UNITS[index][2]
end

return markdown

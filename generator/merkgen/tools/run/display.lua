--- Lays out results for reading: aligned tables, times, and the name of a scheme.
local display = {}

--- A table with its first column to the left, and the rest to the right.
---@param rows string[][] the heading first
---@return string
function display.table(rows)
  local widths, lines = {}, {}
  for _, row in ipairs(rows) do
    for column, cell in ipairs(row) do
      widths[column] = math.max(widths[column] or 0, #cell)
    end
  end
  for i, row in ipairs(rows) do
    local cells = {}
    for column, cell in ipairs(row) do
      local padding = (" "):rep(widths[column] - #cell)
      cells[column] = column == 1 and cell .. padding or padding .. cell
    end
    lines[i] = ("  " .. table.concat(cells, "  ")):gsub(" +$", "")
  end
  return table.concat(lines, "\n")
end

--- To three digits, in the unit that suits.
---@param seconds number
---@return string
function display.duration(seconds)
  for _, unit in ipairs({ { "us", 1e6 }, { "ms", 1e3 }, { "s", 1 } }) do
    if seconds * unit[2] < 999.5 then
      return ("%.3g %s"):format(seconds * unit[2], unit[1])
    end
  end
  return ("%.0f s"):format(seconds)
end

--- Such as "merk4 with rk4".
---@param problem Problem
---@return string
function display.scheme(problem)
  local pair = problem.inner
  local solver = pair.exact and pair.implicit and "exact or implicit fast solves"
    or pair.exact and "exact fast solves"
    or pair.implicit and "implicit fast solves"
    or pair.stages.path == pair.final.path and pair.final.name
    or pair.stages.name .. " and " .. pair.final.name
  return problem.method.name .. " with " .. solver
end

return display

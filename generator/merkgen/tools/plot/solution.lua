--- Chooses how to show a solution: lines for a few states, a map over space and time for a field
--- in one dimension, and the last frame for a grid. Each block of L that is a field gets a panel.
local solution = {}

---@class PlottedField
---@field first integer its first component, counted from 1
---@field size integer
---@field shape integer[]? if it is a grid

local MOST_LINES, MOST_PANELS = 12, 6

--- More samples along an axis than these would not show.
local LINE_SAMPLES, MAP_SAMPLES = 5001, 512

---@param form Form
---@return integer[]? shape if it is a grid that spreads in both x and y
local function plane_of(form)
  return form.shape and form.shape[1] > 1 and form.shape[2] > 1 and form.shape or nil
end

--- The blocks that are worth a panel, or else the whole state.
---@param problem Problem
---@return PlottedField[]
local function fields_of(problem)
  local fields, first = {}, 1
  for _, block in ipairs(problem.L.blocks or {}) do
    if block.size > MOST_LINES or plane_of(block) then
      fields[#fields + 1] = { first = first, size = block.size, shape = plane_of(block) }
    end
    first = first + block.size
  end
  if #fields == 0 or #fields > MOST_PANELS then
    return { { first = 1, size = #problem.initial, shape = plane_of(problem.L) } }
  end
  return fields
end

---@param problem Problem
---@return "lines"|"maps"
function solution.kind(problem)
  return #problem.initial <= MOST_LINES and not fields_of(problem)[1].shape and "lines" or "maps"
end

--- At most `most` of the indices 1 to `count`, evenly spread, both ends among them.
---@param count integer
---@param most integer
---@return integer[]
local function spread(count, most)
  local indices, kept = {}, math.min(count, most)
  for k = 1, kept do
    indices[k] = 1 + ((k - 1) * (count - 1) + (kept - 1) // 2) // (kept - 1)
  end
  return indices
end

---@param times number[]
---@param names string[] one for each real component, and two for each complex one
---@param dimension integer
---@param value_at Sampler
---@return Panel
local function lines(times, names, dimension, value_at)
  local series, parts = {}, #names // dimension
  for i, name in ipairs(names) do
    series[i] = { title = name, points = {}, look = "line" }
  end
  for k, row in ipairs(spread(#times, LINE_SAMPLES)) do
    for i, line in ipairs(series) do
      local value = select((i - 1) % parts + 1, value_at(row, (i - 1) // parts + 1))
      line.points[k] = { times[row], value }
    end
  end
  return { x = "t", y = "value", series = series }
end

--- Samples a field for a map. A complex value shows its modulus.
---@param width integer
---@param height integer
---@param value_at fun(x: integer, y: integer): number, number?
---@return number[][]
local function sample(width, height, value_at)
  local rows, columns = {}, spread(width, MAP_SAMPLES)
  for j, y in ipairs(spread(height, MAP_SAMPLES)) do
    rows[j] = {}
    for i, x in ipairs(columns) do
      local re, im = value_at(x, y)
      rows[j][i] = im and math.sqrt(re * re + im * im) or re
    end
  end
  return rows
end

---@param field PlottedField
---@param times number[]
---@param value_at Sampler
---@return Panel
local function history(field, times, value_at)
  local rows = sample(field.size, #times, function(x, row)
    return value_at(row, field.first + x - 1)
  end)
  local map = { rows = rows, x = { 0, field.size - 1 }, y = { times[1], times[#times] } }
  return { x = "point", y = "t", map = map }
end

--- Of a grid in three dimensions, it shows the middle plane.
---@param field PlottedField
---@param times number[]
---@param value_at Sampler
---@return Panel
local function last_frame(field, times, value_at)
  local nx, ny, nz = table.unpack(field.shape)
  local z = (nz or 1) // 2
  local rows = sample(nx, ny, function(x, y)
    return value_at(#times, field.first + (z * ny + y - 1) * nx + x - 1)
  end)
  local title = ("t = %g"):format(times[#times]) .. (nz and ", z = " .. z or "")
  local is_stout = math.max(nx, ny) <= 4 * math.min(nx, ny)
  local map = { rows = rows, x = { 0, nx - 1 }, y = { 0, ny - 1 }, square = is_stout }
  return { title = title, x = "x (points)", y = "y (points)", map = map }
end

---@param problem Problem
---@param times number[] evenly spaced
---@param names string[] of the columns of the CSV
---@param value_at Sampler
---@return Figure
function solution.figure(problem, times, names, value_at)
  local panels = {}
  if solution.kind(problem) == "lines" then
    panels[1] = lines(times, names, #problem.initial, value_at)
  else
    for i, field in ipairs(fields_of(problem)) do
      local label = field.size == #problem.initial and "u"
        or ("u[%d] to u[%d]"):format(field.first - 1, field.first + field.size - 2)
      panels[i] = (field.shape and last_frame or history)(field, times, value_at)
      panels[i].map.label = problem.scalar == "complex" and "modulus of " .. label or label
    end
  end
  return { title = problem.name, panels = panels }
end

return solution

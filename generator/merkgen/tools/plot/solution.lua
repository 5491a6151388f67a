--- Chooses how to show a solution: lines for a few states, a map over space and time for a field
--- in one dimension, and the last frame for a grid. Each field gets a panel, and can be animated.
local tablex = require("pl.tablex")

local solution = {}

---@class PlottedAxis
---@field name string
---@field label string
---@field points integer
---@field ends number[] the coordinates of the first point and the last

---@class PlottedField
---@field label string
---@field first integer its first component, counted from 1
---@field axes PlottedAxis[] x first

local MOST_LINES, MOST_PANELS = 12, 6

--- More samples along an axis than these would not show.
local LINE_SAMPLES, MAP_SAMPLES, ANIMATED_SAMPLES, MOST_FRAMES = 5001, 512, 256, 1001

---@param form Form
---@return integer[]? shape if it is a grid that spreads in both x and y
local function plane_of(form)
  return form.shape and form.shape[1] > 1 and form.shape[2] > 1 and form.shape or nil
end

--- A part of a state that has no coordinates, so that its points are counted.
---@param label string
---@param first integer
---@param size integer
---@param shape integer[]?
---@return PlottedField
local function counted_field(label, first, size, shape)
  local axes = {}
  for i, points in ipairs(shape or { size }) do
    local name = ("xyz"):sub(i, i)
    local axis_label = shape and name .. " (points)" or "point"
    axes[i] = { name = name, label = axis_label, points = points, ends = { 0, points - 1 } }
  end
  return { label = label, first = first, axes = axes }
end

--- The blocks of L that are worth a panel, or else the whole state.
---@param problem Problem
---@return PlottedField[]
local function blocks_of(problem)
  local fields, first, size = {}, 1, #problem.initial
  for _, block in ipairs(problem.L.blocks or {}) do
    if block.size > MOST_LINES or plane_of(block) then
      local label = block.size == size and "u"
        or ("u[%d] to u[%d]"):format(first - 1, first + block.size - 2)
      fields[#fields + 1] = counted_field(label, first, block.size, plane_of(block))
    end
    first = first + block.size
  end
  if #fields == 0 or #fields > MOST_PANELS then
    return { counted_field("u", 1, size, plane_of(problem.L)) }
  end
  return fields
end

---@param domain Domain
---@return PlottedField[]
local function named_fields(domain)
  local fields, axes = {}, {}
  for i, axis in ipairs(domain.axes) do
    local ends = { axis.first, axis.first + (axis.points - 1) * axis.step }
    axes[i] = { name = axis.name, label = axis.name, points = axis.points, ends = ends }
  end
  for i = 1, math.min(#domain.fields, MOST_PANELS) do
    fields[i] = { label = domain.fields[i], first = (i - 1) * domain.points + 1, axes = axes }
  end
  return fields
end

---@param problem Problem
---@return PlottedField[]
local function fields_of(problem)
  local fields = problem.domain and named_fields(problem.domain) or blocks_of(problem)
  for _, field in ipairs(problem.scalar == "complex" and fields or {}) do
    field.label = "modulus of " .. field.label
  end
  return fields
end

---@param problem Problem
---@return "lines"|"maps"
function solution.kind(problem)
  local is_few = not problem.domain and #problem.initial <= MOST_LINES
  return is_few and #fields_of(problem)[1].axes == 1 and "lines" or "maps"
end

--- At most `most` of the indices 1 to `count`, evenly spread, both ends among them.
---@param count integer
---@param most integer
---@return integer[]
function solution.spread(count, most)
  local indices, kept = {}, math.min(count, most)
  for k = 1, kept do
    indices[k] = 1 + ((k - 1) * (count - 1) + (kept - 1) // 2) // math.max(kept - 1, 1)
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
  for k, row in ipairs(solution.spread(#times, LINE_SAMPLES)) do
    for i, line in ipairs(series) do
      local value = select((i - 1) % parts + 1, value_at(row, (i - 1) // parts + 1))
      line.points[k] = { times[row], value }
    end
  end
  return { x = "t", y = "value", series = series }
end

--- The values at some points of a line along x. A complex value shows its modulus.
---@param value_at Sampler
---@param row integer
---@param first integer the line's first component
---@param points integer[]
---@return number[]
local function sample(value_at, row, first, points)
  local values = {}
  for i = 1, #points do
    local re, im = value_at(row, first + points[i] - 1)
    values[i] = im and math.sqrt(re * re + im * im) or re
  end
  return values
end

---@param field PlottedField
---@param times number[]
---@param value_at Sampler
---@return Panel
local function history(field, times, value_at)
  local x = field.axes[1]
  local points = solution.spread(x.points, MAP_SAMPLES)
  local rows = tablex.imap(function(row)
    return sample(value_at, row, field.first, points)
  end, solution.spread(#times, MAP_SAMPLES))
  local map = { rows = rows, x = x.ends, y = { times[1], times[#times] }, label = field.label }
  return { x = x.label, y = "t", map = map }
end

--- A field in one dimension at one time.
---@param field PlottedField
---@param row integer
---@param value_at Sampler
---@return Panel
local function profile(field, row, value_at)
  local x, line = field.axes[1], { points = {}, look = "line" }
  local points, spacing =
    solution.spread(x.points, 4 * MAP_SAMPLES), (x.ends[2] - x.ends[1]) / math.max(x.points - 1, 1)
  for i, value in ipairs(sample(value_at, row, field.first, points)) do
    line.points[i] = { x.ends[1] + (points[i] - 1) * spacing, value }
  end
  return { x = x.label, y = field.label, series = { line } }
end

--- A grid at one time; in three dimensions, its middle plane.
---@param field PlottedField
---@param row integer
---@param value_at Sampler
---@param most integer samples along an axis
---@return Panel
local function plane(field, row, value_at, most)
  local x, y, z = table.unpack(field.axes)
  local middle, points = z and z.points // 2 or 0, solution.spread(x.points, most)
  local rows = tablex.imap(function(j)
    return sample(value_at, row, field.first + (middle * y.points + j - 1) * x.points, points)
  end, solution.spread(y.points, most))
  local width, height = x.ends[2] - x.ends[1], y.ends[2] - y.ends[1]
  local is_stout = math.max(width, height) <= 4 * math.min(width, height)
  local map = { rows = rows, x = x.ends, y = y.ends, square = is_stout, label = field.label }
  local depth = z and z.ends[1] + (z.ends[2] - z.ends[1]) * middle / math.max(z.points - 1, 1)
  return { title = z and ("%s = %g"):format(z.name, depth), x = x.label, y = y.label, map = map }
end

---@param problem Problem
---@param times number[] evenly spaced
---@param names string[] of the columns of the CSV, for lines
---@param value_at Sampler
---@return Figure
function solution.figure(problem, times, names, value_at)
  if solution.kind(problem) == "lines" then
    return { title = problem.name, panels = { lines(times, names, #problem.initial, value_at) } }
  end
  local panels = tablex.imap(function(field)
    if #field.axes == 1 then
      return history(field, times, value_at)
    end
    local panel = plane(field, #times, value_at, MAP_SAMPLES)
    panel.title = ("t = %g"):format(times[#times]) .. (panel.title and ", " .. panel.title or "")
    return panel
  end, fields_of(problem))
  return { title = problem.name, panels = panels }
end

--- Gives the frames one at a time, as all of them together would be large.
---@param problem Problem whose kind is "maps"
---@param times number[]
---@param value_at Sampler
---@return fun(): Figure?
function solution.animation(problem, times, value_at)
  local fields, rows, k = fields_of(problem), solution.spread(#times, MOST_FRAMES), 0
  local interval = math.abs(times[rows[2]] - times[1])
  local title = ("%%s, t = %%.%df"):format(
    math.max(0, math.min(20, -math.floor(math.log(interval, 10))))
  )
  return function()
    k = k + 1
    local row = rows[k]
    return row
      and {
        title = title:format(problem.name, times[row]),
        panels = tablex.imap(function(field)
          return (#field.axes == 1 and profile or plane)(field, row, value_at, ANIMATED_SAMPLES)
        end, fields),
      }
  end
end

return solution

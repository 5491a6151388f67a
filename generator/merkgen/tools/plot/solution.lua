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

---@class Viewing what a command has asked to see
---@field all Picked[] the state's fields or components, and the observables
---@field picked Picked[]? those that were asked for by name
---@field spacing string? of the times, as in GivenTimes, if they were given

local MOST_LINES, MOST_PANELS, MOST_PROFILES = 12, 6, 8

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
---@param picked Picked[]?
---@return PlottedField[]
local function named_fields(domain, picked)
  local fields, axes = {}, {}
  for i, axis in ipairs(domain.axes) do
    local ends = { axis.first, axis.first + (axis.points - 1) * axis.step }
    axes[i] = { name = axis.name, label = axis.name, points = axis.points, ends = ends }
  end
  for i, name in ipairs(not picked and domain.fields or {}) do
    fields[i] = { label = name, first = (i - 1) * domain.points + 1, axes = axes }
  end
  for _, item in ipairs(picked or {}) do
    fields[#fields + 1] = item.kind == "field"
        and { label = item.name, first = item.first, axes = axes }
      or nil
  end
  return tablex.sub(fields, 1, MOST_PANELS)
end

---@param problem Problem
---@param picked Picked[]?
---@return PlottedField[]
local function fields_of(problem, picked)
  local fields = problem.domain and named_fields(problem.domain, picked)
    or picked and {}
    or blocks_of(problem)
  for _, field in ipairs(problem.scalar == "complex" and fields or {}) do
    field.label = "modulus of " .. field.label
  end
  return fields
end

---@param problem Problem
---@param picked Picked[]?
---@return "lines"|"maps"
function solution.kind(problem, picked)
  if picked then
    return fields_of(problem, picked)[1] and "maps" or "lines"
  end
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

--- Some values over time. A complex one has a line for each part.
---@param times number[]
---@param items Picked[]
---@param suffixes string[]
---@param value_at Sampler
---@return Panel
local function lines(times, items, suffixes, value_at)
  local series = {}
  for _, item in ipairs(items) do
    for _, suffix in ipairs(suffixes) do
      series[#series + 1] = { title = item.name .. suffix, points = {}, look = "line" }
    end
  end
  for k, row in ipairs(solution.spread(#times, LINE_SAMPLES)) do
    for i, line in ipairs(series) do
      local item = items[(i - 1) // #suffixes + 1]
      line.points[k] = { times[row], (select((i - 1) % #suffixes + 1, value_at(row, item.first))) }
    end
  end
  if #series == 1 then -- the axis names it, and needs no key
    series[1].title = nil
  end
  return { x = "t", y = #series == 1 and items[1].name or "value", series = series }
end

--- The components share a panel. Each observable has its own, as its scale may be another.
---@param problem Problem
---@param times number[]
---@param items Picked[]
---@param value_at Sampler
---@param spacing string
---@return Panel[]
local function panels_over_time(problem, times, items, value_at, spacing)
  local suffixes = problem.scalar == "complex" and { "_re", "_im" } or { "" }
  local components, groups = {}, {}
  for _, item in ipairs(items) do
    components[#components + 1] = item.kind == "component" and item or nil
    groups[#groups + 1] = item.kind == "observable" and { item } or nil
  end
  if components[1] then
    table.insert(groups, 1, components)
  end
  return tablex.imap(function(group)
    local panel = lines(times, group, suffixes, value_at)
    panel.logarithmic_x = spacing:find("logarithmic") ~= nil
    for _, line in ipairs(spacing:find("list") and panel.series or {}) do
      line.look = "marked"
    end
    return panel
  end, groups)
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
---@param is_logarithmic boolean whether the times have equal ratios, and not equal gaps
---@return Panel
local function history(field, times, value_at, is_logarithmic)
  local x = field.axes[1]
  local points = solution.spread(x.points, MAP_SAMPLES)
  local rows = tablex.imap(function(row)
    return sample(value_at, row, field.first, points)
  end, solution.spread(#times, MAP_SAMPLES))
  local ends = { times[1], times[#times] }
  ends = is_logarithmic and tablex.imap(math.log, ends, 10) or ends
  local map = { rows = rows, x = x.ends, y = ends, label = field.label }
  return { x = x.label, y = is_logarithmic and "log10(t)" or "t", map = map }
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

--- A field in one dimension, with a line for each of a few times.
---@param field PlottedField
---@param times number[]
---@param value_at Sampler
---@return Panel
local function profiles(field, times, value_at)
  local series = {}
  for k, row in ipairs(solution.spread(#times, MOST_PROFILES)) do
    series[k] = profile(field, row, value_at).series[1]
    series[k].title = ("t = %g"):format(times[row])
  end
  return { x = field.axes[1].label, y = field.label, series = series }
end

---@param fields PlottedField[]
---@param times number[]
---@param value_at Sampler
---@param spacing string?
---@return Panel[]
local function panels_of_fields(fields, times, value_at, spacing)
  local panels = {}
  local are_few = #times == 1 or spacing and (#times <= MOST_PROFILES or spacing:find("list"))
  local first_row = are_few and #times * #fields <= MOST_PANELS and 1 or #times
  for _, field in ipairs(fields) do
    if #field.axes == 1 then
      panels[#panels + 1] = are_few and profiles(field, times, value_at)
        or history(field, times, value_at, spacing == "logarithmic")
    end
    for row = first_row, #field.axes > 1 and #times or 0 do
      local panel = plane(field, row, value_at, MAP_SAMPLES)
      panel.title = ("t = %g"):format(times[row]) .. (panel.title and ", " .. panel.title or "")
      panels[#panels + 1] = panel
    end
  end
  return panels
end

---@param problem Problem
---@param times number[] evenly spaced, unless `viewing` says otherwise
---@param value_at Sampler whose components go on with the observables
---@param viewing Viewing
---@return Figure
function solution.figure(problem, times, value_at, viewing)
  local picked, spacing = viewing.picked, viewing.spacing
  local has_maps = solution.kind(problem, picked) == "maps"
  local items = picked
    or tablex.filter(viewing.all, function(item)
      return not has_maps or item.kind == "observable"
    end)
  local fields = has_maps and fields_of(problem, picked) or {}
  local panels = panels_of_fields(fields, times, value_at, spacing)
  tablex.insertvalues(panels, panels_over_time(problem, times, items, value_at, spacing or "even"))
  return {
    title = problem.name,
    panels = tablex.sub(panels, 1, math.max(MOST_PANELS, #(picked or {}))),
  }
end

--- Gives the frames one at a time, as all of them together would be large.
---@param problem Problem whose kind is "maps"
---@param times number[]
---@param value_at Sampler
---@param picked Picked[]?
---@return fun(): Figure?
function solution.animation(problem, times, value_at, picked)
  local fields, rows, k = fields_of(problem, picked), solution.spread(#times, MOST_FRAMES), 0
  local interval = rows[2] and math.abs(times[rows[2]] - times[1]) or 1e-3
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

--- Shows the end states of a sweep: curves over one parameter, or a map of each state over two.
--- A member that failed is NaN, which leaves a gap.
local failure = require("merkgen.failure")
local solution = require("merkgen.tools.plot.solution")

local end_states = {}

local MOST_STATES, CURVE_SAMPLES, MAP_SAMPLES = 12, 5001, 512

--- Ends with a Failure if the sweep cannot be drawn.
---@param problem Problem
---@param count integer of the components to draw
---@param axes SweepAxis[]
---@param format PlotFormat
function end_states.check(problem, count, axes, format)
  local instead = "--frames FILE.npy saves the end states"
  if format == "gif" then
    failure.raise(nil, "a sweep has nothing to animate; plot it as .svg or .png")
  elseif #axes > 2 then
    failure.raise(nil, "--plot can draw one or two swept parameters, not %d; %s", #axes, instead)
  elseif count > MOST_STATES then
    local template = "--plot can draw a sweep of up to %d components, and %s has %d; %s"
    failure.raise(nil, template, MOST_STATES, problem.name, count, instead)
  end
  for _, axis in ipairs(axes) do
    if axis.count < 2 or axis.from == axis.to then
      failure.raise(nil, "--plot needs two or more different values of '%s'", axis.name)
    end
  end
end

---@class DrawnAxis
---@field label string
---@field ends number[] the lower first
---@field places integer[] the members along it that are drawn, counted from 1, in that direction

---@param axis SweepAxis
---@param most integer samples
---@return DrawnAxis
local function drawn(axis, most)
  local ends = { math.min(axis.from, axis.to), math.max(axis.from, axis.to) }
  local places = solution.spread(axis.count, most)
  for k, place in ipairs(axis.from > axis.to and places or {}) do
    places[k] = axis.count + 1 - place
  end
  if axis.is_logarithmic then
    ends = { math.log(ends[1], 10), math.log(ends[2], 10) }
  end
  local label = axis.is_logarithmic and ("log10(%s)"):format(axis.name) or axis.name
  return { label = label, ends = ends, places = places }
end

---@param axis SweepAxis
---@param names string[] one for each real component, and two for each complex one
---@param dimension integer
---@param value_at Sampler
---@return Panel
local function curves(axis, names, dimension, value_at)
  local x, series, parts = drawn(axis, CURVE_SAMPLES), {}, #names // dimension
  for i, name in ipairs(names) do
    series[i] = { title = name, points = {}, look = "line" }
  end
  for k, member in ipairs(x.places) do
    local along = math.abs(member - x.places[1]) / (axis.count - 1)
    for i, line in ipairs(series) do
      local value = select((i - 1) % parts + 1, value_at(member, (i - 1) // parts + 1))
      line.points[k] = { x.ends[1] * (1 - along) + x.ends[2] * along, value }
    end
  end
  return { x = x.label, y = "end value", series = series }
end

--- A complex component shows its modulus.
---@param axes SweepAxis[]
---@param names string[]
---@param dimension integer
---@param value_at Sampler
---@return Panel[]
local function maps(axes, names, dimension, value_at)
  local x, y, panels = drawn(axes[1], MAP_SAMPLES), drawn(axes[2], MAP_SAMPLES), {}
  for i = 1, dimension do
    local label = #names == dimension and names[i] or "modulus of " .. names[2 * i]:sub(1, -4)
    local map = { rows = {}, x = x.ends, y = y.ends, label = label }
    for row in ipairs(y.places) do
      map.rows[row] = {}
    end
    panels[i] = { x = x.label, y = y.label, map = map }
  end
  for column, first in ipairs(x.places) do
    for row, second in ipairs(y.places) do
      for i, panel in ipairs(panels) do
        local re, im = value_at((first - 1) * axes[2].count + second, i)
        panel.map.rows[row][column] = im and math.sqrt(re * re + im * im) or re
      end
    end
  end
  return panels
end

---@param problem Problem
---@param axes SweepAxis[] that pass end_states.check
---@param names string[] of the states' columns in the CSV
---@param value_at Sampler with a row for each member
---@param failed integer how many members did
---@return Figure
function end_states.figure(problem, axes, names, value_at, failed)
  local dimension = #names // (problem.scalar == "complex" and 2 or 1)
  local gaps = failed > 0 and (" (blank: %d failed)"):format(failed) or ""
  return {
    title = ("%s at t = %g%s"):format(problem.name, problem.time[2], gaps),
    panels = axes[2] and maps(axes, names, dimension, value_at)
      or { curves(axes[1], names, dimension, value_at) },
  }
end

return end_states

--- What `run --print` picks of a row, which is the state and then the observables.
local failure = require("merkgen.failure")
local frames = require("merkgen.tools.run.frames")
local tablex = require("pl.tablex")
local text = require("merkgen.input.text")

local selection = {}

---@class Picked
---@field name string
---@field first integer its place in the row, from 1
---@field count integer
---@field kind "component"|"field"|"observable"

--- A hint lists the names if there are no more than these.
local MOST_LISTED = 30

--- The fields or else the components, and then the observables.
---@param problem Problem
---@return Picked[]
function selection.all(problem)
  local domain, dimension, all = problem.domain, #problem.initial, {}
  local count, kind = domain and domain.points or 1, domain and "field" or "component"
  for i, name in ipairs(domain and domain.fields or frames.component_names(problem, dimension)) do
    all[i] = { name = name, first = (i - 1) * count + 1, count = count, kind = kind }
  end
  for i, part in ipairs(problem.observables) do
    all[#all + 1] = { name = part.name, first = dimension + i, count = 1, kind = "observable" }
  end
  return all
end

--- Such as u_17, as the CSV heads it.
---@param domain Domain?
---@param name string
---@return Picked?
local function point_of_field(domain, name)
  local field, point = name:match("^(.*)_(%d+)$")
  local place = domain and field and tablex.find(domain.fields, field)
  if place and tonumber(point) < domain.points then
    local first = (place - 1) * domain.points + tonumber(point) + 1
    return { name = name, first = first, count = 1, kind = "component" }
  end
  return nil
end

---@param problem Problem
---@param name string
---@param known string[]
local function refuse(problem, name, known)
  local hint = failure.hint(name, known)
  hint = (#known <= MOST_LISTED or hint:find("did you mean")) and hint or ""
  for _, part in ipairs(problem.equations and problem.equations.parts or {}) do
    hint = part.name == name and "; add it to the key 'observables'" or hint
  end
  local template = "--print: %s has no state or observable '%s'%s"
  failure.raise(nil, template, problem.name, text.excerpt(name), hint)
end

---@param problem Problem
---@param names string[]
---@return Picked[]
function selection.named(problem, names)
  local all, known, picked = selection.all(problem), {}, {}
  for i, item in ipairs(all) do
    known[i] = item.name
  end
  local place_of = tablex.index_map(known)
  for _, name in ipairs(names) do
    local item = all[place_of[name]] or point_of_field(problem.domain, name)
    if not item and name ~= "t" then -- which is always printed
      refuse(problem, name, known)
    end
    picked[#picked + 1] = item
  end
  return picked
end

---@param problem Problem
---@param picked Picked[]? by default the state
---@return integer[] places of each of their values in a row
function selection.components(problem, picked)
  local places = {}
  for _, item in ipairs(picked or { { first = 1, count = #problem.initial } }) do
    tablex.insertvalues(places, tablex.range(item.first, item.first + item.count - 1))
  end
  return places
end

--- Has the programs print these columns.
---@param work Runner
---@param picked Picked[]? by default all
---@return string[] headings
function selection.prepare(work, picked)
  local problem, ranges, headings = work.problem, {}, {}
  local all, parts = frames.printed_names(problem), problem.scalar == "complex" and 2 or 1
  local dimension = #problem.initial
  local whole =
    { { first = 1, count = dimension }, { first = dimension + 1, count = #problem.observables } }
  for i, item in ipairs(picked or whole) do
    ranges[i] = ("TT"):pack(item.first - 1, item.count)
    local first, last = (item.first - 1) * parts + 1, (item.first - 1 + item.count) * parts
    table.move(all, first, last, #headings + 1, headings)
  end
  work.folder:write("columns", table.concat(ranges))
  return headings
end

return selection

--- Reads `boundary`. Each key of a table narrows what its value speaks of, to a field, an axis or
--- a side, until a condition is reached. No side may get two.
local document = require("merkgen.input.document")
local tablex = require("pl.tablex")
local values = require("merkgen.problem.values")

local boundary = {}

---@class Side
---@field kind "periodic"|"value"|"slope"|"flux"|"open"
---@field keys Keys where it is written
---@field amount Keys? of the value, the slope or the flux; none for 0
---@field curvature Keys? of the second derivative that goes with a value

---@class Sides
---@field low Side
---@field high Side

---@class Selection the names that a part of the table speaks of
---@field field string[]
---@field axis string[]
---@field side string[]

local extend, label = document.extend, document.label

boundary.SIDES = { "low", "high" }

local WORDS = { "periodic", "dirichlet", "neumann", "open" }
local KIND_OF = { periodic = "periodic", dirichlet = "value", neumann = "slope", open = "open" }
local CONDITIONS = { "value", "slope", "flux", "curvature" }
local LEVELS = { "field", "axis", "side" }

---@param doc Document
---@param keys Keys of a table
---@param given table<string, any> its keys among CONDITIONS
---@return Side?
local function read_condition(doc, keys, given)
  local kinds = tablex.filter({ "value", "slope", "flux" }, function(kind)
    return given[kind] ~= nil
  end)
  if #kinds > 1 then
    local template = "%s gives both a %s and a %s, but a side takes only one"
    doc:fail(keys, template, label(keys), kinds[1], kinds[2])
  elseif given.curvature ~= nil and given.value == nil then
    doc:fail(keys, "%s gives a curvature, which needs a value beside it", label(keys))
  elseif next(given) == nil then
    return nil
  end
  local kind = kinds[1]
  local curvature = given.curvature ~= nil and extend(keys, "curvature") or nil
  return { kind = kind, keys = keys, amount = extend(keys, kind), curvature = curvature }
end

---@param doc Document
---@param keys Keys
---@param selection Selection
---@param narrowed table<string, true> the levels that a key has been used for
---@param assign fun(selection: Selection, side: Side)
local function walk(doc, keys, selection, narrowed, assign)
  local given = doc:get(keys)
  if type(given) == "string" then
    return assign(selection, { kind = KIND_OF[values.choice(doc, keys, WORDS)], keys = keys })
  elseif type(given) ~= "table" or next(given) == nil then
    doc:expected(
      keys,
      '"periodic", "dirichlet", "neumann", "open", or a table such as { value = 1 }'
    )
  end
  local names, level_of, conditions = {}, {}, {}
  for _, level in ipairs(LEVELS) do
    for _, name in ipairs(narrowed[level] and {} or selection[level]) do
      names[#names + 1], level_of[name] =
        not level_of[name] and name or nil, level_of[name] or level
    end
  end
  doc:check_keys(keys, tablex.insertvalues(tablex.copy(names), CONDITIONS))
  for _, name in ipairs(CONDITIONS) do
    if not level_of[name] then
      conditions[name] = given[name]
    end
  end
  local side = read_condition(doc, keys, conditions)
  if side then
    assign(selection, side)
  end
  for _, name in ipairs(names) do
    if given[name] ~= nil then
      local level = level_of[name]
      local part = tablex.union(selection, { [level] = { name } })
      walk(doc, extend(keys, name), part, tablex.union(narrowed, { [level] = true }), assign)
    end
  end
end

--- Whether an axis is periodic. Its points depend on that, so all fields must agree.
---@param doc Document
---@param sides table<integer, Sides>[]
---@param fields string[]
---@param axis integer
---@param name string
---@return boolean
local function is_periodic(doc, sides, fields, axis, name)
  local first
  for field, by_axis in ipairs(sides) do
    local pair = by_axis[axis]
    for _, which in ipairs(pair and boundary.SIDES or {}) do
      local side = pair[which]
      if not side then
        local template = "the boundary of %s is missing on the %s side of %s"
        doc:fail((pair.low or pair.high).keys, template, fields[field], which, name)
      end
      first = first or side
      if (side.kind == "periodic") ~= (first.kind == "periodic") then
        local template = "%s contradicts %s: %s is periodic for every field and side, or for none"
        doc:fail(side.keys, template, label(side.keys), label(first.keys), name)
      end
    end
  end
  if not first then
    local template = 'the boundary along %s is missing; add one such as %s = "periodic"'
    doc:fail({ "boundary" }, template, name, name)
  end
  return first.kind == "periodic"
end

---@param doc Document
---@param fields string[]
---@param axes string[]
---@return table<integer, Sides>[] sides by field and axis
---@return boolean[] periodic by axis
function boundary.read(doc, fields, axes)
  if doc.value.boundary == nil then
    local choices = '"periodic", "dirichlet" (value 0) or "neumann" (slope 0)'
    doc:fail({ "domain" }, "the key 'boundary' is missing; add boundary = %s", choices)
  end
  local field_number, axis_number = tablex.index_map(fields), tablex.index_map(axes)
  local sides, periodic = {}, {}
  for field in ipairs(fields) do
    sides[field] = {}
  end
  local function assign_one(field, axis, which, side)
    local by_axis = sides[field_number[field]]
    local pair = by_axis[axis_number[axis]] or {}
    if pair[which] then
      local template = "%s contradicts %s: both give the boundary of %s on the %s side of %s"
      doc:fail(side.keys, template, label(side.keys), label(pair[which].keys), field, which, axis)
    end
    by_axis[axis_number[axis]], pair[which] = pair, side
  end
  local all = { field = fields, axis = axes, side = boundary.SIDES }
  walk(doc, { "boundary" }, all, {}, function(selection, side)
    for _, field in ipairs(selection.field) do
      for _, axis in ipairs(selection.axis) do
        for _, which in ipairs(selection.side) do
          assign_one(field, axis, which, side)
        end
      end
    end
  end)
  for axis, name in ipairs(axes) do
    periodic[axis] = is_periodic(doc, sides, fields, axis, name)
  end
  return sides, periodic
end

return boundary

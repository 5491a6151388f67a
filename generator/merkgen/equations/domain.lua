--- Reads `domain`: the line, rectangle or box that fields live on, and where its points lie.
local boundary = require("merkgen.equations.boundary")
local document = require("merkgen.input.document")
local limits = require("merkgen.limits")
local tablex = require("pl.tablex")
local values = require("merkgen.problem.values")

local domain = {}

---@class Axis
---@field name string
---@field from number
---@field to number
---@field points integer
---@field step number between points
---@field first number the position of point 0: `from` if periodic, else half a step further
---@field periodic boolean

--- A state holds one field after another, with x running fastest.
---@class Domain
---@field axes Axis[]
---@field points integer of one field
---@field fields string[] their names
---@field determined string[] names in C of the fields that differences solve for, which follow
---@field sides table<integer, Sides>[] by field of either kind and axis, where the file gives any
---@field warnings string[] of what its ends do to the equations, ready to print

domain.AXES = { "x", "y", "z" }

---@param doc Document
---@param name string
---@return Axis
local function read_axis(doc, name)
  local keys = { "domain", name }
  local given = doc:check_keys(keys, { "from", "to", "points" })
  for _, key in ipairs({ "from", "to" }) do
    if type(given[key]) ~= "number" or given[key] - given[key] ~= 0 then
      doc:expected(document.extend(keys, key), "a finite number")
    end
  end
  local from, to = given.from + 0.0, given.to + 0.0
  local points = values.count(doc, document.extend(keys, "points"), limits.dimension)
  local step = (to - from) / points
  if to <= from then
    doc:fail(keys, "domain.%s runs from %g to %g; 'to' must be the larger", name, from, to)
  elseif step == math.huge or from + step / 2 == from or to - step / 2 == to then
    doc:fail(keys, "domain.%s has a spacing of %g, which a double cannot resolve there", name, step)
  end
  return { name = name, from = from, to = to, points = points, step = step }
end

--- The names of the axes, which formulas may use.
---@param doc Document
---@return string[]
function domain.axis_names(doc)
  local given, names = doc:check_keys({ "domain" }, domain.AXES), {}
  for k, name in ipairs(domain.AXES) do
    if given[name] ~= nil and #names < k - 1 then
      local template = "the domain has %s but no %s; its axes are x, or x and y, or x, y and z"
      doc:fail({ "domain", name }, template, name, domain.AXES[#names + 1])
    end
    names[k] = given[name] ~= nil and name or nil
  end
  if #names == 0 then
    doc:fail({ "domain" }, "the domain is empty; add x = { from = 0, to = 1, points = 100 }")
  end
  return names
end

--- Its length, area or volume.
---@param doc Document
---@return number
function domain.volume(doc)
  local volume = 1.0
  for _, name in ipairs(domain.axis_names(doc)) do
    local axis = read_axis(doc, name)
    volume = volume * (axis.to - axis.from)
  end
  return volume
end

--- Reads `domain` and `boundary`.
---@param doc Document
---@param fields string[]
---@param others Image[]? the determined fields
---@return Domain
function domain.read(doc, fields, others)
  local result = { axes = {}, points = 1, fields = fields, determined = {}, warnings = {} }
  local names = domain.axis_names(doc)
  for k, name in ipairs(names) do
    result.axes[k] = read_axis(doc, name)
    result.points = result.points * result.axes[k].points
    if result.points * #fields > limits.dimension then
      local template = "the fields have more points than the dimension's limit of %d"
      doc:fail({ "domain" }, template, limits.dimension)
    end
  end
  local named = { table.unpack(fields) }
  for _, image in ipairs(others or {}) do
    named[#named + 1] = not image.owner and image.name or nil
  end
  local sides, periodic = boundary.read(doc, named, names)
  result.sides = { table.unpack(sides, 1, #fields) }
  for _, image in ipairs(others or {}) do -- a derivative in time has the walls of its state
    table.insert(
      result.sides,
      sides[image.owner and image.owner.index or tablex.find(named, image.name)]
    )
  end
  for k, axis in ipairs(result.axes) do
    axis.periodic = periodic[k]
    axis.first = axis.periodic and axis.from or axis.from + axis.step / 2
  end
  return result
end

return domain

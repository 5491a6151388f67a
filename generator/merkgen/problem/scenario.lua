--- Reads the keys that describe one run of a problem. Generated code sees only max_step,
--- stops and the tolerances, as the defaults of its options.
local document = require("merkgen.input.document")
local entry = require("merkgen.problem.entry")
local failure = require("merkgen.failure")
local path = require("pl.path")
local tablex = require("pl.tablex")
local values = require("merkgen.problem.values")

local scenario = {}

--- A list with one item for each component.
---@param doc Document
---@param key string
---@param wanted string
---@param dimension integer?
---@return any[]
local function components(doc, key, wanted, dimension)
  local list = doc:check_list({ key }, wanted)
  if dimension and #list ~= dimension then
    doc:fail({ key }, "%s has %d items, but the dimension is %d", key, #list, dimension)
  elseif #list == 0 then
    doc:fail({ key }, "%s is empty; it needs an item for each component", key)
  end
  return list
end

--- Takes `initial` out of the document if it names a file. Only a run reads that file, so the
--- integrator can be generated before it exists.
---@param doc Document
---@return string? path
function scenario.take_initial_file(doc)
  local name = doc.value.initial
  local ending = type(name) == "string" and name:lower():gsub("%.gz$", ""):match("%.(%a+)$")
  if ending ~= "npy" and ending ~= "csv" and ending ~= "tsv" and ending ~= "txt" then
    return nil
  end
  doc.value.initial = nil
  return path.join(path.dirname(doc.path), name)
end

---@param doc Document
---@param dimension integer?
---@param scalar Scalar
---@return (number|number[])[]?
function scenario.initial(doc, dimension, scalar)
  if doc.value.initial == nil then
    return nil
  end
  local initial = {}
  for i, value in
    ipairs(components(doc, "initial", "a list of numbers, or a .npy or .csv file", dimension))
  do
    local re, im = values.parts(value)
    if not re then
      doc:expected({ "initial", i }, scalar == "complex" and "a number or { re, im }" or "a number")
    end
    local objection = entry.objection(re, im, scalar)
    if objection then
      doc:fail({ "initial", i }, "%s %s", document.label({ "initial", i }), objection)
    end
    initial[i] = scalar == "complex" and type(value) == "table" and { re, im } or re
  end
  return initial
end

---@param doc Document
---@return number[]?
function scenario.time(doc)
  if doc.value.time == nil then
    return nil
  end
  local time = doc:check_list({ "time" }, "{ start, end }")
  if #time ~= 2 then
    doc:fail({ "time" }, "time has %d items; it must be { start, end }", #time)
  end
  for i, value in ipairs(time) do
    if type(value) ~= "number" or value - value ~= 0 then
      doc:expected({ "time", i }, "a finite number")
    end
  end
  if time[1] == time[2] then
    doc:fail({ "time" }, "time starts and ends at %g; the two must differ", time[1])
  end
  return { time[1] + 0.0, time[2] + 0.0 }
end

---@param doc Document
---@return number?
function scenario.max_step(doc)
  local step = doc.value.max_step
  if step ~= nil and not (type(step) == "number" and step > 0 and step < math.huge) then
    doc:expected({ "max_step" }, "a finite number above 0")
  end
  return step and step + 0.0
end

---@param doc Document
---@param keys Keys
---@return number?
function scenario.tolerance(doc, keys)
  local value = doc:get(keys)
  if value ~= nil and not (type(value) == "number" and value >= 0 and value < math.huge) then
    doc:expected(keys, "a finite number, 0 or more")
  elseif value == 0 and keys[1] == "atol" and doc.value.rtol == 0 then
    doc:fail(keys, "rtol and atol must not both be 0")
  end
  return value and value + 0.0
end

--- One number, or one for each state: in a list, or by name.
---@param doc Document
---@param names string[] of the states, if they have any
---@param count integer? of the states
---@return number|number[]|nil
function scenario.atol(doc, names, count)
  local given, list = doc.value.atol, {}
  if type(given) ~= "table" then
    return scenario.tolerance(doc, { "atol" })
  elseif not count then
    doc:fail({ "atol" }, "with a dimension given at run time, atol must be one number")
  elseif given[1] ~= nil or #names == 0 then
    names = tablex.range(1, #components(doc, "atol", "a number, or a list of them", count))
  end
  local is_state = tablex.makeset(names)
  for key in
    tablex.sort(given, function(a, b)
      return document.describe(a) < document.describe(b)
    end)
  do
    if not is_state[key] then
      local hint = type(key) == "string" and #names <= 20 and failure.hint(key, names) or ""
      doc:fail({ "atol", key }, "atol gives %s, which is no state%s", document.describe(key), hint)
    end
  end
  for k, name in ipairs(names) do
    list[k] = scenario.tolerance(doc, { "atol", name })
      or doc:fail({ "atol" }, "atol gives nothing for the state '%s'", name)
  end
  return list
end

---@param doc Document
---@return number[] stops rising, and each once
function scenario.stops(doc)
  local stops, is_listed = {}, {}
  local wanted = "a list of times, such as { 0.5 }"
  for i, time in ipairs(doc.value.stops ~= nil and doc:check_list({ "stops" }, wanted) or {}) do
    if type(time) ~= "number" or time - time ~= 0 then
      doc:expected({ "stops", i }, "a finite number")
    elseif not is_listed[time] then
      stops[#stops + 1], is_listed[time] = time + 0.0, true
    end
  end
  table.sort(stops)
  return stops
end

---@param doc Document
---@param dimension integer?
---@return string[]?
function scenario.states(doc, dimension)
  if doc.value.states == nil then
    return nil
  end
  local states = components(doc, "states", "a list of names", dimension)
  for i, name in ipairs(states) do
    if type(name) ~= "string" then
      doc:expected({ "states", i }, "a name in quotes")
    end
  end
  return states
end

return scenario

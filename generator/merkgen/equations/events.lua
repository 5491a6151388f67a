--- Reads `events`: changes of the state at given times, or as a condition turns true.
local document = require("merkgen.input.document")
local evaluate = require("merkgen.formula.evaluate")
local failure = require("merkgen.failure")
local limits = require("merkgen.limits")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local events = {}

---@class Event
---@field at Formula? its first time, in the parameters
---@field every Formula? the time between its firings
---@field count Formula? of those; with `every` and no count, there is no end
---@field when Formula? a test
---@field margin Formula? positive where that test holds and negative elsewhere, without its jump
---@field set { state: State, formula: Formula }[]
---@field stop boolean

local KEYS = { "at", "every", "count", "when", "set", "stop" }

--- A margin is never 0, which would have no sign: so `u > 0` turns true as u leaves 0.
local LEAST_MARGIN = 0x1p-1022

---@param test Formula
---@param fail fun(template: string, ...: any)
---@return Formula
local function margin_of(test, fail)
  local op = tree.op(test)
  if op == "!" then
    return tree.negate(margin_of(test[1], fail))
  elseif op == "&&" or op == "||" then
    local a, b = margin_of(test[1], fail), margin_of(test[2], fail)
    return tree.choose(tree.test(op == "&&" and "<" or ">", a, b), a, b)
  elseif op == "==" or op == "!=" then
    fail("has '%s', which steps would pass over; compare with < or >", op)
  elseif op == "number" then
    fail("never changes")
  elseif not op:find("^[<>]") then
    fail("must be a comparison, such as 'V > 30', or several joined by && or ||")
  end
  local above, below = test[op:find(">") and 1 or 2], test[op:find(">") and 2 or 1]
  local on_edge = op:find("=") and LEAST_MARGIN or -LEAST_MARGIN
  return tree.choose(tree.test("==", above, below), on_edge, tree.subtract(above, below))
end

--- The parameters' defaults must give a schedule. The solver checks those that are set later.
---@param doc Document
---@param keys Keys
---@param event Event
---@param system System
---@param problem Problem
local function read_schedule(doc, keys, event, system, problem)
  local defaults = evaluate.by_name(problem.parameters)
  for _, key in ipairs({ "at", "every", "count" }) do
    local place = document.extend(keys, key)
    if type(doc:get(place)) == "table" then
      doc:expected(place, "one number or formula; give each time an event of its own")
    elseif doc:get(place) ~= nil then
      event[key] = system.formula(place)
      local value, label = evaluate.value(event[key], defaults), document.label(place)
      if type(value) ~= "number" or value - value ~= 0 then
        doc:fail(place, "%s must be real and finite", label)
      elseif key == "every" and value <= 0 then
        doc:fail(place, "%s must be above 0, but it is %g", label, value)
      elseif key == "count" and (value < 0 or value % 1 ~= 0) then
        doc:fail(place, "%s must be a whole number, 0 or more, but it is %g", label, value)
      end
    end
  end
end

---@param doc Document
---@param keys Keys
---@param system System
---@return { state: State, formula: Formula }[]
local function read_changes(doc, keys, system)
  local changes, is_set = {}, {}
  if type(doc:get(keys)) ~= "string" or not doc:get(keys):find("=") then
    doc:expected(keys, 'a string such as "V = -65; w = w + 8"')
  end
  for k, line in ipairs(system.assignments(keys)) do
    local state = system.state_named[line.name]
    if line.is_state or line.arguments then
      line.fail(1, "the left side must be a state alone, as in u = u + 1")
    elseif not state then
      local names = tablex.keys(system.state_named)
      table.sort(names)
      local hint = failure.hint(line.name, names)
      local advice = ("; to let it change, make it one with %s' = 0"):format(line.name)
      line.fail(1, "'%s' is no state%s", line.name, hint:find("did you mean") and hint or advice)
    elseif is_set[state] then
      line.fail(1, "'%s' is set twice; every right side sees the state before the event", line.name)
    end
    changes[k], is_set[state] = { state = state, formula = line.formula() }, true
  end
  return changes
end

---@param doc Document
---@param keys Keys
---@param system System
---@param problem Problem
---@return Event
local function read_event(doc, keys, system, problem)
  local given, label = doc:check_keys(keys, KEYS), document.label(keys)
  if (given.at == nil) == (given.when == nil) then
    doc:fail(
      keys,
      '%s needs either a time, as in at = 5, or a condition, as in when = "V > 30"',
      label
    )
  elseif given.when ~= nil and (given.every ~= nil or given.count ~= nil) then
    doc:fail(keys, "in %s, every and count go with at, and not with when", label)
  elseif given.count ~= nil and given.every == nil then
    doc:fail(keys, "%s has a count, so it needs every, the time between its firings", label)
  elseif given.stop ~= nil and type(given.stop) ~= "boolean" then
    doc:expected(document.extend(keys, "stop"), "true or false")
  elseif given.set == nil and not given.stop then
    doc:fail(keys, '%s does nothing; add set = "u = ...", or stop = true', label)
  end
  local event = { stop = given.stop == true, set = {} }
  if given.when ~= nil then
    local place = document.extend(keys, "when")
    event.when = system.formula(place, { time = true, state = true })
    event.margin = margin_of(event.when, function(template, ...)
      doc:fail(place, "%s %s", document.label(place), template:format(...))
    end)
  else
    read_schedule(doc, keys, event, system, problem)
  end
  if given.set ~= nil then
    event.set = read_changes(doc, document.extend(keys, "set"), system)
  end
  return event
end

---@param doc Document
---@param system System
---@param problem Problem
---@return Event[]
function events.read(doc, system, problem)
  local wanted = 'a list such as { { at = 5, set = "u = u + 1" } }'
  local given = doc.value.events ~= nil and doc:check_list({ "events" }, wanted) or {}
  if #given > limits.events then
    doc:fail(
      { "events" },
      "%d events pass the limit of %d; use every and count",
      #given,
      limits.events
    )
  elseif #given > 0 and #system.coordinates > 0 then
    doc:fail({ "events" }, "events serve ordinary equations, and not fields on a domain")
  elseif #given > 0 and problem.time and problem.time[2] < problem.time[1] then
    doc:fail({ "events" }, "events cannot be undone, so time must run forwards")
  end
  local list = {}
  for k = 1, #given do
    list[k] = read_event(doc, { "events", k }, system, problem)
  end
  return list
end

return events

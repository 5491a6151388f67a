-- Helpers for specs that load method and tableau files written on the spot.
local failure = require("merkgen.failure")
local method = require("merkgen.method")
local plan = require("merkgen.method.plan")
local resources = require("merkgen.resources")
local tablex = require("pl.tablex")
local utils = require("pl.utils")

local methods = {}

-- Calls action(path) while the file exists.
function methods.with_file(source, action)
  local path = os.tmpname()
  local _ <close> = setmetatable({}, {
    __close = function()
      os.remove(path)
    end,
  })
  assert(utils.writefile(path, source))
  return action(path)
end

function methods.load(source, context)
  return (methods.with_file(source, function(path)
    return method.load_any(path, context)
  end))
end

-- The Failure with which a call must end.
function methods.failure_of(action, ...)
  local _, mistake = failure.catch(action, ...)
  return mistake or error("it was accepted", 2)
end

-- "LINE: message" of the Failure with which loading must end.
function methods.refusal(source, context)
  local mistake = methods.failure_of(methods.load, source, context)
  return ("%s: %s"):format(mistake.location and mistake.location.line, mistake.message)
end

-- The text of a shipped file, such as "inner/rk4".
function methods.source(name)
  return assert(utils.readfile(resources.path("methods", name .. ".lua")))
end

-- Replaces the first occurrence of some plain text, which must be there.
function methods.edit(source, old, new)
  local first, last = source:find(old, 1, true)
  assert(first, "no such text: " .. old)
  return source:sub(1, first - 1) .. new .. source:sub(last + 1)
end

-- Each fast problem's forcing, as text.
function methods.forcings(subject)
  return tablex.imap(plan.describe_forcing, plan.build(subject).problems)
end

-- An MIS method, given the source of its tableau.
function methods.mis(tableau, order)
  return methods.with_file(tableau, function(path)
    return methods.load(("return { name = 'm', order = %d, tableau = %q }"):format(order, path))
  end)
end

return methods

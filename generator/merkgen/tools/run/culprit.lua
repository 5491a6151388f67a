--- Names the equation at which a run failed, and for a field the place.
local failure = require("merkgen.failure")
local header = require("merkgen.bindings.header")
local tablex = require("pl.tablex")

local culprit = {}

--- The failures that a singular solution leads to.
local IS_SINGULAR = tablex.makeset({ "ERROR_JACOBIAN", "ERROR_STEP_TOO_SMALL", "ERROR_BLOW_UP" })

---@param domain Domain
---@param point integer from 0
---@return string
local function place_of(domain, point)
  local coordinates = {}
  for k, axis in ipairs(domain.axes) do
    coordinates[k] = ("%s = %.6g"):format(axis.name, axis.first + point % axis.points * axis.step)
    point = point // axis.points
  end
  return " at " .. table.concat(coordinates, ", ")
end

---@param problem Problem
---@param outcome Outcome of a run that failed
---@return string? line
function culprit.describe(problem, outcome)
  local status = header.status_name(problem, outcome.status)
  if status == "ERROR_NOT_FINITE" and (outcome.undefined or 0) == 0 then
    local doubt = "the equations are finite there, so see whether an event's set or when is"
    return problem.events[1] and failure.format(problem.at("events"), doubt)
  elseif not (outcome.culprit and (IS_SINGULAR[status] or status == "ERROR_NOT_FINITE")) then
    return nil
  end
  local domain, index = problem.domain, math.tointeger(outcome.culprit)
  local points = domain and domain.points or 1
  local state = problem.equations.states[index // points + 1]
  local has_place = domain and outcome.undefined < points -- a transform spreads a NaN everywhere
  local place = has_place and place_of(domain, index % points) or ""
  local template = outcome.undefined > 0 and "the equation of %s is not finite%s"
    or "%s changes fastest%s"
  local size = (has_place or not domain)
      and (", where |%s| = %.3g"):format(state.name, outcome.culprit_size)
    or ""
  local doubt = outcome.undefined > 0 and "" or "; the solution may be singular there"
  return failure.format(state.location, template:format(state.name, place) .. size .. doubt)
end

return culprit

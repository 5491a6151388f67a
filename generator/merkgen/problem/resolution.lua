--- Lays the points that a command gives over those of the file's domain.
local failure = require("merkgen.failure")
local tablex = require("pl.tablex")

local resolution = {}

---@param doc Document
---@param points integer[] one for each axis, x first, or one for all
function resolution.override(doc, points)
  local domain, axes = doc.value.domain, {}
  for _, name in ipairs(type(domain) == "table" and { "x", "y", "z" } or {}) do
    axes[#axes + 1] = type(domain[name]) == "table" and name or nil
  end
  if domain == nil then
    failure.raise({ file = doc.path }, "--points needs a problem with a domain")
  elseif #points > 1 and #points ~= #axes then
    doc:fail(
      { "domain" },
      "--points has %d numbers, but the domain's axes number %d",
      #points,
      #axes
    )
  end
  for k, name in ipairs(axes) do
    -- A copy, as the file may use one table for two axes.
    domain[name] = tablex.union(domain[name], { points = points[k] or points[1] })
  end
end

return resolution

--- Gives a file templates/base/lanes.c, by which all its vector types are declared.
local lanes = {}

--- Adds it to the declarations, unless it is there already.
---@param unit Unit
function lanes.declare(unit)
  if not unit.included["base/lanes.c"] then
    unit.included["base/lanes.c"] = true
    unit.declarations:blank()
    unit.declarations:verbatim(unit:render("base/lanes.c"))
    unit.declarations:blank()
  end
end

return lanes

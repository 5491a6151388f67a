--- Gives a file templates/lanes.c, by which all its vector types are declared.
local lanes = {}

--- Adds it to the declarations, unless it is there already.
---@param unit Unit
function lanes.declare(unit)
  if not unit.included["lanes.c"] then
    unit.included["lanes.c"] = true
    unit.declarations:blank()
    unit.declarations:verbatim(unit:render("lanes.c"))
    unit.declarations:blank()
  end
end

return lanes

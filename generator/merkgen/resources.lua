--- Finds the files that ship beside the library: templates/ and methods/.
local path = require("pl.path")

local resources = {}

local library = path.dirname(path.abspath(debug.getinfo(1, "S").source:sub(2)))

resources.LIBRARY = library

--- A rock keeps them inside the library's folder; a checkout and `make install`, two levels up.
local root = path.isdir(path.join(library, "templates")) and library
  or path.dirname(path.dirname(library))

---@param ... string the parts of a path, such as "methods", "merk4.lua"
---@return string
function resources.path(...)
  return path.join(root, ...)
end

return resources

--- The files that let other languages call a generated integrator.
local header = require("merkgen.bindings.header")

local bindings = {}

--- Each is the module merkgen.bindings.NAME, with `file(problem, header, compiled)`.
local LANGUAGES = { "fortran", "python" }

--- The files that `problem.bindings` asks for.
---@param problem Problem
---@param compiled Compiled its C
---@return File[]
function bindings.files(problem, compiled)
  local files = {}
  for _, language in ipairs(LANGUAGES) do
    if problem.bindings[language] then
      files[#files + 1] =
        require("merkgen.bindings." .. language).file(problem, header.read(problem), compiled)
    end
  end
  return files
end

return bindings

--- The files that let other languages call a generated integrator.
local header = require("merkgen.bindings.header")

local bindings = {}

--- Each is the module merkgen.bindings.NAME, with `file(problem, header)`.
local LANGUAGES = { "fortran", "python" }

--- The files that `problem.bindings` asks for.
---@param problem Problem
---@return { name: string, text: string }[]
function bindings.files(problem)
  local files = {}
  for _, language in ipairs(LANGUAGES) do
    if problem.bindings[language] then
      files[#files + 1] =
        require("merkgen.bindings." .. language).file(problem, header.read(problem))
    end
  end
  return files
end

return bindings

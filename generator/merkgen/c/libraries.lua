--- What a program that holds an integrator must be linked with.
local tablex = require("pl.tablex")

local libraries = {}

--- The problem's libraries, its LU's, and libm. One that comes twice keeps its last place, as a
--- static library must follow all that call it.
---@param job Job
---@return string[] libraries each as it follows -l
function libraries.of(job)
  local all, kept = tablex.copy(job.problem.libraries), {}
  all[#all + 1] = job.problem.solve
  all[#all + 1] = "m"
  for i, name in ipairs(all) do
    kept[#kept + 1] = not tablex.find(all, name, i + 1) and name or nil
  end
  return kept
end

---@param job Job
---@return string flags such as "-lfftw3 -lm"
function libraries.flags(job)
  return "-l" .. table.concat(libraries.of(job), " -l")
end

return libraries

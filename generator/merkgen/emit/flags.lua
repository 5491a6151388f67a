--- The WITH_ flags that shape a problem's interface, in its header and in its bindings.
local flags = {}

---@param problem Problem
---@return table<string, boolean>
function flags.of(problem)
  local fast_callback = problem.L.kind == "callback"
  return {
    WITH_FLOAT = problem.scalar == "float",
    WITH_COMPLEX = problem.scalar == "complex",
    WITH_PARAMETERS = #problem.parameters > 0,
    WITH_RUNTIME_DIMENSION = not problem.dimension,
    WITH_SLOW_CALLBACK = not problem.N,
    WITH_FAST_CALLBACK = fast_callback,
    WITH_REDUCTION = fast_callback or not problem.dimension,
  }
end

return flags

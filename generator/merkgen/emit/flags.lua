--- The WITH_ flags that templates may test. One that is not declared here is an error.
local flags = {}

-- stylua: ignore
local DECLARED = {
  -- The interface
  WITH_BATCH = "it has integrate_many",
  WITH_COMPLEX = "the state is complex",
  WITH_EVENTS = "the problem file has events",
  WITH_FAST_CALLBACK = "the caller applies L",
  WITH_FLOAT = "the state is float",
  WITH_GENERIC = "this is the generic integrator",
  WITH_OBSERVABLES = "the problem has observables",
  WITH_PARAMETERS = "the problem has parameters",
  WITH_REDUCTION = "the state may be spread over processes",
  WITH_RUNTIME_DIMENSION = "the caller gives the dimension",
  WITH_SLOW_CALLBACK = "the caller gives N",
  WITH_TABLES = "the problem has tables",

  -- The driver
  WITH_CONSTRAINTS = "some rows of the mass matrix are zero",
  WITH_DRIFT = "a MERB method meets an F that depends on t",
  WITH_EMBEDDING = "the method can adapt its step",
  WITH_FIXED_SUBSTEPS = "the problem file fixes m",
  WITH_INVERSE = "an implicit solve is a product with the inverse",
  WITH_KLU = "SuiteSparse factors the implicit systems",
  WITH_LINEARISATION = "each step takes the Jacobian as L",
  WITH_MASS = "the problem has a mass matrix, or constraints",
  WITH_PARAMETERS_IN_L = "an entry of L holds a parameter",
  WITH_PYTHON = "the Python wrapper may interrupt a run",
  WITH_THREADS = "OpenMP",
  WITH_UNROLLED = "each component is a variable of its own",

  -- Batches
  WITH_BATCH_FORMULAS = "N is written for lanes",
  WITH_BATCH_LANES = "members share the lanes of a vector",
  WITH_BATCH_SUBSTEPS = "the lanes can take micro steps",

  -- Modes
  WITH_COMPLEX_MODES = "they are complex",
  WITH_COMPLEX_SYMBOL = "L multiplies them by complex numbers",
  WITH_CHIRPS = "some length has a prime factor with no butterfly",
  WITH_FLAT_LINES = "some field has only one axis",
  WITH_MIRRORED_SYMBOL = "L treats waves k and -k alike",
  WITH_SEVERAL_AXES = "some field has more",
  WITH_SLOW_IN_MODES = "N goes from modes to modes",
  WITH_WALLS = "some axis is not periodic",

  -- The propagator
  WITH_COMPLEX_MAPS = "its maps are complex",
  WITH_DIAGONAL_MAPS = "its maps are diagonal",
  WITH_EXACT_MAP = "its maps are exact, and not diagonal",
  WITH_GROUP_THREADS = "threads share its groups of blocks",
  WITH_LISTED_COLUMNS = "it can read L without applying it",
  WITH_MAP_PACKS = "its maps are of one real block, whose columns fill registers",
  WITH_MAP_PANELS = "its maps are large, and stored in panels",
  WITH_MAP_THREADS = "threads share each product of maps",
  WITH_SHARED_START = "legs that begin alike share that work",
  WITH_WEIGHTED_MAPS = "it has a map for N and for each D",
  WITH_PHI = "its maps are phi functions of numbers",
}

---@param name string
---@return string name
function flags.check(name)
  return DECLARED[name] and name or error(name .. " is not declared in emit/flags.lua", 2)
end

--- A set of flags in which a misspelt one can be neither read nor written.
---@param values table<string, boolean>
---@return table<string, boolean>
function flags.new(values)
  for name in pairs(values) do
    flags.check(name)
  end
  return setmetatable(values, {
    __index = function(_, name)
      flags.check(name)
    end,
    __newindex = function(set, name, value)
      rawset(set, flags.check(name), value)
    end,
  })
end

--- Those that shape a problem's interface, in its header and in its bindings.
---@param problem Problem
---@return table<string, boolean>
function flags.of(problem)
  local fast_callback = problem.L.kind == "callback"
  return flags.new({
    WITH_BATCH = problem.batch == true,
    WITH_EVENTS = #problem.events > 0,
    WITH_OBSERVABLES = #problem.observables > 0,
    WITH_TABLES = #problem.tables > 0,
    WITH_FLOAT = problem.scalar == "float",
    WITH_COMPLEX = problem.scalar == "complex",
    WITH_LINEARISATION = problem.linearisation ~= nil,
    WITH_PARAMETERS = #problem.parameters > 0,
    WITH_RUNTIME_DIMENSION = not problem.dimension,
    WITH_SLOW_CALLBACK = not problem.N,
    WITH_FAST_CALLBACK = fast_callback,
    WITH_REDUCTION = fast_callback or not problem.dimension,
  })
end

return flags

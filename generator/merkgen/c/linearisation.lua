--- The C that a MERB method adds: F with its derivatives where a step starts, and the remainder at
--- a stage. templates/driver/linearise.c calls both.
local code = require("merkgen.emit.code")
local formulas = require("merkgen.emit.formulas")
local tablex = require("pl.tablex")

local linearisation = {}

-- stylua: ignore
local TAKEN = { "u", "z", "out", "jacobian", "drift", "kept", "t_stage", "options" }

---@param symbol Node
---@return string?
local function load(symbol)
  local template = ({ state = "u[%d]", change = "z[%d]" })[symbol.kind]
  return template and template:format(symbol.index - 1)
    or symbol.kind == "parameter" and "options->parameters." .. symbol.name
    or nil
end

--- Writes a function that sets some arrays to formulas.
---@param out Code
---@param problem Problem
---@param head string with @ for the problem's name
---@param unused string
---@param arrays { name: string, formulas: Formula[]? }[]
local function define(out, problem, head, unused, arrays)
  local list, targets = {}, {}
  for _, array in ipairs(arrays) do
    for i, f in ipairs(array.formulas or {}) do
      list[#list + 1], targets[#list + 1] = f, ("%s[%d]"):format(array.name, i - 1)
    end
  end
  out:open("static inline void %s", (head:gsub("@", problem.name)))
  out:line("%s;", unused:gsub("[%w_]+", "(void)%0"))
  formulas.assign(out, problem, list, {
    load = load,
    taken = TAKEN,
    target = function(i)
      return targets[i]
    end,
  })
  out:close()
end

--- The functions that stand beside N, where none of the integrator's own names is declared yet.
---@param problem Problem
---@return string
function linearisation.define(problem)
  local out, parts = code.new(), problem.linearisation
  out:comment("out = F(t, u), with the entries of dF/du and dF/dt, and what the remainder keeps.")
  define(
    out,
    problem,
    "@_tangent_body(double t, const @_scalar *restrict u, @_scalar *restrict out, "
      .. "@_scalar *restrict jacobian, @_scalar *restrict drift, "
      .. "@_scalar *restrict kept, const @_options *options)",
    "t, u, jacobian, drift, kept, options",
    {
      { name = "out", formulas = parts.right },
      { name = "jacobian", formulas = parts.slopes },
      { name = "drift", formulas = parts.drifts },
      { name = "kept", formulas = parts.kept },
    }
  )
  out:blank()
  out:comment("out = F(t_stage, u + z), less F and its tangent at (t, u).")
  define(
    out,
    problem,
    "@_remainder_body(double t, const @_scalar *restrict u, double t_stage, "
      .. "const @_scalar *restrict z, const @_scalar *restrict kept, @_scalar *restrict out, "
      .. "const @_options *options)",
    "t, u, t_stage, z, kept, options",
    { { name = "out", formulas = parts.remainders } }
  )
  return out:text()
end

--- Adds what a linearisation needs to the solver.
---@param unit Unit
---@param problem Problem
---@return table<string, string> sections of templates/driver/linearise.c
function linearisation.declare(unit, problem)
  local parts = problem.linearisation
  unit.flags.WITH_LINEARISATION, unit.flags.WITH_DRIFT = true, parts.drifts ~= nil
  unit:constant("JACOBIAN_ENTRIES", math.max(#parts.slopes, 1), "that the solver holds")
  unit.fields:line("double base_time; /* where the step starts, with the state `base` */")
  tablex.foreachi({ "base", "increment", "inside" }, function(name)
    unit:vector(name)
  end)
  if parts.drifts then
    unit:vector("drift")
    unit:vector("step_drift")
  end
  unit:workspace("scalar", "zero", "dimension_of(solver)")
  unit:workspace("scalar", "jacobian", "JACOBIAN_ENTRIES")
  unit:workspace("scalar", "kept", #parts.kept)
  local tangent, remainder = code.new(), code.new()
  tangent:line(
    "%s_tangent_body(solver->base_time, u, solver->slow, solver->jacobian, %s, solver->kept, "
      .. "&solver->options);",
    problem.name,
    parts.drifts and "solver->drift" or "NULL"
  )
  remainder:line(
    "%s_remainder_body(solver->base_time, solver->base, t, z, solver->kept, D, &solver->options);",
    problem.name
  )
  return { tangent = tangent:text(), remainder = remainder:text() }
end

return linearisation

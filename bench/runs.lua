--- Describes runs: a program that bench.mk can build, and the settings to give it.
local markdown = require("bench.markdown")
local merkgen = require("merkgen")
local tablex = require("pl.tablex")

local runs = {}

---@class Setup
---@field problem string NAME or NAME-SIZE
---@field t_end number
---@field steps integer? nil adapts H to the tolerance
---@field substeps integer? nil leaves m to the solver
---@field tolerance number?
---@field stepper string?
---@field threads integer?
---@field patience number? seconds after which the run is ended

---@class Run: Setup
---@field program string its path in the benchmark's directory
---@field label string?
---@field holds_tolerance boolean? whether a race refines only its steps

--- The paper's problems.
runs.PAPER = { "bidirectional", "one_directional", "brusselator", "reaction_diffusion" }

--- Each problem with the fixed steps that are used wherever H and m are not searched for.
---@type table<string, Setup>
runs.SETUPS = {
  bidirectional = { problem = "bidirectional", t_end = 2, steps = 640, substeps = 50 },
  one_directional = { problem = "one_directional", t_end = 1, steps = 160, substeps = 50 },
  brusselator = { problem = "brusselator", t_end = 2, steps = 160, substeps = 13 },
  reaction_diffusion = { problem = "reaction_diffusion", t_end = 3, steps = 60, substeps = 50 },
  stencil = { problem = "stencil-1000000", t_end = 0.1, steps = 2, substeps = 50 },
  callback = { problem = "callback-10000", t_end = 0.5, steps = 10, substeps = 50 },
  -- H resolves the reaction. L's spectral radius is 42, so RK4 needs m >= 31; 36 divides the nodes.
  gray_scott = { problem = "gray_scott-512", t_end = 6, steps = 3, substeps = 36 },
}

--- The tableaux that each method runs with, unless a search finds better.
runs.INNER = { merk4 = "rk4", merk5 = "rk4,cash_karp5", merk6 = "cash_karp5,verner6" }

--- It would treat the stencil as a dense matrix.
local UNSUITED = { reaction_diffusion = "propagator" }

local LIBRARIES = {
  cvode = "sundials",
  cvode_klu = "sundials",
  mristep = "sundials",
  gsl = "gsl",
  odeint = "boost",
}

--- A copy with some fields changed.
---@generic T
---@param original T
---@param changes table
---@return T
function runs.with(original, changes)
  return tablex.update(tablex.copy(original), changes)
end

--- A problem over its whole time span, with no steps chosen.
---@param name string
---@return Setup
function runs.open(name)
  return { problem = runs.SETUPS[name].problem, t_end = runs.SETUPS[name].t_end }
end

---@param setup Setup
---@param solver string one of solvers/, or "generic"
---@param stepper string?
---@return Run
function runs.solver(setup, solver, stepper)
  local program = setup.problem .. "/" .. solver
  return runs.with(setup, { program = program, stepper = stepper, label = stepper })
end

--- merk4 with rk4 and the automatic kernel, unless `choice` says otherwise.
---@param setup Setup
---@param choice { method: string?, inner: string?, kernel: string?, threads: integer? }?
---@return Run
function runs.generated(setup, choice)
  choice = choice or {}
  local method = choice.method or "merk4"
  local inner = choice.inner or runs.INNER[method]
  local build = table.concat({ method, inner, choice.kernel or "auto" }, "+")
  return runs.with(setup, {
    program = table.concat(
      { setup.problem, build, choice.threads and "threaded" or "serial" },
      "/"
    ),
    label = choice.kernel or method .. " with " .. inner,
    threads = choice.threads,
  })
end

--- One run for each kernel that suits an example.
---@param name string
---@return Run[]
function runs.each_kernel(name)
  local list = {}
  for _, kernel in ipairs(merkgen.kernels(merkgen.load("examples/" .. name .. ".lua"))) do
    if not kernel.refusal and kernel.name ~= UNSUITED[name] then
      list[#list + 1] = runs.generated(runs.SETUPS[name], { kernel = kernel.name })
    end
  end
  return list
end

--- Whether this SUNDIALS has MERK methods, adaptive slow steps and LSRKStep.
---@param bench Bench
---@return boolean
function runs.sundials_has_merk(bench)
  local major, minor = (bench.sundials or "0.0"):match("(%d+)%.(%d+)")
  return major * 100 + minor >= 702
end

--- Whether the library of one of solvers/ is there.
---@param bench Bench
---@param solver string?
---@return boolean
function runs.can_build(bench, solver)
  if solver == "lsrk" then
    return runs.sundials_has_merk(bench)
  end
  local library = LIBRARIES[solver]
  return not library or bench[library] ~= nil
end

---@param setup Setup
---@return string
function runs.describe(setup)
  if not setup.steps then
    return "tolerance " .. markdown.error(setup.tolerance)
  end
  local step = ("H = %.4g"):format(setup.t_end / setup.steps)
  if setup.tolerance then
    return step .. ", fast_tolerance " .. markdown.error(setup.tolerance)
  end
  return setup.substeps and step .. ", m = " .. setup.substeps or step
end

return runs

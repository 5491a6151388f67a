--- merkgen as a library. Data flows one way, through these passes:
---
---   merkgen.problem       files -> a checked Problem, with its method proved in exact arithmetic
---   merkgen.equations     equations, if the file gives them -> the Problem's L and N
---   merkgen.method.plan   method -> Plan: the step as fast problems and calls of N
---   merkgen.fast.job      problem and plan -> Job, with the fast problems cut into legs
---   merkgen.fast          picks how the legs are solved
---   merkgen.c.integrator  Job -> C, from the operators, the kernel and the driver's templates
---   merkgen.output        writes all of the files, or none
---
--- A mistake in the input is raised as a Failure; see merkgen.failure.
local bindings = require("merkgen.bindings")
local equations = require("merkgen.equations")
local generic = require("merkgen.c.generic")
local integrator = require("merkgen.c.integrator")
local jobs = require("merkgen.fast.job")
local kernels = require("merkgen.fast")
local libraries = require("merkgen.c.libraries")
local output = require("merkgen.output")
local plan = require("merkgen.method.plan")
local tablex = require("pl.tablex")

local merkgen = {
  version = require("merkgen.version"),
  write = output.write,
}

---@class Settings
---@field line_directives boolean? make compile errors in N point into the problem file

---@class Compiled
---@field files File[] the header first, then the source
---@field kernel string?
---@field reason string? why that kernel
---@field kernels string[]? all that a run may use
---@field libraries string[]? to link with, each as it follows -l

---@param file string
---@param overrides Overrides?
---@return Problem
function merkgen.load(file, overrides)
  local names = tablex.imap(function(kernel)
    return kernel.name
  end, kernels.ALL)
  return equations.load(file, overrides, names)
end

---@param problem Problem
---@return Job job with its kernel chosen
local function job_for(problem)
  local job = jobs.new(problem, plan.build(problem.method))
  kernels.choose(job)
  return job
end

---@param job Job
---@return string[] names of all that a run may use
local function kernels_of(job)
  return tablex.imap(function(member)
    return member.job.kernel.name
  end, job.kernel.members or { { job = job } })
end

--- What merkgen.compile would give as `kernel` and `kernels`.
---@param problem Problem
---@return string
---@return string[]
function merkgen.choice(problem)
  local job = job_for(problem)
  return job.kernel.name, kernels_of(job)
end

---@param problem Problem
---@param settings Settings?
---@return Compiled
function merkgen.compile(problem, settings)
  local job = job_for(problem)
  local compiled = {
    files = integrator.write(job, settings or {}),
    kernel = job.kernel.name,
    reason = job.reason,
    kernels = kernels_of(job),
    libraries = libraries.of(job),
  }
  tablex.insertvalues(compiled.files, bindings.files(problem, compiled))
  return compiled
end

--- What a program that holds the problem's integrator links with, each as it follows -l.
---@param problem Problem
---@return string[]
function merkgen.libraries(problem)
  return libraries.of(job_for(problem))
end

--- Each kernel, and why it cannot serve the problem if it cannot.
---@param problem Problem
---@return { name: string, refusal: string? }[]
function merkgen.kernels(problem)
  local job = jobs.new(problem, plan.build(problem.method))
  return tablex.imap(function(kernel)
    return { name = kernel.name, refusal = (kernels.assess(kernel, job)) }
  end, kernels.ALL)
end

--- About how long a run of the problem takes with all defaults. Only ratios of two mean anything.
---@param problem Problem
---@return number cost infinite if no kernel serves
function merkgen.cost(problem)
  return kernels.cost(jobs.new(problem, plan.build(problem.method)))
end

--- The unspecialised integrator.
---@param settings GenericSettings?
---@return Compiled
function merkgen.generic(settings)
  return { files = generic.write(settings or {}) }
end

--- The host's locale would change how numbers print, what a letter is, and how names sort.
---@generic F: function
---@param action F
---@return F
local function in_c_locale(action)
  return function(...)
    local hosts = os.setlocale()
    local _ <close> = setmetatable({}, {
      __close = function()
        os.setlocale(hosts)
      end,
    })
    os.setlocale("C")
    return action(...)
  end
end

for name, value in pairs(merkgen) do
  merkgen[name] = type(value) == "function" and in_c_locale(value) or value
end

return merkgen

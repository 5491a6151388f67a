--- Builds what the Python package loads: a shared library, its wrapper, the start, and the facts
--- that a problem file has and the C interface lacks.
local flags = require("merkgen.emit.flags")
local frames = require("merkgen.tools.run.frames")
local header = require("merkgen.bindings.header")
local json = require("merkgen.tools.run.json")
local limits = require("merkgen.limits")
local programs = require("merkgen.tools.run.programs")
local remedies = require("merkgen.tools.run.remedies")
local runner = require("merkgen.tools.run.runner")
local sources = require("merkgen.tools.run.sources")
local tablex = require("pl.tablex")
local template = require("merkgen.emit.template")
local utils = require("pl.utils")

local library = {}

--- Of model.json. python/merkgen/build.py has the same number.
local FORMAT = 1

local PREFIX = "merkgen"

---@type table<Scalar, string>
local DTYPES = { double = "float64", float = "float32", complex = "complex128" }

---@param problem Problem
---@return table
local function facts_of(problem)
  local domain, axes, shape = problem.domain, {}, {}
  for i, axis in ipairs(domain and domain.axes or {}) do
    axes[i] = { name = axis.name, first = axis.first, step = axis.step, points = axis.points }
    table.insert(shape, 1, axis.points)
  end
  local dimension = problem.dimension or #problem.initial
  local states = domain and domain.fields or problem.states
  return tablex.update(remedies.thresholds(problem), {
    format = FORMAT,
    name = problem.name,
    dtype = DTYPES[problem.scalar],
    states = states or { "u" },
    shape = states and shape or frames.shape_of(problem, dimension),
    axes = axes,
    observables = tablex.imap(function(part)
      return part.name
    end, problem.observables),
    event_count = #problem.events,
    time = problem.time or false,
    parameters = tablex.imap(function(parameter)
      return parameter.value
    end, problem.parameters),
    start_follows_parameters = programs.initial_in_c(problem) ~= nil,
    may_change_method = problem.is_open
        and problem.equations
        and not domain
        and not problem.linearisation
      or false,
    gains_from_batch = problem.dimension ~= nil
      and (problem.threads or not problem.linearisation)
      and #problem.events + #problem.tables == 0
      and dimension <= (problem.threads and limits.batch_dimension or limits.lane_components),
  })
end

--- It is written with another prefix, as the programs are, and renamed to the problem's.
---@param work Runner
---@return string object its path
local function compile_model(work)
  local problem = work.problem
  local interface, options = header.nameless(problem, PREFIX), { "-fPIC" }
  for suffix in interface:gmatch(PREFIX .. "(_[%w_]+)%([^)]") do
    options[#options + 1] = ("-D%s%s=%s%s"):format(PREFIX, suffix, problem.name, suffix)
  end
  options[#options + 1] = ("-D%s_python_listen=%s_python_listen"):format(PREFIX, problem.name)
  local start = programs.initial_in_c(problem) or ""
  local text = template.render("programs/model.c", {
    prefix = PREFIX,
    flags = flags.of(problem),
    sections = { header = interface, start = start },
  })
  return work.compiler:compile(problem, work.folder:write("merk-model.c", text), options)
end

---@param problem Problem with bindings for the package
---@return File[]
function library.files(problem)
  local facts, generated = facts_of(problem), sources.of(problem)
  local work <close> = runner.new(problem, {}, runner.optimisation_for(problem))
  for _, file in ipairs(generated.files) do
    work.folder:write(file.name, file.text)
  end
  local source, built = work.folder:file(problem.name .. ".c"), work.folder:file("merk-library.so")
  local options = { "-fPIC", "-fno-semantic-interposition" }
  local objects = { work.compiler:compile(problem, source, options), compile_model(work) }
  work.compiler:link(problem, objects, generated.libraries, built, { "-shared" })
  return {
    { name = "library.so", text = utils.readfile(built, true) },
    { name = "wrapper.py", text = work.folder:take(problem.name .. ".py") },
    { name = "initial", text = work.folder:take("initial") },
    { name = "model.json", text = json.encode(facts) },
  }
end

return library

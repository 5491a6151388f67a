--- The last pass: a job becomes NAME.h and NAME.c.
local banner = require("merkgen.c.banner")
local batch = require("merkgen.c.batch")
local code = require("merkgen.emit.code")
local entry = require("merkgen.problem.entry")
local families = require("merkgen.c.families")
local fields = require("merkgen.c.fields")
local flags = require("merkgen.emit.flags")
local fourier = require("merkgen.c.fourier")
local hygiene = require("merkgen.emit.hygiene")
local linker = require("merkgen.emit.linker")
local model = require("merkgen.c.model")
local operators = require("merkgen.operators")
local pulses = require("merkgen.c.pulses")
local slow = require("merkgen.c.slow")
local step = require("merkgen.c.step")
local tablex = require("pl.tablex")
local template = require("merkgen.emit.template")
local traits = require("merkgen.c.traits")
local units = require("merkgen.emit.unit")

local integrator = {}

---@class File
---@field name string
---@field text string

--- Stands for the user's C, which nothing may rewrite.
local USERS_PART = "/* @slow */"

--- Fills the header and the source with a unit's sections and these further ones.
---@param unit Unit
---@param prefix string of the public names
---@param stem string the files' name
---@param sections table<string, string>
---@return File[]
function integrator.assemble(unit, prefix, stem, sections)
  unit:constant("ALIGNED_INDEX", unit.aligned_index or 0, "where the loops over a state start")
  for _, name in ipairs({ "declarations", "load", "functions" }) do
    sections[name] = unit[name]:text()
  end
  sections.batch = sections.batch or ""
  sections.model = sections.model or unit:render("driver/no_agenda.c")
  sections.reserve, sections.defaults_of_kernel = "/* @reserve */", "/* @defaults_of_kernel */"
  local driver = unit:render("driver/all.c", sections):gsub("%f[%w_]fast_([%w_]+)", unit.control)
  local defaults = unit:render("kernel/defaults.c"):match("%*/\n\n(.*)")
  unit:declare_scratch() -- once every template has asked
  driver = template.fill(
    template.fill(driver, "defaults_of_kernel", defaults),
    "reserve",
    unit.reserve:text()
  )
  sections.fields = unit.fields:text()

  local steps = unit.step:text()
  local prototypes, rest = linker.link(steps, driver)
  sections.rest = rest
  sections.step = steps ~= "" and ("/* ---- The step ---- */\n\n%s\n\n%s"):format(prototypes, steps)
    or ""
  sections.other_dimension = sections.other_dimension or "#else"
  local header =
    template.render("integrator.h", { prefix = prefix, flags = unit.flags, sections = sections })
  local users_part = sections.slow
  sections.slow = USERS_PART
  local source = hygiene.apply(unit:render("integrator.c", sections), prefix, header .. users_part)
  source = template.fill(source, "slow", users_part):gsub("\n\n\n+", "\n\n", 1)
  return {
    { name = stem .. ".h", text = header },
    {
      name = stem .. ".c",
      text = ('%s\n#include "%s.h"\n\n%s'):format(sections.banner, stem, source),
    },
  }
end

--- The sections that list the parameters and the components.
---@param job Job
---@return table<string, string>
local function listings(job)
  local problem, members, defaults, checks, components = job.problem, {}, {}, {}, {}
  for k, parameter in ipairs(problem.parameters) do
    local name, value = parameter.name, entry.literal(parameter.value + 0.0)
    members[k] = ("double %s; /* %s by default */"):format(name, value)
    defaults[k] = ("options.parameters.%s = %s;"):format(name, value)
    checks[k] = ("isfinite(parameters->%s)"):format(name)
  end
  defaults[#defaults + 1] = problem.substeps and "options.substeps = FIXED_SUBSTEPS;"
  defaults[#defaults + 1] = problem.max_step
    and ("options.max_step = %s;"):format(entry.literal(problem.max_step + 0.0))
  defaults[#defaults + 1] = problem.rtol
    and ("options.rtol = %s;"):format(entry.literal(problem.rtol))
  if type(problem.atol) == "table" then
    local out = code.new()
    out:array("static const double atol_of_each[]", tablex.imap(entry.literal, problem.atol))
    out:line("options.atol_vector = atol_of_each;")
    defaults[#defaults + 1] = out:text()
  elseif problem.atol then
    defaults[#defaults + 1] = ("options.atol = %s;"):format(entry.literal(problem.atol))
  end
  defaults[#defaults + 1] = #problem.tables > 0 and "options.tables = LOOKUPS_OF_FILE;" or nil
  if #problem.stops > 0 then
    local out = code.new()
    out:array(
      "static const double stops[]",
      tablex.imap(function(stop)
        return entry.literal(stop + 0.0)
      end, problem.stops)
    )
    out:line("options.stops = stops;")
    out:line("options.stop_count = %d;", #problem.stops)
    defaults[#defaults + 1] = out:text()
  end
  for i = 1, job.unrolled and problem.dimension or 0 do
    components[i] = ("is_finite(u[%d])"):format(i - 1)
  end
  return {
    parameters = table.concat(members, "\n"),
    defaults = table.concat(defaults, "\n"),
    finite_parameters = "return " .. table.concat(checks, " &&\n       ") .. ";",
    finite = "return " .. table.concat(components, " &&\n       ") .. ";",
    dimension = ("#define %s_DIMENSION %s"):format(problem.name:upper(), problem.dimension),
    observables = ("enum { %s_OBSERVABLE_COUNT = %d };"):format(
      problem.name:upper(),
      #problem.observables
    ),
    other_dimension = problem.dimension
      and ("#elif %s_DIMENSION != %d"):format(problem.name:upper(), problem.dimension),
  }
end

---@param job Job
---@param settings Settings
---@return File[]
function integrator.write(job, settings)
  local problem = job.problem
  local unit = units.new(problem.scalar, flags.of(problem))
  unit.flags.WITH_THREADS = problem.threads
  unit.flags.WITH_PYTHON = problem.bindings.python
  unit.flags.WITH_UNROLLED = job.unrolled
  unit.flags.WITH_EMBEDDING = job.plan.embedded_order ~= nil
  unit.flags.WITH_FIXED_SUBSTEPS = problem.substeps ~= nil
  if problem.substeps then
    unit:constant("FIXED_SUBSTEPS", problem.substeps, "m")
  end

  unit:constant("FORCING_TERMS", job.route.terms, "the most coefficients in a forcing")
  local method = code.new()
  local initialiser = traits.declare(method, "", job.plan, job.route, problem)
  method:line("const method_traits method = %s;", initialiser)
  local parts = operators.declare(unit, problem.L)
  if problem.N and problem.N.at_points then
    fields.define_slow(unit, problem)
  elseif problem.N and problem.N.in_modes then
    fourier.define(unit, problem)
  else
    unit:include("slow/given.c")
  end
  local finish_family = families.of(job.plan).declare(unit, problem, parts)
  step.define(unit, job, job.kernel.declare(unit, job, parts))

  local before_model, beside_model, in_driver = model.declare(unit, problem)
  local sections = listings(job)
  sections.model = in_driver
  sections.method = method:text()
  sections.pulses = pulses.define(unit, problem)
  sections.batch = problem.batch and batch.define(unit, job) or nil
  sections.banner = banner.of_integrator(job)
  local family, beside_slow = finish_family()
  sections.family = family
  local own = { before_model .. slow.define(problem, settings.line_directives), beside_slow }
  own[#own + 1] = beside_model ~= "" and beside_model or nil
  sections.slow = table.concat(own, "\n\n")
  local files = integrator.assemble(unit, problem.name, problem.name, sections)
  if settings.line_directives and problem.N and problem.N.code then
    local before, after = files[2].text:match("^(.-\n)" .. slow.RESUME_MARK .. "(\n.*)$")
    local _, lines = before:gsub("\n", "")
    files[2].text = ('%s#line %d "%s"%s'):format(before, lines + 2, files[2].name, after)
  end
  return files
end

return integrator

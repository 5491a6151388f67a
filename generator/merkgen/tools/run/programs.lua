--- Builds the programs of templates/programs around a generated integrator, in a runner's folder.
--- They never see the problem's name, whose symbols might meet their own or a system header's.
local c_text = require("merkgen.emit.text")
local code = require("merkgen.emit.code")
local entry = require("merkgen.problem.entry")
local failure = require("merkgen.failure")
local flags = require("merkgen.emit.flags")
local header = require("merkgen.bindings.header")
local inner = require("merkgen.method.inner")
local lfs = require("lfs")
local formulas = require("merkgen.emit.formulas")
local merkgen = require("merkgen")
local path = require("pl.path")
local prelude = require("merkgen.c.prelude")
local sources = require("merkgen.tools.run.sources")
local tablex = require("pl.tablex")
local template = require("merkgen.emit.template")
local tree = require("merkgen.formula.tree")

local programs = {}

--- What the programs call a generated integrator. The generic one is "merk".
local PREFIX = "merkgen"

---@class Integrator compiled, and ready to link
---@field runner Runner
---@field problem Problem
---@field folder string its own, within the runner's
---@field prefix string of its symbols
---@field header string C that declares them
---@field objects string[] paths
---@field libraries string[] to link with
---@field flags table<string, boolean> for the templates
---@field kernel string?
---@field reason string? why that kernel
---@field kernels string[]? all that a run may use

--- Writes an integrator's header and source into a new folder, and compiles them.
---@param work Runner
---@param problem Problem
---@param files File[]
---@param options string[]? for the compiler
---@return Integrator
local function compile(work, problem, files, options)
  local number = 1
  while path.exists(work.folder:file(tostring(number))) do
    number = number + 1
  end
  local folder, source = tostring(number), nil
  lfs.mkdir(work.folder:file(folder))
  for _, file in ipairs(files) do
    local written = work.folder:write(path.join(folder, file.name), file.text)
    source = path.extension(file.name) == ".c" and written or source
  end
  local objects = { work.compiler:compile(problem, source, options) }
  return { runner = work, problem = problem, folder = folder, objects = objects }
end

--- Generates an integrator, and compiles it with its public functions renamed to start with PREFIX.
---@param work Runner
---@param problem Problem the runner's, or the same with another scheme or kernel
---@return Integrator
function programs.integrator(work, problem)
  local generated = sources.of(problem)
  local interface, renames = header.nameless(problem, PREFIX), {}
  for suffix in interface:gmatch(PREFIX .. "(_[%w_]+)%([^)]") do
    renames[#renames + 1] = ("-D%s%s=%s%s"):format(problem.name, suffix, PREFIX, suffix)
  end
  local integrator = compile(work, problem, generated.files, renames)
  integrator.prefix, integrator.header, integrator.flags = PREFIX, interface, flags.of(problem)
  integrator.kernel, integrator.reason = generated.kernel, generated.reason
  integrator.kernels, integrator.libraries = generated.kernels, generated.libraries
  return integrator
end

--- Compiles C beside an integrator. A runner compiles each text once, as a program is the same for
--- every scheme and kernel. No problem has a hyphen in its name, to clash with the file's.
---@param integrator Integrator
---@param name string
---@param text string
---@return string object its path
local function compile_once(integrator, name, text)
  local work = integrator.runner
  if not work.objects[text] then
    local source = work.folder:write(path.join(integrator.folder, "merk-" .. name .. ".c"), text)
    work.objects[text] = work.compiler:compile(integrator.problem, source)
  end
  return work.objects[text]
end

---@param integrator Integrator
---@param name string
---@param sections table<string, string>?
---@return string object its path
local function compile_template(integrator, name, sections)
  local timing = template.render("programs/timing.h", { prefix = integrator.prefix })
  local text = template.render("programs/" .. name .. ".c", {
    prefix = integrator.prefix,
    flags = integrator.flags,
    sections = tablex.update({ header = integrator.header, timing = timing }, sections or {}),
  })
  return compile_once(integrator, name, text)
end

--- Builds one of the programs.
---@param integrator Integrator
---@param name "print"|"sweep"|"measure"|"exact"|"single_rate"
---@param sections table<string, string>?
---@return string path
function programs.link(integrator, name, sections)
  local program = integrator.runner.folder:file(path.join(integrator.folder, name))
  local objects = { compile_template(integrator, name, sections), table.unpack(integrator.objects) }
  integrator.runner.compiler:link(integrator.problem, objects, integrator.libraries, program)
  return program
end

--- C that sets `out` to a formula for each state, at each point. It works in double.
---@param problem Problem
---@param list Formula[]
---@param parameters table<string, string> the C for each, by its name
---@param taken string[] the other variables of the function
---@return string
function programs.at_points(problem, list, parameters, taken)
  local out, values = code.new(), tablex.copy(parameters)
  problem = tablex.update(tablex.copy(problem), { scalar = "double" })
  local domain, stride = problem.domain or { axes = {}, points = 1 }, 1
  for _, axis in ipairs(domain.axes) do
    local first, step = entry.literal(axis.first), entry.literal(axis.step)
    values[axis.name] = ("%s + (double)(point / %d %% %d) * %s"):format(
      first,
      stride,
      axis.points,
      step
    )
    stride = stride * axis.points
  end
  out:open("for (size_t point = 0; point < %d; ++point)", domain.points)
  formulas.assign(out, problem, list, {
    taken = { "out", "point", table.unpack(taken) },
    target = function(i)
      return ("out[%d + point]"):format((i - 1) * domain.points)
    end,
    load = function(symbol)
      local is_noise = symbol.kind == "noise"
      return is_noise and ("noise_at(0x%XULL, point)"):format(symbol.index) or values[symbol.name]
    end,
  })
  out:close()
  return out:text()
end

--- C that sets `out` to the start for the parameters in `values`, as a million members would take
--- Lua a minute.
---@param problem Problem
---@return string? code unless the start is the same for all
function programs.initial_in_c(problem)
  local values, initial, varies, has_table = {}, {}, false, false
  for i, parameter in ipairs(problem.parameters) do
    values[parameter.name] = ("values[%d]"):format(i - 1)
  end
  for i, state in ipairs(problem.initial_for and problem.equations.states or {}) do
    initial[i] = state.initial
    varies = varies or tree.holds(state.initial, "parameter")
    has_table = has_table or tree.holds(state.initial, "lookup")
  end
  if varies and has_table then
    local message = "in a sweep or from Python, initial cannot use both tables and parameters"
    failure.raise(problem.at("initial"), message)
  end
  return varies and programs.at_points(problem, initial, values, { "values", "work" }) or nil
end

--- The function that gives the exact solution, from the problem file's formulas or its C.
---@param problem Problem
---@return string
local function exact_function(problem)
  local exact, values, constants = problem.exact, {}, {}
  for i, parameter in ipairs(problem.parameters) do
    local name = parameter.name
    values[name] = entry.literal(parameter.value)
    constants[i] = ("const double %s = %s;\n(void)%s;"):format(name, values[name], name)
  end
  local function define(parameters, body)
    local sections = { parameters = parameters, body = body }
    return template.render("programs/exact_body.c", { prefix = problem.name, sections = sections })
  end
  if exact.formulas then
    return define("", programs.at_points(problem, exact.formulas, values, { "n", "user" }))
  end
  local body = prelude.line_directive(exact) .. "\n" .. exact.code
  return prelude.around(problem, exact, define(table.concat(constants, "\n"), body), true)
end

--- Builds `exact`. The user's C may use the problem's own header, so it is compiled apart.
---@param integrator Integrator
---@return string path
function programs.exact(integrator)
  local problem = integrator.problem
  local include = "#include " .. c_text.string(problem.name .. ".h")
  local text = template.render("programs/exact_file.c", {
    prefix = problem.name,
    sections = { header = include, exact = exact_function(problem) },
  })
  -- It has the prelude too, so with the integrator a function there would be defined twice.
  local objects = { compile_once(integrator, "solution", text) }
  return programs.link(tablex.update(tablex.copy(integrator), { objects = objects }), "exact")
end

---@param values Rational[]
---@return string initializer
local function c_list(values)
  local literals = { "0" }
  for i, value in ipairs(values) do
    literals[i] = entry.literal(value:to_number())
  end
  return "{" .. table.concat(literals, ", ") .. "}"
end

--- Builds `single_rate`.
---@param integrator Integrator which gives it N and L
---@param tableau Tableau
---@return string path
function programs.single_rate(integrator, tableau)
  local rows = table.concat(tablex.imap(c_list, tableau.a), ", ")
  return programs.link(integrator, "single_rate", {
    tableau = table.concat({
      ("enum { STAGES = %d };"):format(#tableau.b),
      ("static const double a[STAGES][STAGES] = {%s};"):format(rows),
      ("static const double b[STAGES] = %s;"):format(c_list(tableau.b)),
      ("static const double c[STAGES] = %s;"):format(c_list(tableau.c)),
    }, "\n"),
  })
end

--- Builds `measure` for the generic integrator, with the scheme, N and L of a generated one. The
--- generic integrator has no exact fast solves, so it then takes the method's default tableaux.
---@param generated Integrator
---@return string path
function programs.generic(generated)
  local problem = generated.problem
  local pair = problem.inner.final and problem.inner or inner.choose(problem.method)
  -- Two files may declare the same name.
  local stages = tablex.update(tablex.copy(pair.stages), { name = "stages" })
  local final = tablex.update(tablex.copy(pair.final), { name = "final" })
  local files = merkgen.generic({
    scalar = problem.scalar,
    methods = { problem.method },
    tableaux = { stages, final },
  }).files
  local generic = compile(generated.runner, problem, files)
  generic.prefix, generic.header, generic.flags = "merk", files[1].text, flags.of(problem)
  generic.libraries = generated.libraries
  generic.flags.WITH_GENERIC, generic.flags.WITH_RUNTIME_DIMENSION = true, true
  tablex.insertvalues(
    generic.objects,
    { compile_template(generated, "halves"), generated.objects[1] }
  )
  return programs.link(generic, "measure", {
    scheme = table.concat({
      ("options.method = %s;"):format(c_text.string(problem.method.name)),
      'options.stage_inner = "stages";',
      'options.final_inner = "final";',
    }, "\n"),
  })
end

return programs

--- The first pass: from a problem file, and the files that it names, to a checked Problem.
local code = require("merkgen.problem.bodies")
local document = require("merkgen.input.document")
local forms = require("merkgen.problem.forms")
local limits = require("merkgen.limits")
local mass = require("merkgen.problem.mass")
local names = require("merkgen.problem.names")
local resolution = require("merkgen.problem.resolution")
local scenario = require("merkgen.problem.scenario")
local scheme = require("merkgen.problem.scheme")
local tablex = require("pl.tablex")
local text = require("merkgen.input.text")
local values = require("merkgen.problem.values")

local problem = {}

---@class Problem
---@field path string
---@field overrides Overrides
---@field name string
---@field dimension integer? nil if it is given at run time
---@field scalar Scalar
---@field linearisation Linearisation? for a MERB method
---@field kernel string its name, or "auto"
---@field unroll "auto"|"full"|"none"
---@field substeps integer?
---@field threads boolean
---@field batch boolean
---@field bindings { fortran: boolean, python: boolean, is_for_package: boolean? }
---@field parameters Parameter[] sorted by name
---@field L Form
---@field mass Matrix? M, in M u' = L u + N
---@field solve "klu"? the library that factors its implicit systems
---@field has_constraints boolean? whether some of its rows are zero
---@field is_open boolean whether the file and the caller leave the whole scheme to merkgen
---@field N Body|Formulas|nil nil for a callback
---@field equations System? what L and N were made from
---@field observables Part[]
---@field events Event[]
---@field tables Lookup[]
---@field domain Domain? of equations for fields
---@field prelude Body? C that goes before N and exact
---@field libraries string[] to link with, each as it follows -l
---@field max_step number? the longest adaptive step, by default
---@field stops number[] times at which a step must end, by default; rising
---@field rtol number? the defaults of these options
---@field atol number|number[]|nil one for all, or one for each state or field
---@field method Method
---@field inner Inner
---@field initial (number|number[])[]? a complex value may be { re, im }
---@field initial_for (fun(parameters: Parameter[]): (number|number[])[])? from formulas
---@field initial_file string? the file that holds it instead
---@field time number[]? the start and the end
---@field states string[]? any text
---@field exact Body|Formulas|nil writes the solution at t
---@field files string[] every file that was read
---@field warnings string[] ready to print
---@field at fun(key: string): Location where a top-level key is written

---@class Formulas what equations give in place of a Body
---@field formulas Formula[] one for each state
---@field location Location

---@class Overrides these replace the file's keys; their paths start at the working directory
---@field method string?
---@field inner string|{ stages: string, final: string }|nil
---@field kernel string?
---@field name string?
---@field unroll string?
---@field batch boolean?
---@field points integer[]? of the domain's axes
---@field text string? stands for all that the file holds
---@field time number[]?
---@field seed integer?
---@field substeps integer|false|nil false leaves m to run time

-- stylua: ignore
local KEYS = {
  "name", "dimension", "L", "N", "parameters", "method", "nodes", "inner", "kernel", "unroll",
  "substeps", "scalar", "threads", "bindings", "initial", "time", "states", "exact",
  "prelude", "libraries", "max_step", "stops", "batch", "rtol", "atol",
  "mass", "solve", "equations", "domain", "boundary", "space", "dealias",
  "observables", "events", "tables", "seed",
}
local WITH_EQUATIONS =
  { "domain", "boundary", "space", "dealias", "observables", "events", "tables", "seed" }
local EXAMPLES = {
  name = 'name = "my_problem"',
  dimension = "dimension = 3",
  L = "L = { diagonal = { -1, -10, -100 } }",
}
local OVERRIDABLE =
  { "method", "inner", "kernel", "name", "unroll", "substeps", "time", "batch", "seed" }
local SCALARS = { "double", "float", "complex" }
local UNROLLS = { "auto", "full", "none" }

---@param doc Document
---@return string
local function read_name(doc)
  local name = doc.value.name
  if type(name) ~= "string" then
    doc:expected({ "name" }, "a C identifier in quotes")
  end
  local objection = names.check_problem(name)
  if objection then
    doc:fail({ "name" }, "the name '%s' %s", text.excerpt(name), objection)
  end
  return name
end

---@param doc Document
---@return integer?
local function read_dimension(doc)
  if doc.value.dimension == "runtime" then
    return nil
  end
  local wanted = 'a whole number, 1 or more, or "runtime"'
  return values.count(doc, { "dimension" }, limits.dimension, wanted)
end

---@param doc Document
---@return { fortran: boolean, python: boolean }
local function read_bindings(doc)
  local bindings = { fortran = false, python = false }
  if doc.value.bindings ~= nil then
    for i in ipairs(doc:check_list({ "bindings" }, 'a list such as { "fortran", "python" }')) do
      bindings[values.choice(doc, { "bindings", i }, { "fortran", "python" })] = true
    end
  end
  return bindings
end

---@param doc Document
---@param key string
---@return boolean
local function read_switch(doc, key)
  if doc.value[key] ~= nil and type(doc.value[key]) ~= "boolean" then
    doc:expected({ key }, "true or false")
  end
  return doc.value[key] == true
end

--- The items of some lists, in order and each once.
---@param lists string[][]
---@return string[]
local function union(lists)
  local items = {}
  for _, list in ipairs(lists) do
    for _, item in ipairs(list) do
      items[tablex.find(items, item) or #items + 1] = item
    end
  end
  return items
end

--- A file gives either equations, or a dimension, L and N.
---@param doc Document
local function check_presence(doc)
  local given = doc.value
  local has_equations = given.equations ~= nil
  for _, key in ipairs(has_equations and { "dimension", "L", "N", "states" } or {}) do
    if given[key] ~= nil then
      doc:fail({ key }, "equations takes the place of '%s'; leave one of them out", key)
    end
  end
  for _, key in ipairs(has_equations and {} or WITH_EQUATIONS) do
    if given[key] ~= nil then
      doc:fail({ key }, "'%s' goes with the key 'equations', which is missing", key)
    end
  end
  for _, key in ipairs(has_equations and { "name" } or { "name", "dimension", "L" }) do
    if given[key] == nil then
      doc:fail({}, "the key '%s' is missing; add one such as %s", key, EXAMPLES[key])
    end
  end
end

---@param file string
---@param overrides Overrides
---@return Document
local function open(file, overrides)
  local doc = document.load(file, nil, overrides.text)
  doc:check_keys({}, KEYS)
  if overrides.points then
    resolution.override(doc, overrides.points)
  end
  if overrides.method and not scheme.names_method(doc, overrides.method) then
    doc:replace("nodes", nil)
  end
  for _, key in ipairs(OVERRIDABLE) do
    if overrides[key] ~= nil then
      doc:replace(key, overrides[key] or nil)
    end
  end
  check_presence(doc)
  return doc
end

--- Reads the keys that `equations` takes the place of.
---@param doc Document
---@param result Problem
---@return string[] files the matrix files that it read
local function read_L_and_N(doc, result)
  result.dimension = read_dimension(doc)
  result.N = code.body(doc, "N", result.parameters)
  result.exact = code.body(doc, "exact", result.parameters)
  local matrix_files
  result.L, matrix_files = forms.read(doc, result.dimension, result.scalar)
  result.initial = scenario.initial(doc, result.dimension, result.scalar)
  result.states = scenario.states(doc, result.dimension or result.initial and #result.initial)
  result.atol = scenario.atol(doc, result.states or {}, result.dimension)
  return matrix_files
end

--- What later passes lend to this one.
---@class Lent
---@field kernels string[]? the names that `kernel` may have besides "auto"
---@field read_equations fun(doc: Document, result: Problem)? sets the dimension, L and N from them

---@param file string
---@param overrides Overrides?
---@param lent Lent?
---@return Problem
function problem.load(file, overrides, lent)
  local doc, read_equations = open(file, overrides or {}), lent and lent.read_equations
  local kernels = { "auto", table.unpack(lent and lent.kernels or {}) }
  local result = {
    path = file,
    overrides = overrides or {},
    name = read_name(doc),
    scalar = values.choice(doc, { "scalar" }, SCALARS, "double"),
    kernel = values.choice(doc, { "kernel" }, kernels, "auto"),
    unroll = values.choice(doc, { "unroll" }, UNROLLS, "auto"),
    solve = doc.value.solve ~= nil and values.choice(doc, { "solve" }, { "klu" }) or nil,
    threads = read_switch(doc, "threads"),
    batch = read_switch(doc, "batch"),
    bindings = read_bindings(doc),
    initial_file = scenario.take_initial_file(doc),
    time = scenario.time(doc),
    max_step = scenario.max_step(doc),
    stops = scenario.stops(doc),
    rtol = scenario.tolerance(doc, { "rtol" }),
    observables = {},
    events = {},
    tables = {},
    prelude = code.prelude(doc),
    libraries = code.libraries(doc),
    at = function(key)
      return doc.replaced[key] and { file = file } or doc:at({ key })
    end,
  }
  if doc.value.substeps ~= nil then
    result.substeps = values.count(doc, { "substeps" }, limits.substeps)
  end
  result.parameters = code.parameters(doc, result.name, result.scalar)
  local matrix_files = {}
  if doc.value.equations == nil then
    matrix_files = read_L_and_N(doc, result)
  else
    read_equations(doc, result)
  end
  tablex.insertvalues(matrix_files, mass.read(doc, result))
  result.method, result.inner, result.warnings = scheme.read(doc, result)
  result.files = union({ { file }, scheme.files(result.method, result.inner), matrix_files })
  return result
end

return problem

--- NAME.f90: a Fortran 2008 module over the C interface, with the same names.
local failure = require("merkgen.failure")
local tablex = require("pl.tablex")
local template = require("merkgen.emit.template")

local fortran = {}

local LONGEST_NAME, LONGEST_LINE = 63, 132

local TYPES = {
  double = "real(c_double)",
  int = "integer(c_int)",
  ["long long"] = "integer(c_long_long)",
  size_t = "integer(c_size_t)",
  pointer = "type(c_ptr)",
  callback = "type(c_funptr)",
  parameters = "type(merk_parameters)",
}

local SCALARS = {
  double = "real(c_double)",
  float = "real(c_float)",
  complex = "complex(c_double_complex)",
}

---@param fields HeaderField[]
---@param prefix string
---@return string
local function declare(fields, prefix)
  local lines = {}
  for i, field in ipairs(fields) do
    local kind = assert(TYPES[field.type]):gsub("merk", prefix)
    lines[i] = ("%s :: %s%s"):format(
      kind,
      field.name,
      field.comment and " ! " .. field.comment or ""
    )
  end
  return table.concat(lines, "\n")
end

---@param problem Problem
---@return HeaderField[]
local function parameter_fields(problem)
  local fields, seen = {}, {}
  for i, parameter in ipairs(problem.parameters) do
    local name = parameter.name
    if seen[name:lower()] then
      local message = "the parameters '%s' and '%s' are one name in Fortran; rename one of them"
      failure.raise(problem.at("parameters"), message, seen[name:lower()], name)
    end
    seen[name:lower()], fields[i] = name, { name = name, type = "double" }
  end
  return fields
end

---@param problem Problem
---@param header Header
---@return string
local function constants(problem, header)
  local prefix = problem.name:upper()
  local lines = tablex.imap(function(status)
    return ("integer(c_int), parameter, public :: %s_%s = %d"):format(
      prefix,
      status.name,
      status.value
    )
  end, header.statuses)
  if #problem.observables > 0 then
    local line = "integer, parameter, public :: %s_OBSERVABLE_COUNT = %d"
    table.insert(lines, 1, line:format(prefix, #problem.observables))
  end
  if problem.dimension then
    local line = "integer, parameter, public :: %s_DIMENSION = %d\n"
    table.insert(lines, 1, line:format(prefix, problem.dimension))
  end
  return table.concat(lines, "\n")
end

--- Refuses a name that the module's own code uses, or that makes one of its names too long.
---@param problem Problem
---@param body string
local function check_name(problem, body)
  local name, longest = problem.name, 0
  for word in body:gsub("![^\n]*", ""):gsub('"[^"\n]*"', ""):gmatch("[%w_]+") do
    if word:lower() == name:lower() then
      local message = "the name '%s' has another meaning inside the Fortran module; choose another"
      failure.raise(problem.at("name"), message, name)
    end
    longest = math.max(longest, #word)
  end
  if longest > LONGEST_NAME then
    local message = "the name '%s' is too long for Fortran; use at most %d characters"
    failure.raise(problem.at("name"), message, name, #name - (longest - LONGEST_NAME))
  end
end

--- Continues a line of code that is too long. With an & on both sides, any place will do.
---@param line string
---@return string
local function fold(line)
  if #line:match("^[^!]*") <= LONGEST_LINE then
    return line
  end
  local cut = math.min(LONGEST_LINE - 1, #line:match("^(.-)%s*$") // 2)
  return line:sub(1, cut) .. "&\n    &" .. fold(line:sub(cut + 1))
end

---@param problem Problem
---@param header Header
---@return { name: string, text: string }
function fortran.file(problem, header)
  local name = problem.name
  local text = template.render("bindings/module.f90.in", {
    prefix = name,
    flags = header.flags,
    sections = {
      module = "module " .. name,
      constants = constants(problem, header),
      parameters = declare(parameter_fields(problem), name),
      options = declare(header.options, name),
      stats = declare(header.stats, name),
    },
  })
  text = text:gsub("type%(scalar%)", SCALARS[problem.scalar])
  -- The components of a type have a scope of their own.
  check_name(problem, (text:match("implicit none(.*)"):gsub("type, bind.-end type", "")))
  return { name = name .. ".f90", text = (text:gsub("[^\n]+", fold)) }
end

return fortran

--- NAME.py: a ctypes wrapper that takes NumPy arrays. Parameters are named by strings there, so
--- any name serves.
local Set = require("pl.Set")
local digest = require("merkgen.digest")
local failure = require("merkgen.failure")
local stringx = require("pl.stringx")
local tablex = require("pl.tablex")
local template = require("merkgen.emit.template")

local python = {}

local CTYPES = {
  double = "ctypes.c_double",
  int = "ctypes.c_int",
  ["long long"] = "ctypes.c_longlong",
  size_t = "ctypes.c_size_t",
  pointer = "ctypes.c_void_p",
  callback = "ctypes.c_void_p",
  parameters = "_Parameters",
}

local DTYPES = { double = "float64", float = "float32", complex = "complex128" }

local KEYWORDS = Set(stringx.split([[False None True as async await def del elif except finally
  from global import in is lambda nonlocal pass raise with yield]]))

--- What Python has loaded by the time NumPy is, and so what NAME.py would hide or be hidden by.
local MODULES = Set(stringx.split([[abc array ast atexit base64 binascii bisect builtins cmath
  codecs collections contextlib contextvars copy copyreg ctypes datetime difflib dis encodings
  faulthandler fnmatch functools gc glob grp hashlib hmac importlib inspect io ipaddress itertools
  json keyword linecache marshal numbers numpy opcode os pathlib pickle platform posix pwd random
  re reprlib secrets select signal site stat sys syslog textwrap threading token tokenize types
  typing unicodedata urllib warnings weakref zlib]]))

---@param problem Problem
local function check_name(problem)
  local name = problem.name
  local taken = KEYWORDS[name] and "a keyword" or MODULES[name] and "a module"
  if taken then
    local message = "the name '%s' is %s of Python, so %s.py could not be imported; choose another"
    failure.raise(problem.at("name"), message, name, taken, name)
  end
end

---@param fields HeaderField[]
---@return string
local function declare(fields)
  local lines = {}
  for i, field in ipairs(fields) do
    local comment = field.comment and "  # " .. field.comment or ""
    lines[i] = ('("%s", %s),%s'):format(field.name, assert(CTYPES[field.type]), comment)
  end
  return table.concat(lines, "\n")
end

---@param list { name: string }[]
---@return string tuple
local function names_of(list)
  local names = tablex.imap(function(item)
    return ('"%s"'):format(item.name)
  end, list)
  return ("(%s%s)"):format(table.concat(names, ", "), #names == 1 and "," or "")
end

---@param problem Problem
---@param libraries string[]
---@param fingerprint string
---@return string
local function constants(problem, libraries, fingerprint)
  return table.concat({
    ('NAME = "%s"'):format(problem.name),
    "DIMENSION = " .. (problem.dimension or "None  # each Solver is given its own"),
    ("DTYPE = numpy.dtype(numpy.%s)"):format(DTYPES[problem.scalar]),
    "PARAMETERS = " .. names_of(problem.parameters),
    "OBSERVABLES = " .. names_of(problem.observables),
    "TABLES = " .. names_of(problem.tables),
    ('BUILD = f"cc -O3 -shared -fPIC%s {NAME}.c -o lib{NAME}.so -l%s"'):format(
      problem.threads and " -fopenmp" or "",
      table.concat(libraries, " -l")
    ),
    ('_FINGERPRINT = b"%s"'):format(fingerprint),
  }, "\n")
end

--- Also adds to the C source what the wrapper needs of it.
---@param problem Problem
---@param header Header
---@param compiled Compiled
---@return File
function python.file(problem, header, compiled)
  if not problem.bindings.is_for_package then -- which imports it under another name
    check_name(problem)
  end
  -- The header's comments name the method and the kernel, which the interface does not depend on.
  local interface, source = compiled.files[1].text:gsub("/%*.-%*/", ""), compiled.files[2]
  local fingerprint = digest.of(interface) .. " " .. digest.of(source.text)
  source.text = source.text
    .. template.render("bindings/python.c", {
      prefix = problem.name,
      flags = header.flags,
      sections = { fingerprint = ('return "%s";'):format(fingerprint) },
    })
  local statuses = tablex.imap(function(status)
    return ("%s = %d"):format(status.name, status.value)
  end, header.statuses)
  local text = template.render("bindings/wrapper.py.in", {
    prefix = problem.name,
    flags = header.flags,
    sections = {
      constants = constants(problem, compiled.libraries, fingerprint),
      statuses = table.concat(statuses, "\n"),
      options = declare(header.options),
      stats = declare(header.stats),
    },
  })
  return { name = problem.name .. ".py", text = text }
end

return python

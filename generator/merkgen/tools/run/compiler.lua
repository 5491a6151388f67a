--- The user's C compiler. $CC, $CFLAGS, $CPPFLAGS and $LDFLAGS are shell words, as to make.
local failure = require("merkgen.failure")
local path = require("pl.path")
local shell = require("merkgen.tools.shell")

local compiler = {}

---@class Compiler
---@field command string
---@field flags string
---@field private openmp string? its flag for threads, once that is known
local Compiler = {}
Compiler.__index = Compiler

local NATIVE = "-march=native"

--- Without it a misspelt function is found only by the linker, which knows no lines.
local DIAGNOSTICS = "-Werror=implicit-function-declaration"

local NO_OPENMP = [[
warning: the C compiler '%s' does not take -fopenmp, so this runs on one thread. Name another in CC;
with Apple's, install libomp and set CPPFLAGS="-Xpreprocessor -fopenmp" LDFLAGS=-lomp.
]]

---@param name string
---@return string? value unless it is blank
local function variable(name)
  return (os.getenv(name) or ""):match("%S.*")
end

---@param optimisation string the flag to use, for this processor, if $CFLAGS is not set
---@return Compiler
function compiler.find(optimisation)
  local command = variable("CC") or "cc"
  local probe = shell.capture(("%s %s -E - >/dev/null"):format(command, NATIVE))
  if probe.missing then
    local template = "cannot find the C compiler '%s'; install one (on Debian: apt install gcc), "
      .. "or name yours in CC"
    failure.raise(nil, template, command)
  end
  local flags = variable("CFLAGS") or probe.ok and optimisation .. " " .. NATIVE or optimisation
  return setmetatable({ command = command, flags = flags }, Compiler)
end

--- The first error that a compiler puts in a file.
---@param messages string
---@param file string
---@return Location?
---@return string? message
local function first_error(messages, file)
  for line in messages:gmatch("[^\n]+") do
    local number, message = line:match("^:(%d+):[%d:]* [%a ]*error: (.*)", #file + 1)
    if number and line:sub(1, #file) == file then
      return { file = file, line = tonumber(number) }, message
    end
  end
  return nil
end

--- What to do about a missing header, library or function, in the words of gcc, clang or a linker.
---@param messages string
---@return string
local function advice_on(messages)
  if messages:find("omp%.h") or messages:find("%-lg?omp") or messages:find("libgomp%.spec") then
    return "\nInstall the compiler's OpenMP library, such as libomp, or set threads = false."
  elseif messages:find("%.h: No such file") or messages:find("%.h' file not found") then
    return "\nInstall the library's headers (FFTW's on Debian: apt install libfftw3-dev), "
      .. "or name their folder in CPPFLAGS=-IDIR."
  elseif messages:find("cannot find %-l") or messages:find("library not found") then
    return "\nInstall that library, or name its folder in LDFLAGS=-LDIR."
  elseif messages:find("[Uu]ndefined reference") or messages:find("[Uu]ndefined symbol") then
    return '\nName the library that holds it in the problem file, as in libraries = { "fftw3" }.'
  end
  return ""
end

--- Without OpenMP the code is right all the same, on one thread.
---@private
---@return string flag
function Compiler:flag_for_threads()
  if not self.openmp then
    local with_flags = ("%s %s %s"):format(self.command, self.flags, variable("CPPFLAGS") or "")
    local function has_openmp(flag)
      local macros = shell.capture(("%s %s -dM -E -"):format(with_flags, flag))
      return macros.ok and macros.output:find("_OPENMP", 1, true)
    end
    self.openmp = has_openmp("-fopenmp") and "-fopenmp" or ""
    if self.openmp == "" and not has_openmp("") then
      io.stderr:write(NO_OPENMP:format(self.command))
    end
  end
  return self.openmp
end

--- Runs the compiler from the user's folder, where the paths in its flags start. Warnings pass.
---@private
---@param problem Problem whose code is being compiled
---@param more_flags string? shell words
---@param words string[]
function Compiler:run(problem, more_flags, words)
  local openmp = problem.threads and self:flag_for_threads() or ""
  local exit = shell.capture(
    table.concat(
      { self.command, DIAGNOSTICS, self.flags, more_flags or "", openmp, shell.quote(words) },
      " "
    )
  )
  if not exit.ok then
    local location, message = first_error(exit.output, problem.path)
    local heading = location and "this C does not compile: " .. message
      or ("the C compiler '%s' failed, with the flags %s"):format(self.command, self.flags)
    local report = (heading .. "\n" .. exit.output):match("^(.-)\n?$")
    failure.raise(location, "%s%s", report, advice_on(exit.output))
  elseif exit.output ~= "" then
    io.stderr:write(exit.output, "\n")
  end
end

---@param problem Problem
---@param source string the path of a .c file
---@param options string[]? more words for the compiler
---@return string object its path
function Compiler:compile(problem, source, options)
  local object = source:gsub("c$", "o")
  local words = { "-c", source, "-o", object, table.unpack(options or {}) }
  if problem.prelude then -- it may include a file that lies beside the problem's
    words[#words + 1] = "-I" .. path.dirname(path.abspath(problem.path))
  end
  self:run(problem, variable("CPPFLAGS"), words)
  return object
end

---@param problem Problem
---@param objects string[]
---@param libraries string[]
---@param program string
function Compiler:link(problem, objects, libraries, program)
  local words = { "-o", program, table.unpack(objects) }
  for _, library in ipairs(libraries) do
    words[#words + 1] = "-l" .. library
  end
  self:run(problem, variable("LDFLAGS"), words)
end

return compiler

--- The user's C compiler. $CC, $CFLAGS, $CPPFLAGS and $LDFLAGS are shell words, as to make.
--- Objects and programs come from the cache if it has them.
local cache = require("merkgen.tools.cache")
local digest = require("merkgen.digest")
local dir = require("pl.dir")
local failure = require("merkgen.failure")
local lfs = require("lfs")
local output = require("merkgen.output")
local path = require("pl.path")
local shell = require("merkgen.tools.shell")
local utils = require("pl.utils")

local compiler = {}

--- It compiles in a quarter of the time of -O2.
compiler.QUICK = "-O0 -pipe"

---@class Compiler
---@field command string
---@field flags string
---@field private identity string a digest of its version, and of the processor that it builds for
---@field private keys table<string, string> that of each object in the cache, by its path
---@field private running fun()[] each waits for an object that is being compiled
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

--- Whether $CFLAGS decides how far to optimise.
---@return boolean
function compiler.has_own_flags()
  return variable("CFLAGS") ~= nil
end

--- Has a compiler print where it is, its version, its folders and its macros.
---@param command string
---@param flags string
---@return Exit
local function describe(command, flags)
  local program = command:match("^[%w_./+-]*")
  return shell.capture(("command -v %s; %s %s -v -dM -E -"):format(program, command, flags))
end

---@param description string
---@return string
local function identity_of(description)
  local program = lfs.attributes(description:match("[^\n]*")) or {}
  local anywhere = description:gsub("%-compilation%-dir[= ].- %-", "") -- clang names the folder
  return digest.of_data({ anywhere, program.size or 0, program.modification or 0 })
end

---@param optimisation string the flag to use, for this processor, if $CFLAGS is not set
---@return Compiler
function compiler.find(optimisation)
  local command = variable("CC") or "cc"
  local flags = variable("CFLAGS") or optimisation .. " " .. NATIVE
  local probe = describe(command, flags)
  if probe.missing then
    local template = "cannot find the C compiler '%s'; install one (on Debian: apt install gcc), "
      .. "or name yours in CC"
    failure.raise(nil, template, command)
  elseif not probe.ok and not compiler.has_own_flags() then
    flags = optimisation
    probe = describe(command, flags)
  end
  local self = { command = command, flags = flags, keys = {}, running = {} }
  self.identity = identity_of(probe.output)
  return setmetatable(self, Compiler)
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
    return "\nInstall the library's headers (on Debian, its package that ends in -dev), "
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

--- The shell command that runs the compiler from the user's folder, where the paths in its flags
--- start.
---@private
---@param problem Problem
---@param more_flags string? shell words
---@param words string[]
---@return string
function Compiler:line(problem, more_flags, words)
  local openmp = problem.threads and self:flag_for_threads() or ""
  local parts = { self.command, DIAGNOSTICS, self.flags, more_flags or "", openmp }
  return table.concat(parts, " ") .. " " .. shell.quote(words)
end

---@private
---@param problem Problem whose code was compiled
---@param messages string
function Compiler:fail(problem, messages)
  local location, message = first_error(messages, problem.path)
  local heading = location and "this C does not compile: " .. message
    or ("the C compiler '%s' failed, with the flags %s"):format(self.command, self.flags)
  local report = (heading .. "\n" .. messages):match("^(.-)\n?$")
  failure.raise(location, "%s%s", report, advice_on(messages))
end

--- Takes a file from the cache, or else starts the command that makes it. Warnings pass either way.
---@private
---@param problem Problem
---@param target string
---@param key string?
---@param line string
---@return fun() wait
---@return boolean was_kept
function Compiler:make(problem, target, key, line)
  local kept = key and cache.get(key)
  local wait = not kept and shell.start(line)
  return function()
    local exit = wait and wait() or { ok = true, output = kept[2] }
    if not exit.ok then
      self:fail(problem, exit.output)
    elseif kept then
      output.write({ { name = path.basename(target), text = kept[1] } }, path.dirname(target))
    elseif key and path.isfile(target) then
      cache.put(key, { utils.readfile(target, true), exit.output })
    end
    io.stderr:write(exit.output, exit.output ~= "" and "\n" or "")
  end,
    kept ~= nil
end

--- Whether the compiler may read other headers than merkgen's and the system's.
---@private
---@param problem Problem
---@return boolean
function Compiler:may_include(problem)
  local code = (problem.N and problem.N.code or "") .. (problem.exact and problem.exact.code or "")
  for _, name in ipairs({ "CC", "CPPFLAGS", "CPATH", "C_INCLUDE_PATH" }) do
    if variable(name) then
      return true
    end
  end
  local are_plain = (" " .. self.flags):gsub(" +%-[Ogmfp][%w=_.+-]*", ""):find("^%s*$")
  return problem.prelude ~= nil or code:find("#") ~= nil or not are_plain
end

---@private
---@param problem Problem
---@param source string
---@param options string[]
---@return string? key
function Compiler:key_of_object(problem, source, options)
  local flags = variable("CPPFLAGS")
  local parts = { self.identity, self:line(problem, flags, options), utils.readfile(source) }
  for _, header in ipairs(dir.getfiles(path.dirname(source), "*.h")) do
    parts[path.basename(header)] = utils.readfile(header)
  end
  if self:may_include(problem) then
    local whole =
      shell.capture(self:line(problem, flags, { "-E", "-P", source, table.unpack(options) }))
    if not whole.ok then
      return nil
    end
    parts[#parts + 1] = whole.output
  end
  return digest.of_data(parts)
end

--- Starts to compile. Compiler:link waits for the end, so files are compiled side by side.
---@param problem Problem
---@param source string the path of a .c file
---@param options string[]? more words for the compiler
---@return string object its path
function Compiler:compile(problem, source, options)
  local object = source:gsub("c$", "o")
  options = { table.unpack(options or {}) }
  if problem.prelude then -- it may include a file that lies beside the problem's
    options[#options + 1] = "-I" .. path.dirname(path.abspath(problem.path))
  end
  local words = { "-c", source, "-o", object, table.unpack(options) }
  local line = self:line(problem, variable("CPPFLAGS"), words)
  self.keys[object] = cache.is_open() and self:key_of_object(problem, source, options) or nil
  self.running[#self.running + 1] = self:make(problem, object, self.keys[object], line)
  return object
end

--- Waits for every object, and then reports the first failure.
function Compiler:finish()
  local first
  while self.running[1] do
    local _, mistake = failure.catch(table.remove(self.running, 1))
    first = first or mistake
  end
  if first then
    error(first)
  end
end

--- A library of the user's may have changed, so what is linked with one is never kept.
---@param problem Problem
---@param objects string[]
---@param libraries string[]
---@param program string
---@param options string[]? more words for the compiler
function Compiler:link(problem, objects, libraries, program, options)
  self:finish()
  local words, parts = { table.unpack(options or {}) }, { self.identity }
  local can_keep = not (variable("LDFLAGS") or variable("CC") or self.flags:find("%-[lLW]"))
  for _, object in ipairs(objects) do
    can_keep = can_keep and self.keys[object] ~= nil
    parts[#parts + 1] = self.keys[object]
  end
  for _, library in ipairs(libraries) do
    can_keep = can_keep and library == "m"
    words[#words + 1] = "-l" .. library
  end
  parts[#parts + 1] = self:line(problem, nil, words)
  local line = self:line(problem, variable("LDFLAGS"), { "-o", program, table.unpack(objects) })
  local key = can_keep and digest.of_data(parts) or nil
  local wait, was_kept = self:make(problem, program, key, line .. " " .. shell.quote(words))
  wait()
  if was_kept then
    shell.capture('PATH="$PATH:/usr/bin:/bin"; chmod u+x ' .. shell.quote(program))
  end
end

return compiler

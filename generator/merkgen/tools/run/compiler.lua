--- The user's C compiler. $CC and $CFLAGS are shell words, as they are to make.
local failure = require("merkgen.failure")
local shell = require("merkgen.tools.shell")

local compiler = {}

---@class Compiler
---@field command string
---@field flags string
local Compiler = {}
Compiler.__index = Compiler

local NATIVE = "-march=native"

--- Without it a misspelt function is found only by the linker, which knows no lines.
local DIAGNOSTICS = "-Werror=implicit-function-declaration"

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

--- Runs the compiler from the user's folder, where the paths in its flags start. Warnings pass.
---@private
---@param problem Problem whose code is being compiled
---@param words string[]
function Compiler:run(problem, words)
  local openmp = problem.threads and "-fopenmp" or ""
  local exit = shell.capture(
    table.concat({ self.command, DIAGNOSTICS, self.flags, openmp, shell.quote(words) }, " ")
  )
  if not exit.ok then
    local location, message = first_error(exit.output, problem.path)
    local heading = location and "this C does not compile: " .. message
      or ("the C compiler '%s' failed, with the flags %s"):format(self.command, self.flags)
    failure.raise(location, "%s", (heading .. "\n" .. exit.output):match("^(.-)\n?$"))
  elseif exit.output ~= "" then
    io.stderr:write(exit.output, "\n")
  end
end

---@param problem Problem
---@param source string the path of a .c file
---@return string object its path
function Compiler:compile(problem, source)
  local object = source:gsub("c$", "o")
  self:run(problem, { "-c", source, "-o", object })
  return object
end

---@param problem Problem
---@param objects string[]
---@param program string
function Compiler:link(problem, objects, program)
  local words = { "-o", program, table.unpack(objects) }
  words[#words + 1] = "-lm"
  self:run(problem, words)
end

return compiler

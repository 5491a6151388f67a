--- A temporary folder that is removed however merkgen ends. A shell waits on a pipe from this
--- process and removes the folder when the pipe closes, which it does even after a fatal signal.
local failure = require("merkgen.failure")
local path = require("pl.path")
local shell = require("merkgen.tools.shell")

local workspace = {}

---@class Workspace
---@field path string absolute
---@field private sweeper file*
local Workspace = {}
Workspace.__index = Workspace

local WITH_SYSTEM_TOOLS = 'PATH="$PATH:/usr/bin:/bin"; '

--- Declare it `<close>`.
---@return Workspace
function workspace.new()
  local parent = (os.getenv("TMPDIR") or ""):match(".+") or "/tmp"
  local pattern = path.join(path.abspath(parent), "merkgen-XXXXXX")
  local made = shell.capture(WITH_SYSTEM_TOOLS .. "mktemp -d " .. shell.quote(pattern))
  if not made.ok then
    failure.raise(
      nil,
      "cannot make a folder in '%s'; set TMPDIR to one that can be written",
      parent
    )
  end
  local refinement = "trap '' HUP INT QUIT TERM; read -r line; rm -rf " .. shell.quote(made.output)
  local sweeper = assert(io.popen(WITH_SYSTEM_TOOLS .. refinement, "w"))
  return setmetatable({ path = made.output, sweeper = sweeper }, Workspace)
end

function Workspace:__close()
  self.sweeper:close()
end

---@param name string
---@return string path
function Workspace:file(name)
  return path.join(self.path, name)
end

---@param name string
---@param content string
---@return string path
function Workspace:write(name, content)
  local file, reason = io.open(self:file(name), "wb")
  local written = file ~= nil
  if file then
    written, reason = file:write(content)
    local closed, late_reason = file:close()
    written, reason = written and closed, reason or late_reason
  end
  if not written then
    failure.raise(nil, "cannot write in '%s': %s", self.path, reason)
  end
  return self:file(name)
end

---@param name string
---@return string? content nothing if there is no such file, which is gone afterwards
function Workspace:take(name)
  local file <close> = io.open(self:file(name), "rb")
  os.remove(self:file(name))
  return file and file:read("a")
end

--- The shell command that runs a program in this folder.
---@param words string[]
---@return string
function Workspace:command(words)
  return ("cd %s && exec %s"):format(shell.quote(self.path), shell.quote(words))
end

return workspace

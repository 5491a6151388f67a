--- One line on standard error that says what long work is doing, if that is a terminal.
local shell = require("merkgen.tools.shell")

local progress = {}

---@class Progress
---@field private is_shown boolean
local Progress = {}
Progress.__index = Progress

local CLEAR_LINE, WIDTH = "\r\27[K", 78

--- Whether standard error is a terminal that can rewrite a line.
---@return boolean
function progress.can_show()
  return os.getenv("TERM") ~= "dumb" and shell.execute("test -t 2").ok
end

--- Declare it `<close>`, so that no later message lands on its line.
---@return Progress
function progress.new()
  return setmetatable({ is_shown = progress.can_show() }, Progress)
end

---@param template string for string.format
---@param ... any
function Progress:show(template, ...)
  if self.is_shown then
    io.stderr:write(CLEAR_LINE, template:format(...):sub(1, WIDTH), "\r")
  end
end

function Progress:__close()
  self:show("")
end

return progress

--- One line on standard error that says what long work is doing, if that is a terminal.
local shell = require("merkgen.tools.shell")

local progress = {}

---@class Progress
---@field private is_shown boolean
local Progress = {}
Progress.__index = Progress

local CLEAR_LINE, WIDTH = "\r\27[K", 78

--- Declare it `<close>`, so that no later message lands on its line.
---@return Progress
function progress.new()
  local is_shown = os.getenv("TERM") ~= "dumb" and shell.execute("test -t 2").ok
  return setmetatable({ is_shown = is_shown }, Progress)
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

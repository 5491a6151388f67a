--- Fills the files in templates/, which read as C:
---   `#if`, `#elif`, `#else` and `#endif` on WITH_ flags are resolved; other conditions stay;
---   `#include "x.c"` brings in that template;
---   `merk_` and `MERK_` become the prefix;
---   a line `/* @name */` becomes that section, which is not touched in any of these ways.
local dir = require("pl.dir")
local declared = require("merkgen.emit.flags")
local resources = require("merkgen.resources")
local stringx = require("pl.stringx")
local utils = require("pl.utils")

local template = {}

---@class Filling
---@field prefix string
---@field flags table<string, boolean>?
---@field sections table<string, string>?
---@field renames table<string, string>? words to replace

--- Conditions are flags joined by !, && and ||, with no parentheses.
---@param condition string
---@param flags table<string, boolean>
---@return boolean
local function holds(condition, flags)
  condition:gsub("[%w_]+", declared.check)
  for alternative in condition:gmatch("[^|]+") do
    local all = true
    for negation, flag in alternative:gmatch("(!?)(WITH_[%w_]+)") do
      all = all and not flags[flag] == (negation == "!")
    end
    if all then
      return true
    end
  end
  return false
end

---@param name string
---@param flags table<string, boolean>
---@return string[] lines those that the flags keep
local function resolve(name, flags)
  local source = assert(utils.readfile(resources.path("templates", name), true))
  local lines, branch = {}, { live = true }
  for _, line in ipairs(stringx.splitlines(source)) do
    local directive, condition = line:match("^#(%a+)%s*(.*)")
    local ours = false
    if directive and directive:find("^if") then
      ours = condition:find("^!?WITH_") ~= nil
      branch = { outer = branch, ours = ours, live = branch.live }
    elseif directive == "elif" or directive == "else" or directive == "endif" then
      ours = branch.ours
    end
    if ours and directive ~= "endif" then
      local chosen = (directive == "else" or holds(condition, flags)) and not branch.done
      branch.live, branch.done = chosen and branch.outer.live, branch.done or chosen
    elseif branch.live and not ours then
      local included = directive == "include" and condition:match('^"(.*%.c)"$')
      local added = included and resolve(included, flags) or { line }
      table.move(added, 1, #added, #lines + 1, lines)
    end
    if directive == "endif" then
      branch = branch.outer
    end
  end
  return lines
end

---@param name string a path inside templates/
---@param filling Filling
---@return string
function template.render(name, filling)
  local prefixes = { merk_ = filling.prefix .. "_", MERK_ = filling.prefix:upper() .. "_" }
  local result = {}
  for _, line in ipairs(resolve(name, filling.flags or {})) do
    local indent, key = line:match("^(%s*)/%* @([%w_]+) %*/$")
    local section = key and assert(filling.sections[key], key)
    if not key then
      if line ~= "" or result[#result] ~= "" then
        result[#result + 1] =
          line:gsub("%f[%w_]%a+_", prefixes):gsub("[%w_]+", filling.renames or {})
      end
    elseif section ~= "" then
      local body = section:gsub("\n$", "")
      result[#result + 1] = indent == "" and body or body:gsub("[^\n]+", indent .. "%0")
    end
  end
  return table.concat(result, "\n") .. "\n"
end

--- The functions and constants that the integrator's templates keep to themselves.
---@return table<string, true>
function template.own_names()
  local names = {}
  for _, folder in ipairs({ "driver", "operators", "fast" }) do
    for _, file in ipairs(dir.getallfiles(resources.path("templates", folder), "*.c")) do
      local source = assert(utils.readfile(file)):gsub("/%*.-%*/", "")
      for word, after in source:gmatch("%f[%w_]([%a_][%w_]*)(%(?)") do
        names[word] = (after == "(" or word == word:upper()) or names[word]
      end
    end
  end
  return names
end

return template

--- Fills the files in templates/, which read as C:
---   `#if`, `#elif`, `#else` and `#endif` on WITH_ flags are resolved; other conditions stay;
---   `#include "x.c"` brings in that template;
---   `merk_` and `MERK_` become the prefix;
---   a line `/* @name */` becomes that section, which is not touched in any of these ways;
---   a line `/* @scratch owner: a b */` asks for the vectors solver->owner.a and solver->owner.b;
---   a line `/* @tuned name */` becomes the constant NAME, from merkgen.tuning;
---   lines with `@needs`, `@expects` and `@gives` are for the reader, and for a spec to check.
local declared = require("merkgen.emit.flags")
local hygiene = require("merkgen.emit.hygiene")
local resources = require("merkgen.resources")
local stringx = require("pl.stringx")
local tuning = require("merkgen.tuning")
local utils = require("pl.utils")

local template = {}

local IS_DECLARATION = { needs = true, expects = true, gives = true }

---@class Filling
---@field prefix string?
---@field scratch table<string, string>? receives the names that each owner asks for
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

---@param indent string
---@param section string
---@return string
local function indented(indent, section)
  local body = section:gsub("\n$", "")
  return indent == "" and body or (body:gsub("[^\n]+", indent .. "%0"))
end

---@param name string a path inside templates/
---@param filling Filling
---@return string
function template.render(name, filling)
  local result = {}
  for _, line in ipairs(resolve(name, filling.flags or {})) do
    local indent, key, arguments = line:match("^(%s*)/%* @([%w_]+) (.-) ?%*/$")
    if key == "scratch" then
      local owner, vectors = arguments:match("^(%S+): (.*)")
      filling.scratch[owner] = vectors
    elseif key == "tuned" then
      result[#result + 1] = ("%senum { %s = %d };"):format(
        indent,
        arguments:upper(),
        tuning[arguments]
      )
    elseif key and not IS_DECLARATION[key] then
      local section = assert(filling.sections[key], key)
      result[#result + 1] = section ~= "" and indented(indent, section) or nil
    elseif not key and (line ~= "" or result[#result] ~= "") then
      result[#result + 1] =
        hygiene.with_prefix(line, filling.prefix or "merk"):gsub("[%w_]+", filling.renames or {})
    end
  end
  return table.concat(result, "\n") .. "\n"
end

--- Fills a section that was left as its own mark, as it was not known or must not be rewritten.
---@param text string
---@param key string
---@param section string
---@return string
function template.fill(text, key, section)
  return (
    text:gsub("( *)/%* @" .. key .. " %*/", function(indent)
      return indented(indent, section)
    end, 1)
  )
end

return template

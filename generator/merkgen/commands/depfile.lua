--- The rule that tells a build which files an integrator was made from.
local path = require("pl.path")
local tablex = require("pl.tablex")

local depfile = {}

---@param place string
---@return string
local function plain_word(place)
  return (place:gsub("[ #:]", "\\%0"):gsub("%$", "$$"))
end

--- Make has no escape for some of the characters that it gives a meaning. But it expands wildcards,
--- and does not read the result again, so a ? can stand for any of them.
---@param place string
---@return string
local function make_word(place)
  return plain_word((place:gsub("[%c=;|%%()%[%]*\\]", "?"):gsub("^~", "?"):gsub("[& ]$", "?")))
end

--- Each input is also a target with no recipe, so that the build goes on if it is removed.
---@param targets string[]
---@param inputs string[]
---@param style "make"|"cmake"
---@return string
function depfile.rule(targets, inputs, style)
  -- Where the targets start at the working directory, so do the inputs: a copy of the project
  -- must look at its own.
  if path.isabs(targets[1]) then
    inputs = tablex.imap(path.abspath, inputs)
  end
  -- Ninja refuses a target that it was not told of, such as a binding that the file asks for.
  if style == "cmake" then
    targets = { targets[1], targets[2] }
  end
  local word = style == "make" and make_word or plain_word
  local needed, made = tablex.imap(word, inputs), table.concat(tablex.imap(word, targets), " ")
  return ("%s: %s\n%s:\n"):format(made, table.concat(needed, " "), table.concat(needed, ":\n"))
end

return depfile

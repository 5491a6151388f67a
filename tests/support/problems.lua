-- Helpers for specs that load problem files written on the spot.
local dir = require("pl.dir")
local expand = require("merkgen.problem.expand")
local failure = require("merkgen.failure")
local merkgen = require("merkgen")
local path = require("pl.path")
local utils = require("pl.utils")

local problems = {}

-- Calls action(folder) while a folder holds these files, given as { [name] = content }.
function problems.with_files(files, action)
  local folder = os.tmpname()
  assert(os.remove(folder) and path.mkdir(folder))
  local _ <close> = setmetatable({}, {
    __close = function()
      dir.rmtree(folder)
    end,
  })
  for name, content in pairs(files) do
    assert(utils.writefile(path.join(folder, name), content, true))
  end
  return action(folder)
end

-- Loads a problem with these keys after a name, from p.lua, whose line 1 holds the first key.
function problems.load(keys, files, overrides)
  files = files or {}
  files["p.lua"] = 'return { name = "p", inner = "rk4", ' .. keys .. " }"
  return problems.with_files(files, function(folder)
    return merkgen.load(path.join(folder, "p.lua"), overrides)
  end)
end

-- The message with which a call must fail, without the folder.
function problems.refusal(action, ...)
  local _, mistake = failure.catch(action, ...)
  return (tostring(mistake or error("it was accepted", 2)):gsub("^/[^:]*/", ""))
end

-- The rows of a form's matrix.
function problems.dense(form)
  local entries, rows = expand.entries(form), {}
  for row = 1, entries.size do
    rows[row] = {}
    for column = 1, entries.size do
      rows[row][column] = 0
    end
  end
  for k, value in ipairs(entries.values) do
    rows[entries.rows[k]][entries.columns[k]] = value
  end
  return rows
end

-- The text with a few pieces deleted, repeated or replaced, by math.random.
function problems.damage(text, pieces)
  for _ = 1, math.random(3) do
    local at = math.random(#text + 1)
    local insertions =
      { "", pieces[math.random(#pieces)], string.char(math.random(0, 255)), text:sub(at, at + 5) }
    text = text:sub(1, at - 1) .. insertions[math.random(4)] .. text:sub(at + math.random(0, 3))
  end
  return text
end

return problems

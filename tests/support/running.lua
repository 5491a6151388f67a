-- Helpers for specs of the commands that compile and run a problem.
local path = require("pl.path")
local problems = require("support.problems")
local stringx = require("pl.stringx")
local utils = require("pl.utils")

local running = {}

local MERKGEN = path.abspath("generator/bin/merkgen")
local CACHE = path.abspath(path.join(os.getenv("BUILD") or "build", "cache"))
local LUA = stringx.strip((select(3, utils.executeex("command -v lua5.4"))))

-- Runs merkgen with shell words, after a shell prefix. Without optimisation it compiles sooner.
function running.merkgen(words, prefix)
  local command = ("export CFLAGS=-O0 XDG_CACHE_HOME=%s; %s %s %s"):format(
    utils.quote_arg(CACHE),
    prefix or "",
    utils.quote_arg({ LUA, MERKGEN }),
    words
  )
  local _, status, output, errors = utils.executeex("(" .. command .. ")")
  return { status = status, output = output, errors = errors }
end

-- Calls action(merkgen, folder), where merkgen(words, prefix) runs in a folder that holds p.lua.
-- The problem has these keys after its name, and line 1 of the file holds the first.
function running.with_problem(keys, action)
  return problems.with_files(
    { ["p.lua"] = 'return { name = "p", ' .. keys .. " }" },
    function(folder)
      return action(function(words, prefix)
        return running.merkgen(words, ("cd %s; %s"):format(folder, prefix or ""))
      end, folder)
    end
  )
end

-- One command on such a problem.
function running.on_problem(keys, words, prefix)
  return running.with_problem(keys, function(merkgen)
    return merkgen(words, prefix)
  end)
end

-- The numbers in the last row of a run that must succeed, after its time.
function running.end_state(keys, flags, prefix)
  local result = running.on_problem(keys, "run p.lua --outputs 2 " .. (flags or ""), prefix)
  assert(result.status == 0, result.errors)
  local numbers = {}
  for word in result.output:match("^.*\n[^,]*(.+)\n$"):gmatch("[^,]+") do
    numbers[#numbers + 1] = assert(tonumber(word))
  end
  return numbers
end

-- The rows of CSV with a plain heading, each keyed by the names of the columns.
function running.rows(text)
  local lines, rows = stringx.splitlines(text), {}
  local names = stringx.split(lines[1], ",")
  for i = 2, #lines do
    rows[i - 1] = {}
    for column, value in ipairs(stringx.split(lines[i], ",")) do
      rows[i - 1][names[column]] = tonumber(value) or value
    end
  end
  return rows
end

return running

-- The problem files, method files and saved runs of each release, given to today's merkgen. The
-- release's own merkgen supplies the expected values. RELEASES lists the folders that hold them.
local dir = require("pl.dir")
local exact = require("support.exact")
local merkgen = require("merkgen")
local path = require("pl.path")
local problems = require("support.problems")
local runner = require("merkgen.tools.run.runner")
local tablex = require("pl.tablex")
local utils = require("pl.utils")

local TODAY = path.currentdir()
local FIXED = "run --outputs 2 --step 0.01 --substeps 20"

local function succeed(command)
  local ok, _, printed, complaint = utils.executeex("(" .. command .. ")")
  assert(ok, command .. "\n" .. complaint)
  return printed
end

-- Runs the merkgen of a tree. Without optimisation it compiles sooner.
local function command_of(tree, words, ...)
  local program = utils.quote_arg(tree .. "/generator/bin/merkgen")
  return succeed(("CFLAGS=-O0 lua5.4 %s %s"):format(program, words:format(...)))
end

-- The heading, and the numbers of the last row.
local function parse(csv)
  local numbers = tablex.imap(function(word)
    return assert(tonumber(word), word)
  end, utils.split(csv:match("\n([^\n]+)\n$"), ","))
  return csv:match("^[^\n]*"), numbers
end

local function assert_same_run(found, expected, tolerance)
  local heading, numbers = parse(found)
  local expected_heading, expected_numbers = parse(expected)
  assert.equal(expected_heading, heading)
  assert.equal(table.remove(expected_numbers, 1), table.remove(numbers, 1))
  assert.near(0, exact.difference(numbers, expected_numbers), tolerance)
end

-- A file that two releases share is tried once.
local is_seen = {}
local function new_files(release)
  local files = {}
  for _, folder in ipairs({ "methods", "examples", "tests/c/methods", "tests/c/problems" }) do
    for file in dir.getallfiles(path.join(release, folder), "*.lua"):sort():iter() do
      local text = utils.readfile(file)
      files[#files + 1], is_seen[text] = not is_seen[text] and file or nil, true
    end
  end
  return files
end

local function is_method(file)
  return file:find("/methods/") or file:find("_method%.lua$")
end

-- A copy that runs for a part of the time, beside the file. The first release had no --time.
local function shortened(file, part)
  local source = "local p = (function() %s end)()\n"
    .. "p.time[2] = p.time[1] + (p.time[2] - p.time[1]) * %g\nreturn p"
  assert(utils.writefile(file .. ".part", source:format(utils.readfile(file), part)))
  return file .. ".part"
end

-- Runs the start of a problem. One that needs a program of its own is only compiled.
local function try_problem(release, file)
  local problem = merkgen.load(file)
  if pcall(runner.check, problem) then
    local words = "run --outputs 2 " .. shortened(file, 0.01)
    assert_same_run(command_of(TODAY, "%s", words), command_of(release, "%s", words), 1e-4)
  else
    problems.with_files({}, function(folder)
      merkgen.write(merkgen.compile(problem).files, folder)
      succeed(("cc -std=c99 -Werror -fsyntax-only %s/%s.c"):format(folder, problem.name))
    end)
  end
end

for release in assert(os.getenv("RELEASES"), "run make test-releases"):gmatch("%S+") do
  describe("release " .. path.basename(release), function()
    for _, file in ipairs(new_files(release)) do
      it(file:sub(#release + 2), function()
        if is_method(file) then
          assert.matches("order", command_of(TODAY, "check %s", file))
        else
          try_problem(release, file)
        end
      end)
    end

    it("saved runs, from which a run goes on", function()
      problems.with_files({}, function(folder)
        local file, saved = release .. "/examples/brusselator.lua", { folder .. "/half.csv" }
        local whole, half = command_of(release, "%s %s", FIXED, file), shortened(file, 0.5)
        command_of(release, "%s %s >%s", FIXED, half, saved[1])
        if command_of(release, "run --help"):find("--frames", 1, true) then
          saved[2] = folder .. "/half.npy"
          command_of(release, "%s %s --frames %s", FIXED, half, saved[2])
        end
        for _, start in ipairs(saved) do
          local rest = command_of(TODAY, "%s %s --time 1:2 --initial %s", FIXED, file, start)
          assert_same_run(rest, whole, 1e-11)
        end
      end)
    end)
  end)
end

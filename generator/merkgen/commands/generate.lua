--- merkgen generate PROBLEM -o DIR
local depfile = require("merkgen.commands.depfile")
local destination = require("merkgen.commands.destination")
local exact_solves = require("merkgen.tools.exact_solves")
local failure = require("merkgen.failure")
local lfs = require("lfs")
local merkgen = require("merkgen")
local output = require("merkgen.output")
local overrides = require("merkgen.commands.overrides")
local path = require("pl.path")
local tablex = require("pl.tablex")

local generate = { summary = "Write a problem's integrator, as NAME.h and NAME.c." }

---@param parser table
function generate.configure(parser)
  parser:argument("problem", "The problem file.")
  destination.configure(parser)
  overrides.configure(parser)
  parser:flag("--fortran", "Also write a Fortran module.")
  parser:flag("--python", "Also write a Python wrapper.")
  parser
    :option("--depfile", "Also write a make rule on the files that were read.")
    :argname("<file>")
  parser
    :option("--depfile-for", "The build that reads that rule.", "make")
    :choices({ "make", "cmake" })
end

--- The same for any two paths to one file.
---@param place string
---@return string
local function identity(place)
  local found = lfs.attributes(place)
  return found and found.ino ~= 0 and found.dev .. ":" .. found.ino or path.abspath(place)
end

---@param targets string[]
---@param inputs string[]
local function refuse_overwriting(targets, inputs)
  local taken = tablex.index_map(tablex.imap(identity, inputs))
  for _, place in ipairs(targets) do
    if taken[identity(place)] then
      failure.raise({ file = place }, "this file is an input or an output already; name another")
    end
    taken[identity(place)] = true
  end
end

---@param arguments table
---@return integer status
function generate.run(arguments)
  local problem = merkgen.load(arguments.problem, overrides.read(arguments))
  problem.bindings.fortran = problem.bindings.fortran or arguments.fortran or false
  problem.bindings.python = problem.bindings.python or arguments.python or false
  local files = merkgen.compile(problem).files
  for _, warning in ipairs(problem.warnings) do
    io.stderr:write(warning, "\n")
  end
  local gain = exact_solves.gain(problem)
  if gain >= exact_solves.NOTABLE then
    local note = 'note: inner = "exact" should be about %.0f times as quick as micro steps here; '
      .. "set inner either way to drop this note"
    io.stderr:write(
      failure.format({ file = problem.path }, note:format(tonumber(("%.1g"):format(gain)))),
      "\n"
    )
  end
  local extras, targets = {}, tablex.imap(output.path_of, files, arguments.output)
  refuse_overwriting(tablex.insertvalues({ arguments.depfile }, targets), problem.files)
  if arguments.depfile then
    local rule = depfile.rule(targets, problem.files, arguments.depfile_for)
    extras[1] = { name = path.abspath(arguments.depfile), text = rule }
  end
  return destination.deliver(files, arguments, extras)
end

return generate

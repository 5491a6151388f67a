--- merkgen generate PROBLEM -o DIR
local destination = require("merkgen.commands.destination")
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
end

---@param place string
---@return string
local function make_word(place)
  return (place:gsub("[ #:]", "\\%0"):gsub("%$", "$$"))
end

--- Each input is also a target with no recipe, so that make goes on if it is removed.
---@param targets string[]
---@param inputs string[]
---@return string
local function make_rule(targets, inputs)
  local needed = tablex.imap(make_word, inputs)
  local made = table.concat(tablex.imap(make_word, targets), " ")
  return ("%s: %s\n%s:\n"):format(made, table.concat(needed, " "), table.concat(needed, ":\n"))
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
  local extras, targets = {}, tablex.imap(output.path_of, files, arguments.output)
  refuse_overwriting(tablex.insertvalues({ arguments.depfile }, targets), problem.files)
  if arguments.depfile then
    local inputs = tablex.imap(path.abspath, problem.files)
    extras[1] = { name = path.abspath(arguments.depfile), text = make_rule(targets, inputs) }
  end
  return destination.deliver(files, arguments, extras)
end

return generate

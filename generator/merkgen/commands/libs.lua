--- `merkgen libs PROBLEM`: what a program that holds the integrator must be linked with.
local merkgen = require("merkgen")
local output = require("merkgen.output")
local overrides = require("merkgen.commands.overrides")

---@type Command
return {
  summary = "Print the linker's flags for a problem's integrator, such as -lfftw3 -lm.",
  configure = function(parser)
    parser:argument("problem", "The problem file.")
    overrides.configure(parser)
  end,
  run = function(parsed)
    local libraries = merkgen.libraries(merkgen.load(parsed.problem, overrides.read(parsed)))
    output.print("-l" .. table.concat(libraries, " -l"))
  end,
}

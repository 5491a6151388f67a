--- `merkgen bench PROBLEM`: each kernel against the generic integrator.
local arguments = require("merkgen.commands.run_arguments")
local bench = require("merkgen.tools.study.bench")
local output = require("merkgen.output")

---@type Command
return {
  summary = "Time each kernel against the generic integrator, on a problem.",
  configure = function(parser)
    arguments.configure(parser)
    arguments.configure_controls(parser)
  end,
  run = function(parsed)
    local only = parsed.kernel ~= "auto" and parsed.kernel or nil
    output.print(bench.report(bench.run(arguments.load(parsed), parsed, only)))
  end,
}

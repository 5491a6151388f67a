--- `merkgen check METHOD`: loading proves the order, so this only has to report it.
local arguments = require("merkgen.commands.method_arguments")
local output = require("merkgen.output")
local report = require("merkgen.method.report")

---@type Command
return {
  summary = "Prove the order of a method or tableau.",
  configure = arguments.configure,
  run = function(parsed)
    output.print(table.concat(report.orders((arguments.load(parsed))), "\n"))
  end,
}

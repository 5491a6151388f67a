--- `merkgen show METHOD`: a method's polynomials and cost, or a tableau's entries.
local arguments = require("merkgen.commands.method_arguments")
local report = require("merkgen.method.report")

---@type Command
return {
  summary = "Show a method's polynomials, cost and error, or a tableau.",
  configure = arguments.configure,
  run = function(parsed)
    local subject, kind = arguments.load(parsed)
    print(table.concat(report[kind](subject), "\n"))
  end,
}

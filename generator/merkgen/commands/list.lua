--- `merkgen list`: the shipped methods and inner tableaux, with their orders and costs.
local inner = require("merkgen.method.inner")
local linear = require("merkgen.method.linear")
local method = require("merkgen.method")
local output = require("merkgen.output")
local plan = require("merkgen.method.plan")

local METHOD_ROW = "%-17s%-7s%-11s%-9s%-11s%s"
local TABLEAU_ROW = "%-17s%-7s%s"

local function run()
  local shipped = method.shipped()
  local defaults = "Default inner (stages, final)"
  output.print(METHOD_ROW:format("Method", "Order", "Embedding", "N calls", "Fast span", defaults))
  for _, name in ipairs(shipped.methods) do
    local subject = method.load(name)
    local step, pair = plan.build(subject), inner.choose(subject)
    local embedding, span = step.embedded_order or "none", ("%s H"):format(plan.span(step))
    local tableaux = pair.stages.name .. ", " .. pair.final.name
    output.print(METHOD_ROW:format(name, step.order, embedding, step.stage_count, span, tableaux))
  end
  output.print("")
  output.print(TABLEAU_ROW:format("Inner tableau", "Order", "Stages used"))
  for _, name in ipairs(shipped.tableaux) do
    local tableau = method.load_tableau(name)
    output.print(TABLEAU_ROW:format(name, tableau.order, #linear.live(tableau).b))
  end
end

---@type Command
return {
  summary = "List the shipped methods and inner tableaux.",
  configure = function() end,
  run = run,
}

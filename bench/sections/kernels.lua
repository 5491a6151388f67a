--- Each kernel against the generic integrator, on the paper's problems.
local markdown = require("bench.markdown")
local runs = require("bench.runs")
local timing = require("bench.timing")

local AGREEMENT = 1e-11

---@type Section
local section = { cases = runs.PAPER }

function section.programs(_, case)
  return { runs.solver(runs.SETUPS[case], "generic"), table.unpack(runs.each_kernel(case)) }
end

function section.report(bench, cases)
  local rows = {}
  for _, case in ipairs(cases) do
    local results = timing.race(bench, section.programs(bench, case))
    local generic = table.remove(results, 1)
    rows[#rows + 1] = { case, runs.describe(generic), "generic", markdown.time(generic.seconds) }
    for _, result in ipairs(results) do
      timing.expect(result, AGREEMENT)
      local gain = generic.seconds / result.seconds
      rows[#rows + 1] = {
        "",
        "",
        result.label,
        markdown.time(result.seconds),
        markdown.factor(gain),
        markdown.error(result.error),
      }
    end
  end
  markdown.heading("Generated against generic")
  markdown.paragraph("merk4 with rk4.")
  markdown.table({ "Problem", "Steps", "Kernel", "Time", "Speed-up", "Difference" }, rows)
end

return section

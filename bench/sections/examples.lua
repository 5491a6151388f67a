--- How long each example takes to generate and to compile.
local dir = require("pl.dir")
local markdown = require("bench.markdown")
local merkgen = require("merkgen")
local path = require("pl.path")
local shell = require("bench.shell")
local utils = require("pl.utils")

---@type Section
local section = { cases = {} }

for i, file in ipairs(dir.getfiles("examples", "*.lua")) do
  section.cases[i] = path.splitext(path.basename(file))
end
table.sort(section.cases)

function section.programs()
  return {}
end

function section.report(bench, cases)
  local scratch, rows = bench.directory .. "/scratch", {}
  for i, case in ipairs(cases) do
    local file = "examples/" .. case .. ".lua"
    local stem = path.join(scratch, merkgen.load(file).name)
    local generate = utils.quote_arg({ "generate", file, "-o", scratch })
    local compile = utils.quote_arg({ "-c", stem .. ".c", "-o", stem .. ".o" })
    local generation = shell.best_time(bench.merkgen .. " " .. generate, bench.rounds or 3)
    local compilation = shell.best_time(bench.compile .. " " .. compile, bench.rounds or 1)
    rows[i] = {
      case,
      markdown.time(generation),
      markdown.time(compilation),
      markdown.number(path.getsize(stem .. ".c") / 1000),
    }
  end
  markdown.heading("Generating and compiling")
  markdown.table({ "Example", "Generate", "Compile", "Code, in kB" }, rows)
end

return section

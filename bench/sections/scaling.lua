--- How time, memory, code size and generation time grow with the dimension of a stencil.
local List = require("pl.List")
local markdown = require("bench.markdown")
local path = require("pl.path")
local runs = require("bench.runs")
local shell = require("bench.shell")
local timing = require("bench.timing")
local utils = require("pl.utils")

local SIZES = { 10000, 100000, 1000000 }
--- A short run, in which the first touch of memory weighs, and a longer one.
local STEP_COUNTS, STEP = { 5, 40 }, 0.05

---@type Section
local section = { cases = { "stencil" } }

---@param steps integer
---@return Run[] rivals one for each size
local function rivals_for(steps)
  return List(SIZES):map(function(size)
    local changes = { problem = "stencil-" .. size, steps = steps, t_end = steps * STEP }
    return runs.generated(runs.with(runs.SETUPS.stencil, changes))
  end)
end

function section.programs()
  return rivals_for(STEP_COUNTS[1])
end

---@param title string
---@param values number[] one for each size
---@param format fun(value: number): string
---@return string[]
local function growth_row(title, values, format)
  return List({ title }) .. List(values):map(format)
end

function section.report(bench)
  local rows, vectors, kilobytes, generation, results = List(), List(), {}, {}, {}
  for _, steps in ipairs(STEP_COUNTS) do
    local pace = {}
    results = timing.race(bench, rivals_for(steps))
    for i, result in ipairs(results) do
      pace[i] = result.seconds / SIZES[i] / steps
    end
    rows:append(
      growth_row(("Time per point and step, %d steps"):format(steps), pace, markdown.time)
    )
  end
  for i, result in ipairs(results) do
    local folder = path.join(bench.directory, path.dirname(result.program))
    local arguments = { "generate", folder .. "/problem.lua", "-o", bench.directory .. "/scratch" }
    vectors[i] = result.vectors
    kilobytes[i] = path.getsize(folder .. "/ours.c") / 1000
    generation[i] = shell.best_time(bench.merkgen .. " " .. utils.quote_arg(arguments), 3)
  end
  markdown.heading("Scaling")
  markdown.paragraph("The 1-D stencil, with H = %g.", STEP)
  markdown.table({ "Points", "10⁴", "10⁵", "10⁶" }, rows .. {
    growth_row("Memory, in state vectors", vectors, markdown.number),
    growth_row("Code, in kB", kilobytes, markdown.number),
    growth_row("Generation time", generation, markdown.time),
  })
end

return section

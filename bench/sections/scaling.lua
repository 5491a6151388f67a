--- How time, memory, code size and generation time grow with the dimension of a stencil.
local List = require("pl.List")
local curve = require("bench.curve")
local markdown = require("bench.markdown")
local path = require("pl.path")
local runs = require("bench.runs")
local shell = require("bench.shell")
local timing = require("bench.timing")
local utils = require("pl.utils")

local SIZES = { 10000, 100000, 1000000 }
local STEPS, STEP = 5, 0.05
local MOST_VECTORS = 20

--- Growth is judged by the exponent of the dimension, give or take this much.
local SLACK = 0.1

---@type Section
local section = { cases = { "stencil" } }

function section.programs()
  return List(SIZES):map(function(size)
    local changes = { problem = "stencil-" .. size, steps = STEPS, t_end = STEPS * STEP }
    return runs.generated(runs.with(runs.SETUPS.stencil, changes))
  end)
end

---@param title string
---@param values number[] one for each size
---@param format fun(value: number): string
---@return string[]
local function growth_row(title, values, format)
  local exponent = curve.exponent(SIZES, values)
  local target = ("exponent %.2f, ≤ %g"):format(exponent, SLACK)
  return List({ title })
    :extend(List(values):map(format))
    :append(markdown.verdict(target, exponent <= SLACK))
end

function section.report(bench)
  local pace, vectors, kilobytes, generation = {}, List(), {}, {}
  for i, result in ipairs(timing.race(bench, section.programs(bench, "stencil"))) do
    local folder = path.join(bench.directory, path.dirname(result.program))
    local arguments = { "generate", folder .. "/problem.lua", "-o", bench.directory .. "/scratch" }
    pace[i], vectors[i] = result.seconds / SIZES[i] / STEPS, result.vectors
    kilobytes[i] = path.getsize(folder .. "/ours.c") / 1000
    generation[i] = shell.best_time(bench.merkgen .. " " .. utils.quote_arg(arguments), 3)
  end
  local _, most = vectors:minmax()
  local memory = List({ "Memory, in state vectors" }) .. vectors:map(markdown.number)
  markdown.heading("Scaling")
  markdown.paragraph("The 1-D stencil, %d steps of H = %g.", STEPS, STEP)
  markdown.table({ "Points", "10⁴", "10⁵", "10⁶", "Target" }, {
    growth_row("Time per point and step", pace, markdown.time),
    memory:append(markdown.verdict("≤ " .. MOST_VECTORS, most <= MOST_VECTORS)),
    growth_row("Code, in kB", kilobytes, markdown.number),
    growth_row("Generation time", generation, markdown.time),
  })
end

return section

--- Draws error against time, and prints the Markdown that shows the picture.
local dir = require("pl.dir")
local gnuplot = require("merkgen.tools.plot.gnuplot")
local markdown = require("bench.markdown")
local path = require("pl.path")
local utils = require("pl.utils")

local plot = {}

--- Larger errors are failures, and smaller ones are the reference's own.
local LARGEST_ERROR, LEAST_ERROR = 0.1, 1e-13

---@param bench Bench
---@param name string
---@param title string
---@param curves { title: string, sweep: Result[] }[]
function plot.error_against_time(bench, name, title, curves)
  local series = {}
  for k, curve in ipairs(curves) do
    local points = {}
    for _, result in ipairs(curve.sweep) do
      local point = { result.seconds, math.max(result.error, LEAST_ERROR) }
      points[#points + 1] = result.error < LARGEST_ERROR and point or nil
    end
    local look = curve.title:find("^merkgen") and "marked" or "dashed"
    series[k] = { title = curve.title, points = points, look = look }
  end
  gnuplot.check()
  local panel = { title = title, x = "seconds", y = "error", logarithmic = true, series = series }
  local file = ("bench-%s.png"):format(name)
  dir.makepath(path.abspath(bench.images))
  assert(
    utils.writefile(bench.images .. "/" .. file, gnuplot.draw({ panels = { panel } }, "png"), true)
  )
  markdown.paragraph("![Error against time: %s](images/%s)", title, file)
end

return plot

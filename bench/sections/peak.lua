--- Each kernel's share of the core's peak. Operations are counted from the kernel's algorithm, with
--- a multiply-add as two. N, set-up and any redundant work count for nothing, but are in the time.
local markdown = require("bench.markdown")
local runs = require("bench.runs")
local shell = require("bench.shell")
local timing = require("bench.timing")
local utils = require("pl.utils")

--- merk4's fast problems: the span in H, the degree of the forcing, and the nodes to stop at.
local FAST_PROBLEMS = {
  { span = 1 / 2, degree = 0, stops = 1 },
  { span = 1 / 2, degree = 1, stops = 2 },
  { span = 5 / 6, degree = 2, stops = 2 },
  { span = 1, degree = 2, stops = 1 },
}

---@class Shape
---@field size integer
---@field L number nonzeros in a row of L, on average
---@field map number the same for a polynomial in L: RK4's, or a whole fast problem's
---@field kernels string[]

---@type table<string, Shape>
local SHAPES = {
  bidirectional = { size = 3, L = 1, map = 7 / 3, kernels = { "stages", "fused", "propagator" } },
  reaction_diffusion = { size = 1001, L = 3, map = 9, kernels = { "stages", "fused" } },
  stencil = { size = 1000000, L = 3, map = 9, kernels = { "fused" } },
  gray_scott = { size = 2 * 512 * 512, L = 5, map = 41, kernels = { "fused" } },
}

--- The operations on one component in one fast problem.
---@param kernel string
---@param shape Shape
---@param fast { span: number, degree: integer, stops: integer }
---@param m integer
---@return number
local function operations(kernel, shape, fast, m)
  if kernel == "propagator" then
    return fast.stops * (2 * shape.map * (fast.degree + 2) - 1)
  end
  local forcing = 2 * fast.degree
  if kernel == "stages" then
    return fast.span * m * (4 * 2 * shape.L + 7 * 2 + 2 * forcing)
  end
  local horner = 4 * (2 * shape.L + 1)
  return fast.span * m * (math.min(2 * shape.map, horner) + forcing)
end

---@type Section
local section = { cases = { "bidirectional", "reaction_diffusion", "stencil", "gray_scott" } }

function section.programs(_, case)
  local programs = { { program = "peak" } }
  for _, kernel in ipairs(SHAPES[case].kernels) do
    programs[#programs + 1] = runs.generated(runs.SETUPS[case], { kernel = kernel })
  end
  return programs
end

function section.report(bench, cases)
  local peak = tonumber(shell.first_line(utils.quote_arg(bench.directory .. "/peak")))
  local rows = {}
  for _, case in ipairs(cases) do
    local shape, kernels = SHAPES[case], { table.unpack(section.programs(bench, case), 2) }
    for i, result in ipairs(timing.race(bench, kernels)) do
      local count = 0
      for _, fast in ipairs(FAST_PROBLEMS) do
        count = count + operations(result.label, shape, fast, result.substeps)
      end
      local rate = count * shape.size * result.steps / result.seconds
      rows[#rows + 1] = {
        i == 1 and case or "",
        result.label,
        ("%.0f"):format(count),
        markdown.number(rate / 1e9),
        ("%.0f%%"):format(100 * rate / peak),
      }
    end
  end
  markdown.heading("Share of the core's peak")
  markdown.paragraph("One core reaches %s GFLOP/s in multiply-adds.", markdown.number(peak / 1e9))
  markdown.table(
    { "Problem", "Kernel", "Operations per component and step", "GFLOP/s", "Share" },
    rows
  )
end

return section

--- `auto` against every kernel and the generic integrator, over sizes and stiffness. Each problem's
--- L is fixed, so a longer time makes longer and stiffer steps.
local markdown = require("bench.markdown")
local runs = require("bench.runs")
local tablex = require("pl.tablex")
local timing = require("bench.timing")

local TOLERANCE, FIXED_STEPS = 1e-6, 40

--- On the difference of two kernels' answers, which m and H may differ in.
local AGREEMENT = 1e-4

--- A rival is left out once it has taken this many times as long as auto, and this many seconds.
local PATIENCE, LEAST_PATIENCE = 2, 0.01

local MARCHING, SERIES = { "stages", "fused" }, { "polynomial", "rational" }

---@param list string[]
---@return string[]
local function with_maps(list)
  return { "propagator", table.unpack(list) }
end

--- The kernels that serve each problem, and its end times, from mild to severe.
-- stylua: ignore
local PROBLEMS = {
  ["stencil-4"] = { rk4 = with_maps(MARCHING), exact = with_maps(SERIES), 0.01, 1, 100 },
  ["stencil-20"] = { rk4 = with_maps(MARCHING), exact = with_maps(SERIES), 0.01, 1, 100 },
  ["stencil-150"] = { rk4 = with_maps(MARCHING), exact = with_maps(SERIES), 0.01, 1, 100 },
  ["stencil-100000"] = { rk4 = MARCHING, exact = SERIES, 0.01, 0.1 },
  ["chebyshev-48"] =
    { rk4 = with_maps(MARCHING), exact = with_maps({ "polynomial" }), 0.01, 1, 30 },
}

---@type Section
local section = {
  cases = { "stencil-4", "stencil-20", "stencil-150", "stencil-100000", "chebyshev-48" },
}

--- Auto's run, and then its rivals'.
---@param setup Setup
---@param inner string
---@return Run[]
local function entrants(setup, inner)
  local list = { runs.generated(setup, { inner = inner, kernel = "auto" }) }
  for _, kernel in ipairs(PROBLEMS[setup.problem][inner]) do
    list[#list + 1] = runs.generated(setup, { inner = inner, kernel = kernel })
  end
  list[#list + 1] = inner ~= "exact" and runs.solver(setup, "generic") or nil
  return list
end

function section.programs(_, case)
  local setup = { problem = case, t_end = 1 }
  return tablex.insertvalues(entrants(setup, "rk4"), entrants(setup, "exact"))
end

--- Times auto against those of its rivals that come anywhere near it.
---@param bench Bench
---@param list Run[]
---@return number slowdown against the best kernel
---@return number gain on the generic integrator; infinite if that was left out
local function compare(bench, list)
  local rough = runs.with(bench, { rounds = 1 })
  local own = timing.race(rough, { list[1] })[1].seconds
  local file = ("%s/%s/first.state"):format(bench.directory, list[1].problem)
  local near = { list[1] }
  for k = 2, #list do
    local hurried = runs.with(list[k], { patience = math.max(PATIENCE * own, LEAST_PATIENCE) })
    near[#near + 1] = timing.probe(bench, hurried, file).seconds < math.huge and list[k] or nil
  end

  local results = timing.race(runs.with(bench, { rounds = bench.rounds or 3 }), near)
  local best, generic = math.huge, math.huge
  for k = 2, #results do
    timing.expect(results[k], AGREEMENT)
    if results[k].program:find("/generic$") then
      generic = results[k].seconds
    else
      best = math.min(best, results[k].seconds)
    end
  end
  return results[1].seconds / best, generic / results[1].seconds
end

function section.report(bench, cases)
  local rows = {}
  for _, case in ipairs(cases) do
    for _, inner in ipairs({ "rk4", "exact" }) do
      for _, steps in ipairs({ false, FIXED_STEPS }) do
        local row = { case, inner, steps and steps .. " fixed" or "adaptive", "", "", "" }
        local least_gain = math.huge
        for k, t_end in ipairs(PROBLEMS[case]) do
          local setup = { problem = case, t_end = t_end, steps = steps or nil }
          local slowdown, gain =
            compare(bench, entrants(runs.with(setup, { tolerance = TOLERANCE }), inner))
          row[3 + k], least_gain = ("%.2f"):format(slowdown), math.min(least_gain, gain)
        end
        row[#row + 1] = least_gain < math.huge and markdown.factor(least_gain) or ""
        rows[#rows + 1] = row
      end
    end
  end
  markdown.heading("The automatic kernel")
  markdown.paragraph(
    "merk4, set-up included. Each figure is the time with `auto` over that with the best kernel, "
      .. "at three degrees of stiffness."
  )
  markdown.table(
    { "Problem", "Inner", "Steps", "Mild", "Stiffer", "Severe", "Least gain on generic" },
    rows
  )
end

return section

--- Adaptive runs: how the error follows the tolerance, and the cost at equal error. The errors to
--- reach are those that sundials-adaptive.csv records for MRIStep.
local List = require("pl.List")
local curve = require("bench.curve")
local markdown = require("bench.markdown")
local runs = require("bench.runs")
local timing = require("bench.timing")

local METHODS = { "merk4", "merk5" }

--- The orders of SUNDIALS' inner method. The first is the recorded one; a higher can be quicker.
local INNER_ORDERS = { merk4 = { 4, 5, 8 }, merk5 = { 5, 8 } }

---@class Point one recorded run of SUNDIALS, and what is measured beside it
---@field tolerance number
---@field slow_evals integer
---@field error number
---@field overshoot number our end error over the tolerance
---@field our_calls number at the recorded error, as are the times
---@field our_seconds number
---@field mristep_calls number the least of the record and of each inner order
---@field least_calls number the same, with CVODE too
---@field peer_seconds number? with its best inner order

---@param case string
---@param method string
---@return Point[]
local function recorded(case, method)
  local points = List()
  for line in io.lines("bench/sundials-adaptive.csv") do
    local cells = List.split(line, ",")
    if cells[1] == case and cells[2] == method then
      local numbers = cells:map(function(cell)
        return tonumber(cell) or cell
      end)
      points:append({ tolerance = numbers[3], slow_evals = numbers[4], error = numbers[6] })
    end
  end
  return points
end

--- merkgen first, then SUNDIALS with each inner order.
---@param bench Bench
---@param case string
---@param method string
---@return Run[]
local function rivals_of(bench, case, method)
  local rivals = { runs.generated(runs.open(case), { method = method }) }
  for _, order in ipairs(runs.sundials_has_merk(bench) and INNER_ORDERS[method] or {}) do
    rivals[#rivals + 1] = runs.solver(runs.open(case), "mristep", method .. "/" .. order)
  end
  return rivals
end

--- Single-rate solvers call N too, as part of the whole right-hand side.
---@param bench Bench
---@param case string
---@return Run[]
local function cvode_runs(bench, case)
  return List(bench.sundials and { "bdf", "adams" } or {}):map(function(stepper)
    return runs.solver(runs.open(case), "cvode", stepper)
  end)
end

--- Tolerances from 1e-2 down, two to a decade, until the error is well under the least needed.
---@param bench Bench
---@param run Run
---@param reference string
---@param least_error number
---@return Result[]
local function sweep(bench, run, reference, least_error)
  local results = {}
  for k = 4, 26 do
    local tighter = runs.with(run, { tolerance = 10 ^ (-k / 2) })
    results[#results + 1] = timing.probe(bench, tighter, reference)
    if results[#results].error < least_error / 3 then
      break
    end
  end
  return results
end

--- Replaces the rough times of the runs that the points will read.
---@param bench Bench
---@param sweeps Result[][]
---@param points Point[]
---@param reference string
local function time_brackets(bench, sweeps, points, reference)
  local needed = List()
  for _, point in ipairs(points) do
    for _, results in ipairs(sweeps) do
      for _, result in ipairs(curve.bracket(results, point.error) or {}) do
        needed[needed:index(result) or #needed + 1] = result
      end
    end
  end
  timing.retime(bench, needed, reference)
end

--- The least cost among some sweeps; infinite if none reaches the error.
---@param sweeps Result[][]
---@param error number
---@param cost "seconds"|"slow_evals"
---@return number
local function least_cost(sweeps, error, cost)
  local least = math.huge
  for _, results in ipairs(sweeps) do
    local bracket = curve.bracket(results, error)
    least = math.min(least, bracket and curve.cost_at(bracket, error, cost) or math.huge)
  end
  return least
end

---@param bench Bench
---@param case string
---@param method string
---@param reference string
---@return Point[]
local function measure(bench, case, method, reference)
  local points, rivals = recorded(case, method), rivals_of(bench, case, method)
  local function sweep_of(run)
    return sweep(bench, run, reference, points[#points].error)
  end
  local sweeps, single_rate = List(rivals):map(sweep_of), cvode_runs(bench, case):map(sweep_of)
  time_brackets(bench, sweeps, points, reference)
  local ours, peers = sweeps:slice(1, 1), sweeps:slice(2)
  for _, point in ipairs(points) do
    local run = runs.with(rivals[1], { tolerance = point.tolerance })
    point.overshoot = timing.probe(bench, run, reference).error / point.tolerance
    point.our_calls = least_cost(ours, point.error, "slow_evals")
    point.mristep_calls = math.min(point.slow_evals, least_cost(peers, point.error, "slow_evals"))
    point.least_calls =
      math.min(point.mristep_calls, least_cost(single_rate, point.error, "slow_evals"))
    point.our_seconds = least_cost(ours, point.error, "seconds")
    point.peer_seconds = #peers > 0 and least_cost(peers, point.error, "seconds") or nil
  end
  return points
end

--- The geometric mean of a ratio over the points, and its range.
---@param points Point[]
---@param over string
---@param under string
---@return string
local function ratio(points, over, under)
  if not points[1][over] then
    return ""
  end
  local ratios = List(points):map(function(point)
    return point[over] / point[under]
  end)
  local figures = List({ curve.geometric_mean(ratios), ratios:minmax() }):map(markdown.number)
  return ("%s (%s to %s)"):format(table.unpack(figures))
end

---@param title string
---@param points Point[]
---@return string[]
local function row_of(title, points)
  local tolerances, errors, worst = {}, {}, 0
  for i, point in ipairs(points) do
    tolerances[i], errors[i] = point.tolerance, point.overshoot * point.tolerance
    worst = math.max(worst, point.overshoot)
  end
  return {
    title,
    markdown.number(worst),
    markdown.number(curve.exponent(tolerances, errors)),
    ratio(points, "our_calls", "mristep_calls"),
    ratio(points, "our_calls", "least_calls"),
    ratio(points, "peer_seconds", "our_seconds"),
  }
end

---@type Section
local section = { cases = { "brusselator", "bidirectional", "reaction_diffusion" } }

function section.programs(bench, case)
  local programs = List({ runs.solver(runs.open(case), "reference") }) .. cvode_runs(bench, case)
  for _, method in ipairs(METHODS) do
    programs:extend(rivals_of(bench, case, method))
  end
  return programs
end

function section.report(bench, cases)
  local rows = List()
  for _, case in ipairs(cases) do
    local reference = timing.reference(bench, case)
    for _, method in ipairs(METHODS) do
      rows:append(row_of(case .. ", " .. method, measure(bench, case, method, reference)))
    end
  end
  markdown.heading("Adaptive steps")
  if not runs.sundials_has_merk(bench) then
    markdown.paragraph("Comparing speed needs SUNDIALS 7.2 or later.")
  end
  -- stylua: ignore
  markdown.table({
    "Case", "Worst error / tolerance", "Error's exponent", "Calls of N / MRIStep's",
    "Calls of N / SUNDIALS' least", "Speed-up over MRIStep",
  }, rows)
end

return section

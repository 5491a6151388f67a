--- Adaptive runs: how the error follows the tolerance, and the cost at equal error. The errors to
--- reach, and SUNDIALS' calls of N, are those recorded in sundials-adaptive.csv. Times are live.
local List = require("pl.List")
local curve = require("bench.curve")
local markdown = require("bench.markdown")
local runs = require("bench.runs")
local timing = require("bench.timing")

local METHODS = { "merk4", "merk5" }
local MOST_OVERSHOOT, MOST_CALLS = 20, 0.7
local EXPONENT_SLACK = 0.2
local SPEED_TARGETS = { brusselator = 20, bidirectional = 20, reaction_diffusion = 5 }

--- The orders of SUNDIALS' inner method. The first is the recorded one; a higher can be quicker.
local INNER_ORDERS = { merk4 = { 4, 5, 8 }, merk5 = { 5, 8 } }

---@class Point one recorded run of SUNDIALS, and what is measured beside it
---@field tolerance number
---@field slow_evals integer
---@field error number
---@field overshoot number our end error over the tolerance
---@field our_calls number at the recorded error, as are the times
---@field our_seconds number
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
  for i, result in ipairs(timing.race(bench, needed, reference)) do
    needed[i].seconds = result.seconds
  end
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
  local sweeps = List(rivals):map(function(run)
    return sweep(bench, run, reference, points[#points].error)
  end)
  time_brackets(bench, sweeps, points, reference)
  local ours, peers = sweeps:slice(1, 1), sweeps:slice(2)
  for _, point in ipairs(points) do
    local run = runs.with(rivals[1], { tolerance = point.tolerance })
    point.overshoot = timing.probe(bench, run, reference).error / point.tolerance
    point.our_calls = least_cost(ours, point.error, "slow_evals")
    point.our_seconds = least_cost(ours, point.error, "seconds")
    point.peer_seconds = #peers > 0 and least_cost(peers, point.error, "seconds") or nil
  end
  return points
end

---@param point Point
---@return number
local function share_of_calls(point)
  return point.our_calls / point.slow_evals
end

---@param point Point
---@return number
local function speed_up(point)
  return point.peer_seconds / point.our_seconds
end

---@param title string
---@param point Point
---@return (string|integer)[]
local function detail_row(title, point)
  return {
    title,
    markdown.error(point.tolerance),
    markdown.number(point.overshoot),
    markdown.error(point.error),
    ("%.0f"):format(point.our_calls),
    point.slow_evals,
    markdown.time(point.our_seconds),
    point.peer_seconds and markdown.time(point.peer_seconds),
    point.peer_seconds and markdown.factor(speed_up(point)),
  }
end

---@param title string
---@param points Point[]
---@param speed_target number
---@return string[]
local function summary_row(title, points, speed_target)
  local tolerances, errors, worst = {}, {}, 0
  for i, point in ipairs(points) do
    tolerances[i], errors[i] = point.tolerance, point.overshoot * point.tolerance
    worst = math.max(worst, point.overshoot)
  end
  local exponent = curve.exponent(tolerances, errors)
  local row = {
    title,
    markdown.number(worst),
    markdown.verdict("≤ " .. MOST_OVERSHOOT, worst <= MOST_OVERSHOOT),
    markdown.number(exponent),
    markdown.verdict("1 ± " .. EXPONENT_SLACK, math.abs(exponent - 1) <= EXPONENT_SLACK),
    markdown.number(curve.geometric_mean(List(points):map(share_of_calls))),
  }
  if points[1].peer_seconds then
    local gains = List(points):map(speed_up)
    local mean, least = curve.geometric_mean(gains), gains:minmax()
    row[7] = ("%s (%s)"):format(markdown.factor(mean), markdown.factor(least))
    row[8] = markdown.at_least(mean, speed_target)
  end
  return row
end

---@type Section
local section = { cases = { "brusselator", "bidirectional", "reaction_diffusion" } }

function section.programs(bench, case)
  local programs = List({ runs.solver(runs.open(case), "reference") })
  for _, method in ipairs(METHODS) do
    programs:extend(rivals_of(bench, case, method))
  end
  return programs
end

function section.report(bench, cases)
  local all, details, summaries = List(), List(), List()
  for _, case in ipairs(cases) do
    local reference = timing.reference(bench, case)
    for _, method in ipairs(METHODS) do
      local title, points = case .. ", " .. method, measure(bench, case, method, reference)
      all:extend(points)
      summaries:append(summary_row(title, points, SPEED_TARGETS[case]))
      for i, point in ipairs(points) do
        details:append(detail_row(i == 1 and title or "", point))
      end
    end
  end
  markdown.heading("Adaptive steps")
  if not runs.sundials_has_merk(bench) then
    markdown.paragraph("Comparing speed needs SUNDIALS 7.2 or later.")
  end
  -- stylua: ignore
  markdown.table({
    "Case", "Worst error / tolerance", "Target", "Error's exponent", "Target",
    "Share of SUNDIALS' N calls", "Speed-up: mean (least)", "Target",
  }, summaries)
  local calls = curve.geometric_mean(all:map(share_of_calls))
  markdown.paragraph(
    "At equal error, merkgen makes %s of SUNDIALS' calls of N in the geometric mean (%s).",
    markdown.number(calls),
    markdown.verdict("target ≤ " .. MOST_CALLS, calls <= MOST_CALLS)
  )
  -- stylua: ignore
  markdown.table({
    "Case", "Tolerance", "Error / tolerance", "Equal error", "N calls", "SUNDIALS' N calls",
    "Time", "SUNDIALS' time", "Speed-up",
  }, details)
end

return section

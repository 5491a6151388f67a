--- The time to an error of 1e-8, with every solver at the best settings that a search finds.
local List = require("pl.List")
local markdown = require("bench.markdown")
local runs = require("bench.runs")
local search = require("bench.search")
local timing = require("bench.timing")

local GOAL = 1e-8
local MUST_WIN = { bidirectional = true, one_directional = true }
local LARGE = { reaction_diffusion = true }
local SUBSTEPS = { 8, 32, 128, 1024 }

--- Methods and tableaux. Exact fast solves need a small L. Where only stability limits the micro
--- step, tableaux of lower order are cheaper.
local SMALL_SCHEMES = {
  { method = "merk6", inner = "exact" },
  { method = "merk5", inner = "exact" },
  { method = "merk4", inner = "exact" },
  { method = "merk5" },
  { method = "merk4" },
}
local LARGE_SCHEMES = {
  { method = "merk4" },
  { method = "merk4", inner = "erk33" },
  { method = "merk4", inner = "ralston2,erk33" },
  { method = "merk5" },
}

--- The steppers that are tried with `fixed` steps and with `adaptive` ones. Those that factor a
--- `dense` Jacobian adapt too, and are tried on small problems only.
local PEERS = {
  {
    title = "Boost.odeint",
    library = "boost",
    solver = "odeint",
    fixed = { "fehlberg78", "rk4", "cash_karp54", "dopri5" },
    adaptive = { "fehlberg78", "cash_karp54", "dopri5", "bulirsch_stoer" },
  },
  {
    title = "GSL",
    library = "gsl",
    solver = "gsl",
    fixed = { "rk8pd", "rkck", "rkf45", "rk2" },
    adaptive = { "rk8pd", "rkck", "rkf45", "rk2", "msadams" },
    dense = { "bsimp", "msbdf" },
  },
  {
    title = "CVODE",
    library = "sundials",
    solver = "cvode",
    adaptive = { "bdf", "adams", "adams_fixed_point" },
  },
}

---@class Entrant
---@field title string
---@field ladders Ladder[]

---@param case string
---@return Entrant
local function enter_merkgen(case)
  local ladders = List()
  for _, scheme in ipairs(LARGE[case] and LARGE_SCHEMES or SMALL_SCHEMES) do
    local run = runs.generated(runs.open(case), scheme)
    ladders:append(search.over_steps(run)):append(search.over_tolerances(run))
    for _, m in ipairs(scheme.inner == "exact" and {} or SUBSTEPS) do
      ladders:append(search.over_steps(runs.with(run, { substeps = m })))
    end
  end
  return { title = "merkgen", ladders = ladders }
end

---@param case string
---@param peer table
---@return Entrant
local function enter_peer(case, peer)
  local function run(stepper)
    return runs.solver(runs.open(case), peer.solver, stepper)
  end
  local adaptive = List(peer.adaptive):clone():extend(not LARGE[case] and peer.dense or {})
  local ladders = List(peer.fixed):map(run):map(search.over_steps)
  return { title = peer.title, ladders = ladders .. adaptive:map(run):map(search.over_tolerances) }
end

--- merkgen first, then the peers that are installed.
---@param bench Bench
---@param case string
---@return Entrant[]
local function entrants(bench, case)
  local list = { enter_merkgen(case) }
  for _, peer in ipairs(PEERS) do
    list[#list + 1] = bench[peer.library] and enter_peer(case, peer) or nil
  end
  return list
end

--- Each entrant's best, by its title, from one race of all the finalists.
---@param bench Bench
---@param case string
---@param field Entrant[]
---@return table<string, Result>
local function compete(bench, case, field)
  local reference = timing.reference(bench, case)
  local finalists, titles, best = List(), {}, {}
  for _, entrant in ipairs(field) do
    for _, run in ipairs(search.finalists(bench, entrant.ladders, reference, GOAL)) do
      titles[#finalists:append(run)] = entrant.title
    end
  end
  for i, result in ipairs(timing.race(bench, finalists, reference)) do
    timing.expect(result, GOAL)
    local rival = best[titles[i]]
    best[titles[i]] = rival and rival.seconds < result.seconds and rival or result
  end
  return best
end

---@param case string
---@param title string
---@param best table<string, Result>
---@return string[]
local function row_of(case, title, best)
  local result, ours = best[title], best.merkgen
  local row = { title == "merkgen" and case or "", title, "none reaches the error" }
  if result then
    row[3] = result.label .. ", " .. runs.describe(result)
    row[4], row[5] = markdown.error(result.error), markdown.time(result.seconds)
  end
  if result and ours and result ~= ours then
    local gain = result.seconds / ours.seconds
    row[6] = markdown.factor(gain) .. (gain < 1 and ", **the peer wins**" or "")
    row[7] = MUST_WIN[case] and markdown.verdict("ahead", gain > 1) or ""
  end
  return row
end

---@type Section
local section = { cases = runs.PAPER }

function section.programs(bench, case)
  local programs = { runs.solver(runs.open(case), "reference") }
  for _, entrant in ipairs(entrants(bench, case)) do
    for _, ladder in ipairs(entrant.ladders) do
      programs[#programs + 1] = ladder(0)
    end
  end
  return programs
end

function section.report(bench, cases)
  local rows = {}
  for _, case in ipairs(cases) do
    local field = entrants(bench, case)
    local best = compete(bench, case, field)
    for _, entrant in ipairs(field) do
      rows[#rows + 1] = row_of(case, entrant.title, best)
    end
  end
  markdown.heading("Time to an error of 1e-8")
  markdown.table(
    { "Problem", "Solver", "Best settings", "Error", "Time", "merkgen's speed-up", "Target" },
    rows
  )
end

return section

--- The time to an error of 1e-8, with every solver at the best settings that a search finds.
local List = require("pl.List")
local markdown = require("bench.markdown")
local plot = require("bench.plot")
local runs = require("bench.runs")
local search = require("bench.search")
local timing = require("bench.timing")

local GOAL = 1e-8
local LARGE = { reaction_diffusion = true }
local SUBSTEPS = { 8, 32, 128, 1024 }

--- Methods and tableaux. Where only stability limits the micro step, a lower order is cheaper.
local SMALL_SCHEMES = {
  { method = "krogstad4", inner = "exact" },
  { method = "merk6s", inner = "exact" },
  { method = "merk5s", inner = "exact" },
  { method = "merk4", inner = "exact" },
  { method = "merk4" },
}
local LARGE_SCHEMES = {
  { method = "merk4" },
  { method = "merk4", inner = "erk33" },
  { method = "merk4", inner = "exact" },
  { method = "krogstad4", inner = "exact" },
}

--- The steppers that are tried with `fixed` steps and with `adaptive` ones. Those that factor a
--- `dense` Jacobian adapt too, and are tried on small problems only; those for a
--- `diffusive` problem on the large one.
local PEERS = {
  {
    title = "Boost.odeint",
    solver = "odeint",
    fixed = { "fehlberg78", "rk4", "cash_karp54", "dopri5" },
    adaptive = { "fehlberg78", "cash_karp54", "dopri5", "bulirsch_stoer" },
  },
  {
    title = "GSL",
    solver = "gsl",
    fixed = { "rk8pd", "rkck", "rkf45", "rk2" },
    adaptive = { "rk8pd", "rkck", "rkf45", "rk2", "msadams" },
    dense = { "bsimp", "msbdf" },
  },
  {
    title = "CVODE",
    solver = "cvode",
    adaptive = { "bdf", "adams", "adams_fixed_point" },
  },
  { title = "LSRKStep", solver = "lsrk", adaptive = {}, diffusive = { "rkc", "rkl" } },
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
  local adaptive =
    List(peer.adaptive):clone():extend(peer[LARGE[case] and "diffusive" or "dense"] or {})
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
    local entrant = enter_peer(case, peer)
    list[#list + 1] = runs.can_build(bench, peer.solver) and entrant.ladders[1] and entrant or nil
  end
  return list
end

--- Each entrant's best, by its title, from one race of all the finalists.
---@param bench Bench
---@param reference string
---@param field Entrant[]
---@return table<string, Result>
local function compete(bench, reference, field)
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

---@param title string
---@param best table<string, Result>
---@return string[]
local function row_of(title, best)
  local result, ours = best[title], best.merkgen
  local row = { title, "none reaches the error" }
  if result then
    row[2] = result.label .. ", " .. runs.describe(result)
    row[3], row[4] = markdown.error(result.error), markdown.time(result.seconds)
  end
  if result and ours then
    local gain = result.seconds / ours.seconds
    row[5] = markdown.number(gain)
  end
  return row
end

--- An entrant's best settings, made coarser and finer.
---@param bench Bench
---@param best Result
---@param reference string
---@return Result[]
local function sweep_around(bench, best, reference)
  local sweep = List()
  for level = -3, 2 do
    local run = runs.with(best, {
      steps = best.steps and math.ceil(best.steps * 1.5 ^ level),
      tolerance = best.tolerance and math.max(best.tolerance / 10 ^ level, 1e-14),
    })
    local result = level == 0 and best or timing.probe(bench, run, reference)
    sweep[#sweep + 1] = result.error < math.huge and result or nil
  end
  timing.retime(runs.with(bench, { rounds = 1 }), sweep, reference)
  return sweep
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
  markdown.heading("The paper's problems")
  for _, case in ipairs(cases) do
    local field, reference = entrants(bench, case), timing.reference(bench, case)
    local best, rows, curves = compete(bench, reference, field), {}, {}
    for k, entrant in ipairs(field) do
      local result = best[entrant.title]
      curves[k] =
        { title = entrant.title, sweep = result and sweep_around(bench, result, reference) or {} }
    end
    for k, entrant in ipairs(field) do
      rows[k] = row_of(entrant.title, best)
    end
    markdown.heading(case, 4)
    markdown.table({ "Solver", "Best settings", "Error", "Time to 1e-8", "Relative" }, rows)
    plot.error_against_time(bench, case, case, curves)
  end
end

return section

--- Many small systems at once: integrate_many against a loop over one solver and against a loop
--- over Boost.odeint, on two threads, and as the count grows.
local List = require("pl.List")
local markdown = require("bench.markdown")
local runs = require("bench.runs")
local search = require("bench.search")
local timing = require("bench.timing")

local MEMBERS, COUNTS = 10000, { 1000, 10000, 100000, 1000000 }
local TOLERANCE, GOAL = 1e-6, 1e-8

--- Settings are searched for on so few members, over the same range, and then timed on all.
local FEW_MEMBERS = 64

--- A loop takes long enough to need few rounds.
local ROUNDS = 2

--- How far a batch may be from the loop: with a fixed step, and with an adaptive one.
local FIXED_GAP, ADAPTIVE_GAP = 1e-11, 10 * TOLERANCE

---@class BatchBuild
---@field form "body"|"equations"
---@field method string
---@field inner string
---@field threads integer?

---@type BatchBuild[]
local BUILDS = {
  { form = "body", method = "merk4", inner = "rk4" },
  { form = "body", method = "merk4", inner = "exact" },
  { form = "equations", method = "merk4", inner = "exact" },
}
local PLAIN, THREADED = BUILDS[3], runs.with(BUILDS[3], { threads = 2 })
local FORMS = { body = "N in C", equations = "equations" }
local METHODS = { "merk6s", "merk5s", "krogstad4" }
local FIXED_STEPPERS = { "fehlberg78", "rk4", "cash_karp54", "dopri5" }
local ADAPTIVE_STEPPERS = { "fehlberg78", "cash_karp54", "dopri5", "bulirsch_stoer" }

---@param case string
---@param members integer
---@return Setup
local function setup_of(case, members)
  return { problem = ("many_%s-%d"):format(case, members), t_end = runs.SETUPS[case].t_end }
end

---@param setup Setup
---@param build BatchBuild
---@param stepper string? one of solvers/many.c
---@return Run
local function generated(setup, build, stepper)
  local folder = { build.method, build.inner, build.form, build.threads and "threaded" or "serial" }
  return runs.with(setup, {
    program = ("%s/%s/members"):format(setup.problem, table.concat(folder, "+")),
    stepper = stepper or "batch",
    threads = build.threads,
    label = build.method .. " with " .. build.inner,
  })
end

--- The case with its fixed steps, and with a tolerance.
---@param case string
---@param members integer
---@return Setup[]
local function step_choices(case, members)
  local setup = setup_of(case, members)
  return { runs.with(runs.SETUPS[case], setup), runs.with(setup, { tolerance = TOLERANCE }) }
end

---@param bench Bench
---@param rivals Run[] that solve one problem with the same settings
---@return Result first
---@return Result second
local function duel(bench, rivals)
  local results = timing.race(runs.with(bench, { rounds = bench.rounds or ROUNDS }), rivals)
  timing.expect(results[2], rivals[1].steps and FIXED_GAP or ADAPTIVE_GAP)
  return results[1], results[2]
end

---@param bench Bench
---@param case string
---@param build BatchBuild
---@return string[]
local function against_loop(bench, case, build)
  local row = List({ case, FORMS[build.form], build.inner })
  for _, place in ipairs({ "", "_in_L" }) do
    for _, setup in ipairs(step_choices(case, MEMBERS)) do
      local loop, batch = duel(
        bench,
        { generated(setup, build, "loop" .. place), generated(setup, build, "batch" .. place) }
      )
      local gain = markdown.factor(loop.seconds / batch.seconds)
      row:append(("%s, %s"):format(markdown.time(batch.seconds), gain))
    end
  end
  return row
end

--- Boost.odeint, and then merkgen in each form.
---@param setup Setup
---@return Entrant[]
local function entrants(setup)
  local function odeint(stepper)
    return runs.solver(setup, "odeint", stepper)
  end
  local list = {
    {
      title = "Boost.odeint, in a loop",
      ladders = List(FIXED_STEPPERS):map(odeint):map(search.over_steps)
        .. List(ADAPTIVE_STEPPERS):map(odeint):map(search.over_tolerances),
    },
  }
  for _, form in ipairs({ "body", "equations" }) do
    local ladders = List()
    for _, method in ipairs(METHODS) do
      local run = generated(setup, { form = form, method = method, inner = "exact" })
      ladders:append(search.over_steps(run)):append(search.over_tolerances(run))
    end
    list[#list + 1] = { title = "merkgen, " .. FORMS[form], ladders = ladders }
  end
  return list
end

---@param bench Bench
---@param setup Setup
---@return string file
local function reference_for(bench, setup)
  local run = runs.with(runs.solver(setup, "odeint", "fehlberg78"), { steps = 4000 })
  return timing.solve_finely(bench, run, GOAL / 100)
end

--- A run that reached the goal on a few members, refined until it does so on all.
---@param bench Bench
---@param few Run
---@param setup Setup
---@param reference string
---@return Run
local function on_all_members(bench, few, setup, reference)
  local run = runs.with(few, setup)
  run.program = setup.problem .. few.program:sub(#few.problem + 1)
  for _ = 1, 20 do
    if timing.probe(bench, run, reference).error <= GOAL then
      break
    end
    run.steps = run.steps and math.ceil(run.steps * 1.05)
    run.tolerance = run.tolerance and run.tolerance * 0.75
  end
  return run
end

---@param bench Bench
---@param case string
---@return string[][] rows
local function against_odeint(bench, case)
  local few, all = setup_of(case, FEW_MEMBERS), setup_of(case, MEMBERS)
  local field, best, rows = entrants(few), {}, {}
  local for_few, reference = reference_for(bench, few), reference_for(bench, all)
  for i, entrant in ipairs(field) do
    local finalist = search.finalists(bench, entrant.ladders, for_few, GOAL)[1]
    best[i] = on_all_members(bench, finalist, all, reference)
  end
  local results = timing.race(bench, best, reference)
  for i, result in ipairs(results) do
    timing.expect(result, GOAL)
    rows[i] = {
      case,
      field[i].title,
      result.label .. ", " .. runs.describe(result),
      markdown.error(result.error),
      markdown.time(result.seconds),
      markdown.factor(results[1].seconds / result.seconds),
    }
  end
  return rows
end

---@param case string
---@return Run[]
local function growing(case)
  return List(COUNTS):map(function(members)
    return generated(step_choices(case, members)[1], PLAIN)
  end)
end

--- The time for each member as the count grows, and the gain from a second thread.
---@param bench Bench
---@param case string
---@return string[]
local function scaling(bench, case)
  local row = List({ case })
  for i, run in ipairs(growing(case)) do
    local rounds = COUNTS[i] > 10 * MEMBERS and 1 or bench.rounds or ROUNDS
    local result = timing.race(runs.with(bench, { rounds = rounds }), { run })[1]
    row:append(markdown.time(result.seconds / COUNTS[i]))
  end
  for _, setup in ipairs(step_choices(case, MEMBERS)) do
    local results = timing.race(bench, { generated(setup, PLAIN), generated(setup, THREADED) })
    timing.expect(results[2], 0)
    row:append(markdown.factor(results[1].seconds / results[2].seconds))
  end
  return row
end

---@type Section
local section = { cases = { "brusselator", "bidirectional" } }

function section.programs(bench, case)
  local programs, setup = growing(case), setup_of(case, MEMBERS)
  for _, build in ipairs({ THREADED, table.unpack(BUILDS) }) do
    programs:append(generated(setup, build))
  end
  for _, members in ipairs(bench.boost and { FEW_MEMBERS, MEMBERS } or {}) do
    for _, entrant in ipairs(entrants(setup_of(case, members))) do
      for _, ladder in ipairs(entrant.ladders) do
        programs:append(ladder(0))
      end
    end
  end
  return programs
end

function section.report(bench, cases)
  local loops, peers, growth = List(), List(), List()
  for _, case in ipairs(cases) do
    for _, build in ipairs(BUILDS) do
      loops:append(against_loop(bench, case, build))
    end
    peers:extend(bench.boost and against_odeint(bench, case) or {})
    growth:append(scaling(bench, case))
  end
  markdown.heading("Many systems at once")
  markdown.paragraph(
    "The time for 10⁴ members with merk4, and the gain over a loop over one solver. The members "
      .. "differ in a parameter of N, or in one of L. The tolerance of adaptive steps is %s.",
    markdown.error(TOLERANCE)
  )
  markdown.table(
    { "Problem", "Given as", "Inner", "Fixed", "Adaptive", "In L, fixed", "In L, adaptive" },
    loops
  )
  if #peers > 0 then
    markdown.table({ "Problem", "Solver", "Best settings", "Error", "Time to 1e-8", "Gain" }, peers)
  end
  markdown.paragraph("The time for each of so many members, and the gain from a second thread.")
  markdown.table(
    { "Problem", "10³", "10⁴", "10⁵", "10⁶", "Two threads, fixed", "Two threads, adaptive" },
    growth
  )
end

return section

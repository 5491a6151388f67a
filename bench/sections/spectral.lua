--- space = "fourier" against ETDRK4 on FFTW: at the same steps, and at the same error.
local List = require("pl.List")
local contest = require("bench.contest")
local markdown = require("bench.markdown")
local runs = require("bench.runs")
local timing = require("bench.timing")

local spectral = {}

---@class SpectralContest: Contest
---@field steps integer of both methods, where they take the same

--- The steps to start from, as a share of those of ETDRK4.
local METHODS = { { "krogstad4", 1 }, { "merk5s", 1 / 3 }, { "merk6s", 1 / 8 } }

---@param method string
---@param steps integer?
---@return Entry
local function tuned(method, steps)
  return { title = "merkgen, tuned", method = method, inner = "exact", steps = steps }
end

---@param problem string
---@param title string
---@param t_end number
---@param goal number
---@param steps integer with which ETDRK4 is short of the goal
---@return SpectralContest
local function match_of(problem, title, t_end, goal, steps)
  local entrants = List({ contest.by_default(1e-4) })
  for _, method in ipairs(METHODS) do
    entrants:append(tuned(method[1], math.ceil(steps * method[2])))
  end
  entrants:append({ title = "ETDRK4", solver = "etdrk4", steps = steps })
  return {
    name = problem:match("^[^-]*"),
    title = title,
    setup = { problem = problem, t_end = t_end },
    steps = steps,
    goal = goal,
    patience = 3,
    reference = { solver = "etdrk4", steps = 16 * steps },
    entrants = entrants,
  }
end

local CONTESTS = List({
  match_of("kuramoto_sivashinsky-512", "Kuramoto-Sivashinsky, 512 points", 30, 1e-8, 800),
  match_of("kdv-512", "KdV, 512 points", 40, 1e-8, 1500),
  match_of("swift_hohenberg-256", "Swift-Hohenberg, 256 × 256 points", 20, 1e-6, 100),
  match_of("navier_stokes-512", "Navier-Stokes, 512 × 512 points", 0.4, 1e-5, 40),
})

--- The two methods have like errors, so at these steps their answers must agree this well.
local AGREEMENT = 1000

---@param bench Bench
---@param match SpectralContest
---@return string[]
local function at_same_steps(bench, match)
  local setup = runs.with(match.setup, { steps = match.steps })
  local rivals = { runs.solver(setup, "etdrk4"), runs.generated(setup, tuned("krogstad4")) }
  local theirs, own = table.unpack(timing.race(bench, rivals))
  timing.expect(own, AGREEMENT * match.goal)
  local ratio = markdown.number(theirs.seconds / own.seconds)
  return {
    match.title,
    tostring(match.steps),
    markdown.time(theirs.seconds),
    markdown.time(own.seconds),
    ratio,
  }
end

local at_same_error = contest.section({ title = "Fourier's series", contests = CONTESTS })
spectral.cases, spectral.programs = at_same_error.cases, at_same_error.programs

---@param bench Bench
---@param cases string[]
function spectral.report(bench, cases)
  at_same_error.report(bench, cases)
  local chosen = CONTESTS:filter(function(match)
    return List(cases):contains(match.name)
  end)
  markdown.heading("At the same steps", 4)
  markdown.table(
    { "Problem", "Steps", "ETDRK4", "merkgen, krogstad4", "Speed-up" },
    chosen:map(function(match)
      return at_same_steps(bench, match)
    end)
  )
end

return spectral

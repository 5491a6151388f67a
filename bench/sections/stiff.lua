--- Systems that are stiff in terms that are not linear: a MERB method with all defaults, against
--- Rodas5P with the same sparse LU, and CVODE's BDF with its exact Jacobian.
local contest = require("bench.contest")

--- The tolerances to start from. With a looser one, CVODE loses ROBER's small component.
local LOOSEST, CVODE_LOOSEST = 1e-3, 1e-5

local DENSE = { title = "CVODE", solver = "cvode", stepper = "bdf", tolerance = CVODE_LOOSEST }
local SPARSE = { title = "CVODE with KLU", solver = "cvode_klu", tolerance = CVODE_LOOSEST }

---@param name string
---@param title string
---@param t_end number
---@param cvode Entry
---@return Contest
local function race(name, title, t_end, cvode)
  return {
    name = name,
    title = title,
    setup = { problem = name, t_end = t_end },
    goal = 1e-6,
    counts_steps = true,
    reference = { solver = cvode.solver, stepper = cvode.stepper, tolerance = 1e-13 },
    entrants = {
      { title = "merkgen", method = "merb6s", inner = "open", tolerance = LOOSEST },
      { title = "Rodas5P", solver = "rodas5p", tolerance = LOOSEST },
      cvode,
    },
  }
end

return contest.section({
  title = "Stiff kinetics",
  contests = {
    race("rober", "ROBER", 1e5, DENSE),
    race("vdpol", "VDPOL", 2, DENSE),
    race("orego", "OREGO", 360, DENSE),
    race("hires", "HIRES", 321.8122, DENSE),
    race("pollu", "POLLU", 60, SPARSE),
    race("network-60", "A network of 60 species", 10, SPARSE),
    race("network-200", "A network of 200 species", 10, SPARSE),
  },
})

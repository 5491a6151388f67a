--- Small systems that are stiff in terms that are not linear: MERB methods against CVODE's BDF
--- with its exact Jacobian.
local contest = require("bench.contest")

--- The tolerances to start from. With a looser one, CVODE loses ROBER's small component.
local LOOSEST, CVODE_LOOSEST = 1e-3, 1e-5

---@param name string
---@param t_end number
---@return Contest
local function against_cvode(name, t_end)
  local entrants = {}
  for k, method in ipairs({ "merb6s", "merb5" }) do
    entrants[k] = { title = "merkgen", method = method, inner = "exact", tolerance = LOOSEST }
  end
  entrants[#entrants + 1] =
    { title = "CVODE", solver = "cvode", stepper = "bdf", tolerance = CVODE_LOOSEST }
  return {
    name = name,
    title = name:upper(),
    setup = { problem = name, t_end = t_end },
    goal = 1e-6,
    counts_steps = true,
    reference = { solver = "cvode", stepper = "bdf", tolerance = 1e-13 },
    entrants = entrants,
  }
end

return contest.section({
  title = "Stiff kinetics",
  contests = {
    against_cvode("rober", 1e5),
    against_cvode("vdpol", 2),
    against_cvode("orego", 360),
    against_cvode("hires", 321.8122),
  },
})

--- A large L, against the solvers that its users would pick.
local List = require("pl.List")
local contest = require("bench.contest")

--- RK4 is stable up to this step times the spectral radius.
local RK4_LIMIT = 2.78

--- Exact solves by default, and then tuned: one kernel, and each method with equal steps.
---@param kernel string
---@param tolerance number
---@param steps table<string, integer> to start from, by method
---@param fast_tolerance number? to start from with equal steps, for a kernel whose cost it changes
---@return Entry[]
local function exact(kernel, tolerance, steps, fast_tolerance)
  local entries = List({ contest.by_default(tolerance) })
  for _, method in ipairs({ "merk4", "krogstad4", "merk5s", "merk6s" }) do
    if steps[method] then
      -- stylua: ignore
      entries:append({
        title = "merkgen, tuned", method = method, inner = "exact", kernel = kernel,
        steps = steps[method], tolerance = fast_tolerance,
      })
    end
  end
  return entries
end

--- CVODE, and the explicit solvers.
---@param steppers string[] of CVODE
---@param tolerance number to start from
---@param stiffness number the spectral radius times the time span
---@return Entry[]
local function peers(steppers, tolerance, stiffness)
  local entries = List(steppers):map(function(stepper)
    return { title = "CVODE", solver = "cvode", stepper = stepper, tolerance = tolerance }
  end)
  return entries:extend({
    { title = "LSRKStep", solver = "lsrk", stepper = "rkc", tolerance = tolerance },
    { title = "RK4", solver = "rk4", steps = math.ceil(stiffness / RK4_LIMIT) },
    { title = "GSL, order 8", solver = "gsl", stepper = "rk8pd", tolerance = tolerance },
  })
end

--- The rational kernel's smaller set of poles, which is quicker where vectors have under 8 lanes.
-- stylua: ignore
local FEW_POLES = {
  title = "merkgen, tuned", method = "krogstad4", inner = "exact", kernel = "rational",
  steps = 8, tolerance = 1e-6, holds_tolerance = true,
}

---@param name string
---@param size integer
---@param title string
---@param diffusivity number the largest
---@return Contest
local function front(name, size, title, diffusivity)
  return {
    name = name .. "-" .. size,
    title = title,
    setup = { problem = name .. "-" .. size, t_end = 3 },
    goal = 1e-8,
    patience = size > 10000 and 0.5 or 1,
    reference = { solver = "cvode", stepper = "bdf", tolerance = 1e-13 },
    entrants = exact("rational", 1e-4, { krogstad4 = 8, merk4 = 7, merk5s = 3, merk6s = 2 })
      .. List({ FEW_POLES })
      .. peers({ "bdf" }, 1e-6, 3 * 4 * diffusivity * (size / 5) ^ 2),
  }
end

local ETDRK4 = { title = "ETDRK4 with FFTW", solver = "etdrk4", steps = 18 }
local SQUARE = 512 * 512

-- stylua: ignore
local CONTESTS = {
  front("reaction_diffusion", 4001, "A front on 4001 points", 0.01),
  front("reaction_diffusion", 16001, "A front on 16001 points", 0.01),
  front("varying_front", 16001, "A front on 16001 points, with a varying coefficient", 0.015),
  {
    name = "allen_cahn",
    title = "Allen-Cahn on 512 × 512 points",
    setup = { problem = "allen_cahn-512", t_end = 1 },
    goal = 1e-7,
    patience = 3,
    reference = { solver = "etdrk4", steps = 160 },
    entrants = exact("transform", 1e-4, { merk4 = 9, krogstad4 = 17, merk5s = 6 })
      .. List({ ETDRK4 })
      .. peers({ "bdf_cg_fft" }, 1e-7, 0.08 * SQUARE),
  },
  {
    name = "varying_allen_cahn",
    title = "Allen-Cahn on 512 × 512 points, with a varying coefficient",
    setup = { problem = "varying_allen_cahn-512", t_end = 1 },
    goal = 1e-7,
    patience = 6,
    reference = { method = "merk4", inner = "exact", kernel = "polynomial", steps = 84 },
    entrants = exact("polynomial", 1e-5, { merk4 = 14 }, 2e-7)
      .. peers({ "bdf_cg_fft" }, 1e-7, 0.12 * SQUARE),
  },
  {
    name = "gray_scott",
    title = "Gray-Scott on 512 × 512 points",
    setup = { problem = "gray_scott-512", t_end = 6 },
    goal = 1e-7,
    patience = 2,
    reference = { solver = "rk4", steps = 200 },
    entrants = exact("transform", 1e-4, { krogstad4 = 2 })
      .. peers({ "bdf_gmres", "bdf_gmres_fft" }, 1e-7, 6 * (16e-5 * SQUARE + 0.3)),
  },
  {
    name = "chebyshev",
    title = "Allen-Cahn on 200 Chebyshev points",
    setup = { problem = "chebyshev-200", t_end = 30 },
    goal = 1e-7,
    patience = 0.5,
    reference = { solver = "cvode", stepper = "bdf", tolerance = 1e-13 },
    entrants = exact("propagator", 1e-4, { krogstad4 = 60, merk4 = 45, merk5s = 30 })
      .. peers({ "bdf" }, 1e-6, 30 * 4.8e-4 * 201 ^ 4),
  },
  {
    name = "jaynes_cummings",
    title = "Jaynes-Cummings, 400 complex unknowns",
    setup = { problem = "jaynes_cummings-10", t_end = 25 },
    goal = 1e-7,
    patience = 2,
    counts_products = true,
    reference = { solver = "gsl", stepper = "rk8pd", tolerance = 1e-13 },
    entrants = exact("polynomial", 1e-5, { krogstad4 = 800, merk6s = 200 }, 1e-8) .. {
      { title = "CVODE", solver = "cvode", stepper = "adams_fixed_point", tolerance = 1e-7 },
      { title = "RK4", solver = "rk4", steps = 15000 },
      { title = "GSL, order 8", solver = "gsl", stepper = "rk8pd", tolerance = 1e-5 },
    },
  },
}

return contest.section({ title = "A large L", contests = CONTESTS })

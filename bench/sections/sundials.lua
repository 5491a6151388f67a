--- Against SUNDIALS MRIStep, with the same H, m and inner tableau.
local markdown = require("bench.markdown")
local runs = require("bench.runs")
local timing = require("bench.timing")

local CASES = {
  bidirectional = { title = "bidirectional" },
  reaction_diffusion = { title = "reaction_diffusion" },
  stencil = { title = "1-D stencil, 10⁶ points" },
  gray_scott = { title = "Gray-Scott, 512 × 512", two_threads = true },
  callback = { title = "callback L, 10⁴ points" },
}

--- The two place their micro steps differently where m does not divide a node.
local AGREEMENT = 1e-9

---@type Section
local section = {
  cases = { "bidirectional", "reaction_diffusion", "stencil", "gray_scott", "callback" },
}

function section.programs(bench, case)
  local setup = runs.SETUPS[case]
  local rivals = { runs.generated(setup) }
  if CASES[case].two_threads then
    rivals[#rivals + 1] = runs.generated(setup, { threads = 2 })
  end
  if bench.sundials then
    local stepper = runs.sundials_has_merk(bench) and "merk4" or "gark4"
    rivals[#rivals + 1] = runs.solver(setup, "mristep", stepper)
  end
  return rivals
end

---@param case string
---@param ours Result
---@param peer Result?
---@return string[]
local function peer_row(case, ours, peer)
  local steps = ("%s, %d steps"):format(runs.describe(ours), ours.steps)
  local row = { CASES[case].title, steps, markdown.time(ours.seconds) }
  if peer then
    local gain = peer.seconds / ours.seconds
    row[4], row[5], row[6] =
      markdown.time(peer.seconds), markdown.factor(gain), markdown.error(peer.error)
    if peer.stepper == "merk4" then
      timing.expect(peer, AGREEMENT)
    end
  end
  return row
end

---@param serial Result
---@param threaded Result
---@return string[]
local function threads_row(serial, threaded)
  timing.expect(threaded, AGREEMENT)
  local gain = serial.seconds / threaded.seconds
  return {
    "the same, two threads against one",
    "",
    markdown.time(threaded.seconds),
    "",
    markdown.factor(gain),
    markdown.error(threaded.error),
  }
end

function section.report(bench, cases)
  local rows = {}
  for _, case in ipairs(cases) do
    local results = timing.race(bench, section.programs(bench, case))
    rows[#rows + 1] = peer_row(case, results[1], bench.sundials and results[#results])
    if CASES[case].two_threads then
      rows[#rows + 1] = threads_row(results[1], results[2])
    end
  end
  markdown.heading("Against SUNDIALS at the same steps")
  if runs.sundials_has_merk(bench) then
    markdown.paragraph("merk4 against MERK43 of SUNDIALS %s, both with RK4 inside.", bench.sundials)
  elseif bench.sundials then
    markdown.paragraph(
      "SUNDIALS %s has no MERK. It runs MRI-GARK-ERK45a, another method.",
      bench.sundials
    )
  else
    markdown.paragraph("SUNDIALS is missing.")
  end
  markdown.table({ "Case", "Steps", "merkgen", "SUNDIALS", "Speed-up", "Difference" }, rows)
end

return section

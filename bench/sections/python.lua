--- How soon a user has numbers: from `run`, and from the Python package against SciPy.
local failure = require("merkgen.failure")
local markdown = require("bench.markdown")
local path = require("pl.path")
local utils = require("pl.utils")

--- The names that bench/first_numbers.py prints.
local ROWS = {
  { "run_first", "`merkgen run` on ROBER, the first time" },
  { "run_again", "again, with another `--set`" },
  { "import_scipy", "starting Python and importing `scipy.integrate`" },
  { "fit_scipy", "the dosing fit, with SciPy's `solve_ivp` and LSODA" },
  { "fit_odeint", "with SciPy's `odeint`" },
  { "fit_first", "with merkgen, and its first build" },
  { "fit_cached", "with merkgen, and a build from the cache" },
  { "fit_built", "with a model that is loaded" },
  { "solve", "a short `solve` of that model" },
  { "solve_in_c", "its C call alone" },
}

---@type Section
local section = { cases = { "first_numbers" } }

function section.programs()
  return {}
end

function section.report()
  local python = os.getenv("PYTHON") or "/usr/bin/python3"
  local words = { python, "-B", "bench/first_numbers.py", path.abspath("generator/bin/merkgen") }
  local ok, _, output, errors = utils.executeex("PYTHONPATH=python " .. utils.quote_arg(words))
  if not ok then
    failure.raise(nil, "%s", errors)
  end
  local rows = {}
  for i, row in ipairs(ROWS) do
    rows[i] = { row[2], markdown.time(tonumber(output:match(row[1] .. " (%S+)"))) }
  end
  markdown.heading("From Python")
  markdown.table({ "Job", "Time" }, rows)
end

return section

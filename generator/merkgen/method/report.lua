--- What `check` and `show` print about a method or a tableau: lines of a label and a value.
local failure = require("merkgen.failure")
local implicit = require("merkgen.method.implicit")
local linear = require("merkgen.method.linear")
local plan = require("merkgen.method.plan")
local quality = require("merkgen.method.quality")
local tablex = require("pl.tablex")
local witness = require("merkgen.method.witness")

local report = {}

---@param lines string[]
---@param label string
---@param template string
---@param ... any
local function add(lines, label, template, ...)
  lines[#lines + 1] = ("  %-16s%s"):format(label, template:format(...))
end

---@param values any[]
---@return string
local function listed(values)
  return table.concat(tablex.imap(tostring, values), ", ")
end

---@param order integer
---@param proof Verdict
---@param digits integer?
---@return string
local function proved(order, proof, digits)
  local conditions = proof.count == 1 and "1 condition" or proof.count .. " conditions"
  if proof.rounded then
    local template = "order %d, checked only to the %d digits of its rounded entries (%s)"
    return template:format(order, digits, conditions)
  end
  return ("order %d, proved in exact arithmetic (%s)"):format(order, conditions)
end

--- Whether the error estimate sees the whole step, and by what means.
---@param lines string[]
---@param seen Witness
local function add_estimate(lines, seen)
  local means = seen.is_next and "N at the new u, which the next step reuses"
    or seen.problem and ("one more call of N, at s = %s"):format(seen.node)
    or ("a value of N that the step has, at s = %s"):format(seen.node)
  if seen.worst <= witness.SOUND then
    local template = "sound: a jump or kink of N anywhere in a step errs by at most %.2g estimates"
    add(lines, "estimate", template, seen.worst)
  else
    local template = "NOT sound: a jump or kink of N can err by %.2g estimates; use a fixed step"
    add(lines, "estimate", template, seen.worst)
  end
  add(lines, "", "the last forcing is held against %s", means)
end

---@param lines string[]
---@param subject Method
local function add_implicit(lines, subject)
  local flaw, scheme = implicit.flaw(subject), subject.implicit
  if flaw then
    failure.raise({ file = subject.path }, "in implicit, %s", flaw)
  end
  local template = "gamma = %s and %s solves: proved to keep the order, and L-stable"
  add(lines, "implicit", template, scheme.gamma, table.concat(scheme.solves, " + "))
end

--- The order, and that of the embedding.
---@param subject Method|Tableau
---@return string[]
function report.orders(subject)
  local digits = (subject.tableau or subject).digits
  local lines = { subject.name .. ": " .. proved(subject.order, subject.proof, digits) }
  if quality.exceeds_order(subject) then
    add(lines, "note", "the conditions of order %d hold too; declare it", subject.order + 1)
  end
  if subject.embedding then
    add(lines, "embedding", "%s", proved(subject.embedding.order, subject.embedding.proof, digits))
  elseif subject.embedded_order then
    local template = "order %d, from fast problem %d carried on to s = 1"
    add(lines, "embedding", template, subject.embedded_order, #subject.groups - 1)
    add_estimate(lines, plan.build(subject --[[@as Method]]).witness)
  else
    add(lines, "embedding", subject.family and "none, so it needs a fixed step" or "none")
  end
  if subject.implicit then
    add_implicit(lines, subject --[[@as Method]])
  end
  return lines
end

---@param lines string[]
---@param subject Method|Tableau
local function add_leading_error(lines, subject)
  local norm = quality.leading_error(subject)
  local step = subject.family and "H" or "h"
  local size = norm and ("%.3e %s^%d"):format(norm, step, subject.order + 1)
  add(lines, "leading error", "%s", size or "not found within the limit on work")
end

---@param lines string[]
---@param index integer
---@param problem FastProblem
local function add_problem(lines, index, problem)
  local start = problem.start == 1 and "u" or "U" .. problem.start
  local stops = {}
  for _, stop in ipairs(problem.stops) do
    local values = #stop.stages > 0 and "U" .. table.concat(stop.stages, " = U") or "the new u"
    stops[#stops + 1] = ("%s at s = %s"):format(values, stop.node)
  end
  local template = problem.span:is_zero() and "y = %s + H (%s)" or "from %s, y' = L y + %s"
  lines[#lines + 1] = ""
  add(lines, "fast problem " .. index, template, start, plan.describe_forcing(problem))
  add(lines, "", "gives %s", listed(stops))
end

---@param subject Method
---@return string[]
function report.method(subject)
  local lines, step = report.orders(subject), plan.build(subject)
  add(
    lines,
    "family",
    "%s",
    subject.tableau and "MIS, from " .. subject.tableau.name or subject.family:upper()
  )
  add(lines, step.linearises and "F calls" or "N calls", "%d", step.stage_count)
  add(lines, "fast span", "%s H", plan.span(step))
  add_leading_error(lines, subject)
  add(
    lines,
    "round-off",
    "amplified up to %.4g times",
    quality.amplification(plan.build(subject, true)):to_number()
  )
  for index, problem in ipairs(step.problems) do
    add_problem(lines, index, problem)
  end
  return lines
end

---@param tableau Tableau
---@return string[]
function report.tableau(tableau)
  local lines, limits = report.orders(tableau), linear.limits(tableau)
  add(lines, "stages", "%d, of which a step needs %d", #tableau.b, #linear.live(tableau).b)
  add_leading_error(lines, tableau)
  local template = "|h lambda| <= %g, |Im h lambda| <= %g, with a margin"
  add(lines, "stable for", template, limits.real, limits.imaginary)
  lines[#lines + 1] = ""
  add(lines, "c", "%s", listed(tableau.c))
  for stage = 2, #tableau.a do
    add(lines, ("a[%d]"):format(stage), "%s", listed(tableau.a[stage]))
  end
  add(lines, "b", "%s", listed(tableau.b))
  if tableau.embedding then
    add(lines, "embedded b", "%s", listed(tableau.embedding.b))
  end
  return lines
end

return report

--- The paper's figures beside ours, as Markdown tables.
local tables = {}

---@param heading string[]
---@param rows string[][]
---@return string
local function markdown(heading, rows)
  local lines = { "| " .. table.concat(heading, " | ") .. " |", ("|---"):rep(#heading) .. "|" }
  for _, row in ipairs(rows) do
    lines[#lines + 1] = "| " .. table.concat(row, " | ") .. " |"
  end
  return table.concat(lines, "\n") .. "\n"
end

---@param rate number?
---@return string
local function two_places(rate)
  return rate and ("%.2f"):format(rate) or ""
end

---@param done Experiment[]
---@return string
function tables.rates(done)
  local rows = {}
  for i, experiment in ipairs(done) do
    local row, curve = experiment.row, experiment.curve
    rows[i] = {
      row.problem,
      row.method,
      row.points_in_fit or "",
      two_places(row.published_rate),
      two_places(experiment.rate),
      ("%s (%d)"):format(two_places(curve.rate), #curve.fitted),
    }
  end
  local heading = { "Problem", "Method", "Points", "Paper", "Ours", "By `study`'s rule (points)" }
  return markdown(heading, rows)
end

---@param done Experiment[]
---@return string
function tables.inner_orders(done)
  local sorted, rows = { table.unpack(done) }, {}
  local function key(experiment)
    return experiment.row.method .. experiment.row.final_order .. experiment.row.stage_order
  end
  table.sort(sorted, function(a, b)
    return key(a) < key(b)
  end)
  for i, experiment in ipairs(sorted) do
    local row = experiment.row
    rows[i] = {
      row.method,
      row.stage_order,
      row.final_order,
      experiment.curve.problem.inner.order,
      two_places(row.published_rate),
      two_places(experiment.rate),
    }
  end
  return markdown({ "Method", "q", "r", "Theorem 2", "Paper", "Ours" }, rows)
end

---@class Search
---@field row PublishedRate
---@field curve Curve with the best m at each H

---@param searches Search[]
---@return string
function tables.best_substeps(searches)
  local rows = {}
  for i, search in ipairs(searches) do
    local row, each = search.row, {}
    for _, level in ipairs(search.curve.levels) do
      each[#each + 1] = not level.objection and level.best.substeps or nil
    end
    local paper = row.published_rate and row.m or ""
    rows[i] =
      { row.problem, row.method, paper, search.curve.best_substeps, table.concat(each, ", ") }
  end
  return markdown({ "Problem", "Method", "Paper", "Ours", "At each H, as it halves" }, rows)
end

return tables

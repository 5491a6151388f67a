--- What Luan, Chinomona and Reynolds (2020) ran and found; doi:10.1137/19M125621X, section 5.
local data = require("pl.data")
local resources = require("merkgen.resources")

local published = {}

---@class PublishedRate a row of published-rates.csv, which docs/paper.md explains
---@field problem string
---@field method string
---@field stage_order integer
---@field final_order integer
---@field m integer|"H/0.001"
---@field largest_H number
---@field points_in_fit integer
---@field published_rate number
---@field recomputed_rate number

published.PROBLEMS = { "reaction_diffusion", "brusselator", "one_directional", "bidirectional" }

--- Errors are measured this far apart.
published.OUTPUT_SPACING = 0.1

--- The two stiff problems keep this micro step; the two coupling problems keep m.
published.MICRO_STEP = 0.001

--- The values of m in the paper's search.
published.SEARCHED_SUBSTEPS = { 5, 10, 25, 50, 75, 85, 100, 125 }

local TABLEAUX = { "euler", "ralston2", "erk33", "rk4", "cash_karp5", "verner6" }

---@param method string
---@param order integer
---@return string name of the inner tableau
function published.tableau(method, order)
  return method == "mis_kw3" and "knoth_wolke3" or TABLEAUX[order]
end

---@return PublishedRate[]
function published.rates()
  local file = resources.path("paper", "published-rates.csv")
  local rows, rates = assert(data.read(file, { csv = true, no_convert = true })), {}
  for i, row in ipairs(rows) do
    rates[i] = {}
    for column, name in ipairs(rows.fieldnames) do
      rates[i][name] = tonumber(row[column]) or row[column]
    end
  end
  return rates
end

return published

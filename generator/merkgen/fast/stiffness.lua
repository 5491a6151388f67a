--- A rough size of L at the parameters' defaults, for the cost model. Nothing else may rest on it:
--- the generated code finds its own bounds.
local evaluate = require("merkgen.formula.evaluate")
local mesh = require("merkgen.problem.mesh")
local operators = require("merkgen.operators")
local tree = require("merkgen.formula.tree")

local stiffness = {}

--- Of a stored matrix, only about this many rows are looked at.
local SAMPLED_ROWS = 200

--- Gershgorin's discs of some rows.
---@class Discs
---@field values table<string, number> of the parameters
---@field radius number
---@field decay number the fastest that a diagonal entry gives

---@param discs Discs
---@param row { [1]: Formula, is_diagonal: boolean? }[]
local function add_row(discs, row)
  local sum, diagonal = 0, 0
  for _, item in ipairs(row) do
    local is_known = mesh.is_uniform(item[1]) and not tree.holds(item[1], "time")
    local re, im = tree.parts(is_known and evaluate.value(item[1], discs.values) or 0.0)
    sum = sum + math.abs(re or 0) + math.abs(im or 0)
    diagonal = diagonal - (item.is_diagonal and re or 0)
  end
  discs.radius = sum > discs.radius and sum or discs.radius
  discs.decay = diagonal > discs.decay and diagonal or discs.decay
end

---@param discs Discs
---@param form Form that lists its entries
local function add_stored(discs, form)
  local stride, row = form.size // SAMPLED_ROWS + 1, {}
  for k, i in ipairs(form.rows) do
    if (i - 1) % stride == 0 or i == form.size then
      row[#row + 1] = { form.values[k], is_diagonal = form.columns[k] == i }
      if form.rows[k + 1] ~= i then
        add_row(discs, row)
        row = {}
      end
    end
  end
end

---@param discs Discs
---@param axes Entry[][] centred weights
local function add_weights(discs, axes)
  local row = {}
  for _, weights in ipairs(axes) do
    for k, weight in ipairs(weights) do
      row[#row + 1] = { weight, is_diagonal = 2 * k == #weights + 1 }
    end
  end
  add_row(discs, row)
end

--- Coupled fields are looked at in the middle of their domain.
---@param discs Discs
---@param form Form
local function add_terms(discs, form)
  local middle, rows = {}, {}
  for k, axis in ipairs(form.domain.axes) do
    middle[k] = axis.points // 2
  end
  local at_middle = mesh.at_point(form.domain, middle)
  for _, term in ipairs(form.terms) do
    local is_here = table.concat(term.offset):find("^0*$") and term.row == term.column
    local is_linear = not tree.holds(term.coefficient, "state")
    rows[term.row] = rows[term.row] or {}
    table.insert(
      rows[term.row],
      { is_linear and at_middle(term.coefficient) or 0.0, is_diagonal = is_here }
    )
  end
  for _, row in pairs(rows) do
    add_row(discs, row)
  end
end

---@param problem Problem
---@return number radius of L's eigenvalues; 0 if nothing is known
---@return boolean turns whether L oscillates, rather than decays
function stiffness.of(problem)
  local discs = { values = {}, radius = 0, decay = 0 }
  for _, parameter in ipairs(problem.parameters) do
    discs.values[parameter.name] = parameter.value + 0.0
  end
  for _, block in ipairs(operators.blocks_of(problem.L)) do
    local form = block.form
    if form.rows then
      add_stored(discs, form)
    elseif form.weights then
      add_weights(discs, form.shape and form.weights or { form.weights })
    elseif form.terms then
      add_terms(discs, form)
    end
  end
  return math.min(discs.radius, 1e300), discs.decay < 0.2 * discs.radius
end

return stiffness

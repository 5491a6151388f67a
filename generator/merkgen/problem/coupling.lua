--- An L on fields, as terms: each takes one field at one neighbour, times a coefficient, to another
--- field. With constant coefficients and no coupling, it is one stencil or grid for each field.
local differentiate = require("merkgen.formula.differentiate")
local limits = require("merkgen.limits")
local mesh = require("merkgen.problem.mesh")
local tree = require("merkgen.formula.tree")

local coupling = {}

---@class FieldTerm
---@field row integer the field whose rate it adds to
---@field column integer the field that it reads
---@field offset Offset
---@field coefficient Formula over the leaves of merkgen.problem.mesh
---@field weight Entry? the same, if it is a constant of the run

---@param a FieldTerm
---@param b FieldTerm
---@return boolean
local function precedes(a, b)
  for axis = 3, 1, -1 do
    if a.row == b.row and a.column == b.column and a.offset[axis] ~= b.offset[axis] then
      return a.offset[axis] < b.offset[axis]
    end
  end
  return a.row < b.row or a.row == b.row and a.column < b.column
end

--- The Jacobian of some rates, which for linear ones is L itself.
---@param domain Domain
---@param rates Formula[] one for each field
---@param largest number? as in differentiate.along
---@return Form
function coupling.form(domain, rates, largest)
  local terms, ends = {}, {}
  for row, rate in ipairs(rates) do
    ends[row] = mesh.ends(domain, row)
    for _, node in ipairs(tree.nodes({ rate })) do
      local leaf = mesh.leaf(node)
      local slope = leaf and leaf.field and differentiate.by(node, error, largest)(rate) or 0.0
      if slope ~= 0 then
        local weight = mesh.is_uniform(slope) and not tree.holds(slope, "time") and slope or nil
        terms[#terms + 1] = {
          row = row,
          column = leaf.field,
          offset = leaf.offset,
          coefficient = slope,
          weight = weight,
        }
      end
    end
  end
  table.sort(terms, precedes)
  local size = #rates * domain.points
  return { kind = "coupled", size = size, domain = domain, ends = ends, terms = terms }
end

--- The one axis that an offset lies along; nothing for a diagonal one.
---@param offset Offset
---@return integer?
local function axis_of(offset)
  local x, y, z = table.unpack(offset)
  return y == 0 and z == 0 and 1 or x == 0 and z == 0 and 2 or x == 0 and y == 0 and 3 or nil
end

---@param form Form coupled
---@param field integer
---@param weights table<integer, Entry>[] by axis and offset
---@return Form
local function block_of(form, field, weights)
  local shape, lists = {}, {}
  for axis, along in ipairs(form.domain.axes) do
    local reach = 0
    for offset in pairs(weights[axis]) do
      reach = math.max(reach, math.abs(offset))
    end
    shape[axis], lists[axis] = along.points, {}
    for offset = -reach, reach do
      table.insert(lists[axis], weights[axis][offset] or 0.0)
    end
  end
  local size, ends = form.domain.points, form.ends[field]
  return #shape == 1 and { kind = "stencil", size = size, weights = lists[1], ends = ends }
    or { kind = "grid", size = size, shape = shape, weights = lists, ends = ends }
end

--- The same L as stencils or grids, if it is that simple.
---@param form Form coupled
---@return Form?
function coupling.as_stencils(form)
  local weights, blocks = {}, {}
  for field in ipairs(form.ends) do
    weights[field] = { {}, {}, {} }
  end
  for _, term in ipairs(form.terms) do
    local axis = term.weight and term.row == term.column and axis_of(term.offset)
    if not axis or 2 * math.abs(term.offset[axis]) + 1 > limits.stencil_weights then
      return nil
    end
    weights[term.row][axis][term.offset[axis]] = term.weight
  end
  for field in ipairs(form.ends) do
    blocks[field] = block_of(form, field, weights[field])
  end
  return #blocks == 1 and blocks[1] or { kind = "blocks", size = form.size, blocks = blocks }
end

return coupling

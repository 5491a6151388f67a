--- How the rational kernel lays L out as one narrow band: fields interleaved, and rings folded.
local operators = require("merkgen.operators")

local layout = {}

---@class Reordering rows that do not keep their order
---@field first integer from 0
---@field band Band

---@class BandLayout
---@field reach integer rows on each side of the diagonal
---@field period integer rows after which constant coefficients repeat
---@field reorderings Reordering[]

--- The rows on each side of the diagonal, once the band is in order.
---@param band Band
---@return integer
local function reach_of(band)
  local fields, fold = band.fields or 1, band.wraps and 2 or 1
  local across = fields > 1 and (band.cross_reach or band.reach) * fold * fields + fields - 1 or 0
  return math.max(band.reach * fold * fields, across)
end

---@param form Form
---@return BandLayout? nil if some part of L has no band
function layout.of(form)
  local result, first, longest = { reach = 1, period = 1, reorderings = {} }, 0, 0
  for _, block in ipairs(operators.blocks_of(form)) do
    local bands = operators.band(block.form)
    if not bands then
      return nil
    end
    for _, band in ipairs(bands) do
      local period, size = (band.fields or 1) * (band.wraps and 2 or 1), band.size or math.huge
      result.reach = math.max(result.reach, reach_of(band))
      if period > 1 then
        table.insert(result.reorderings, { first = first, band = band })
      end
      if size > longest then
        result.period, longest = period, size
      end
      first = first + (band.size or 0)
    end
  end
  result.period = math.min(result.period, result.reach)
  return result
end

return layout

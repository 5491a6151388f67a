--- What stencils and grids share. All their blocks get one shape, wide enough for any of them, and
--- differ only in a row of a table. Taps that have the same weight in every block share one
--- multiplication, and those that are zero in every block vanish.
local coefficients = require("merkgen.emit.coefficients")
local entry = require("merkgen.problem.entry")
local number = require("merkgen.emit.number")

local taps = {}

---@class Tap
---@field axis integer from 1
---@field offset integer

---@class TapGroup
---@field place integer of its weight in a block's row, from 0
---@field taps Tap[]

---@class StencilLayout
---@field reach integer[] along each axis
---@field groups TapGroup[]
---@field scalar Scalar
---@field symmetric boolean whether each block's first axis reads the same backwards

--- The weight of each tap in each block. The first axis carries the centre of all axes.
---@param blocks Entry[][][] the weights, by block and axis
---@param axis integer
---@param offset integer
---@return Entry[]
local function weights_at(blocks, axis, offset)
  local result = {}
  for b, axes in ipairs(blocks) do
    result[b] = 0.0
    for along, weights in ipairs(axes) do
      if offset == 0 and axis == 1 or offset ~= 0 and along == axis then
        result[b] = entry.add(result[b], weights[#weights // 2 + 1 + offset] or 0.0)
      end
    end
  end
  return result
end

---@param a Entry[]
---@param b Entry[]? zeros if left out
---@return boolean
local function all_equal(a, b)
  for k, value in ipairs(a) do
    if not entry.equal(value, b and b[k] or 0.0) then
      return false
    end
  end
  return true
end

--- Declares the weights: for each block, each axis in turn.
---@param unit Unit
---@param name string
---@param blocks Entry[][][]
---@return StencilLayout
---@return string weights a C array
function taps.declare(unit, name, blocks)
  local layout, columns = { reach = {}, groups = {}, symmetric = true, scalar = unit.scalar }, {}
  for axis = 1, #blocks[1] do
    local reach = axis == 1 and 1 or 0
    for _, axes in ipairs(blocks) do
      reach = math.max(reach, #axes[axis] // 2)
    end
    layout.reach[axis] = reach
    for offset = -reach, reach do
      local weights, group = weights_at(blocks, axis, offset), nil
      columns[#columns + 1] = weights
      for _, known in ipairs(layout.groups) do
        group = all_equal(weights, columns[known.place + 1]) and known or group
      end
      if not group and (not all_equal(weights) or axis == 1 and offset == 0) then
        group = { place = #columns - 1, taps = {} }
        table.insert(layout.groups, group)
      end
      if group and (axis == 1 or offset ~= 0) then
        table.insert(group.taps, { axis = axis, offset = offset })
      end
      layout.symmetric = layout.symmetric
        and (axis > 1 or all_equal(weights, weights_at(blocks, axis, -offset)))
    end
  end
  local entries = {}
  for b = 1, #blocks do
    for _, weights in ipairs(columns) do
      entries[#entries + 1] = weights[b]
    end
  end
  return layout, coefficients.declare(unit, name .. "_weights", entries)
end

--- Writes the locals w0, w1, ... that `taps.sum` uses.
---@param out Code
---@param layout StencilLayout
---@param weight string a format for one weight, given its place
function taps.load(out, layout, weight)
  for _, group in ipairs(layout.groups) do
    if #group.taps > 0 then
      out:line("const scalar w%d = " .. weight .. ";", group.place, group.place)
    end
  end
end

--- The weighted sum over the taps.
---@param layout StencilLayout
---@param read fun(tap: Tap): string? nothing leaves the tap out
---@return string[] terms
function taps.sum(layout, read)
  local terms = {}
  for _, group in ipairs(layout.groups) do
    local operands = {}
    for _, tap in ipairs(group.taps) do
      operands[#operands + 1] = read(tap)
    end
    terms[#terms + 1] = #operands > 0
        and number.product("w" .. group.place, number.group(operands), layout.scalar)
      or nil
  end
  return terms
end

---@param form Form a stencil or a grid
---@return Stencils
function taps.stencils(form)
  local terms = {}
  for axis, weights in ipairs(form.shape and form.weights or { form.weights }) do
    for k, weight in ipairs(weights) do
      local term = { row = 1, column = 1, offset = { 0, 0, 0 }, weight = weight }
      term.offset[axis] = k - 1 - #weights // 2
      terms[#terms + 1] = weight ~= 0 and term or nil
    end
  end
  return { shape = form.shape or { form.size or 0 }, ends = { form.ends }, terms = terms }
end

---@param form Form a stencil or a grid
---@return StencilTerm[]
function taps.sample(form)
  return taps.stencils(form).terms
end

--- An `axis_ends` of templates/operators/axis.c.
---@param ends Ends
---@return string
function taps.ends(ends)
  return ("{%s, %s}"):format(ends.low:upper(), ends.high:upper())
end

--- x[i + offset].
---@param x string
---@param offset integer
---@return string
function taps.beside(x, offset)
  return ("%s[%s]"):format(x, number.shifted("i", offset))
end

return taps

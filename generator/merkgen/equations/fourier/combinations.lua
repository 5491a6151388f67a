--- The part of a formula that can be worked out mode by mode: a sum of derivatives, with
--- coefficients that are the same everywhere, of operands that cannot be taken apart further.
local mesh = require("merkgen.problem.mesh")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local combinations = {}

---@class Summand
---@field operand Formula a field; 1; or a formula that is known only at the points
---@field orders integer[] of dx, dy, dz and lap
---@field filter Formula? a further factor of each mode; see filters.lua
---@field coefficient Formula

---@alias Combination Summand[] no two have the same operand, orders and filter

--- What the symbol of a multiplier or a determined field stands for.
---@class Filtered
---@field filter Formula
---@field at_rest Formula the filter's value for a constant
---@field source Formula

local PLACES = { dx = 1, dy = 2, dz = 3, lap = 4 }
combinations.NO_ORDERS = { 0, 0, 0, 0 }

--- Equal for summands that do the same to each mode, but for their coefficients.
---@param summand Summand
---@return string
function combinations.action(summand)
  return table.concat(summand.orders, " ")
    .. (summand.filter and " " .. tostring(summand.filter) or "")
end

---@param summands Summand[]
---@return Combination
function combinations.merged(summands)
  local result, known = {}, {}
  for _, summand in ipairs(summands) do
    local key, operand = combinations.action(summand), summand.operand
    known[operand] = known[operand] or {}
    local twin = known[operand][key]
    if twin then
      twin.coefficient = tree.add(twin.coefficient, summand.coefficient)
    else
      result[#result + 1] = tablex.copy(summand)
      known[operand][key] = result[#result]
    end
  end
  return tablex.filter(result, function(summand)
    return summand.coefficient ~= 0
  end)
end

---@param combination Combination
---@param factor Formula
---@param into Summand[]? receives the summands
---@return Summand[]
local function scaled(combination, factor, into)
  into = into or {}
  for _, summand in ipairs(combination) do
    into[#into + 1] = tablex.copy(summand)
    into[#into].coefficient = tree.multiply(factor, summand.coefficient)
  end
  return into
end

---@param combination Combination
---@param node Node a derivative
---@return Combination
local function derived(combination, node)
  local result, place = {}, PLACES[node.name]
  for _, summand in ipairs(combination) do
    if summand.operand ~= 1 then
      local orders = tablex.copy(summand.orders)
      orders[place] = orders[place] + (node.name == "lap" and 1 or node.order)
      result[#result + 1] = tablex.union(summand, { orders = orders })
    end
  end
  return result
end

---@param combination Combination of its source
---@param image Filtered
---@return Summand[]
local function filtered(combination, image)
  return tablex.imap(function(summand)
    if summand.operand == 1 or not tree.holds(image.filter, "wave") then
      return tablex.union(
        summand,
        { coefficient = tree.multiply(image.at_rest, summand.coefficient) }
      )
    end
    return tablex.union(summand, { filter = tree.multiply(image.filter, summand.filter or 1.0) })
  end, combination)
end

---@param f Formula
---@return boolean
local function is_coefficient(f)
  return mesh.is_uniform(f) and not tree.holds(f, "derivative")
end

--- A function that splits a product into its uniform factors and the rest. The rest of a * b and
--- of b * a is one node, so that it is transformed once.
---@return fun(f: Formula): Formula, Formula
local function factoriser()
  local factors, rests, is_seen = {}, {}, {}
  local function factorise(f)
    local op = tree.op(f)
    if is_coefficient(f) then
      return f, 1.0
    elseif not rests[f] and (op == "*" or op == "/" and is_coefficient(f[2])) then
      local a, x = factorise(f[1])
      local b, y = factorise(f[2])
      local swapped = tree.multiply(y, x)
      factors[f] = tree.rebuild(f, a, b)
      rests[f] = is_seen[swapped] and swapped or tree.multiply(x, y)
      is_seen[rests[f]] = true
    end
    return factors[f] or 1.0, rests[f] or f
  end
  return factorise
end

--- A function that takes formulas apart.
---@param find fun(symbol: Formula): Filtered?
---@return fun(f: Formula): Combination
function combinations.reader(find)
  local factorise, done = factoriser(), {}
  local function read(f)
    if not done[f] then
      local factor, rest = factorise(f)
      local op = tree.op(rest)
      local image = find(rest)
      local summands
      if image then
        summands = filtered(read(image.source), image)
      elseif op == "+" or op == "-" then
        summands = scaled(read(rest[2]), op == "-" and -1.0 or 1.0, scaled(read(rest[1]), 1.0))
      elseif op == "negate" then
        summands = scaled(read(rest[1]), -1.0)
      elseif op == "derivative" then
        summands = derived(read(rest[1]), rest)
      else
        summands = { { operand = rest, orders = combinations.NO_ORDERS, coefficient = 1.0 } }
      end
      done[f] = combinations.merged(scaled(summands, factor))
    end
    return done[f]
  end
  return read
end

return combinations

--- noise() in `initial`: numbers that are uniform on (-1, 1), and depend only on the seed, on which
--- call of noise() it is, and on the point. templates/programs/noise.c gives the same in C.
local tree = require("merkgen.formula.tree")

local noise = {}

local GOLDEN_RATIO = 0x9E3779B97F4A7C15

--- Output `count` of Steele, Lea and Flood's generator SplitMix64.
---@param state integer
---@param count integer
---@return integer
local function split_mix(state, count)
  local bits = state + count * GOLDEN_RATIO
  bits = (bits ~ bits >> 30) * 0xBF58476D1CE4E5B9
  bits = (bits ~ bits >> 27) * 0x94D049BB133111EB
  return bits ~ bits >> 31
end

--- The symbol for one call of noise(). Its index is the state of a generator of its own.
---@param seed integer
---@param call integer from 1
---@return Node
function noise.symbol(seed, call)
  return tree.symbol("noise", ("noise%d"):format(call), split_mix(seed, call))
end

---@param symbol Node
---@param point integer from 0
---@return number
function noise.value(symbol, point)
  return ((split_mix(symbol.index, point + 1) >> 12) + 0.5) * 0x1p-51 - 1
end

--- The calls of noise() in a formula.
---@param f Formula
---@return Node[]
function noise.calls_in(f)
  local calls = {}
  for _, node in ipairs(tree.nodes({ f })) do
    calls[#calls + 1] = node.kind == "noise" and node or nil
  end
  return calls
end

---@param doc Document
---@return integer
function noise.read_seed(doc)
  local seed = doc.value.seed or 0
  seed = type(seed) == "number" and seed >= 0 and math.tointeger(seed)
  return seed or doc:expected({ "seed" }, "a whole number, 0 or more")
end

return noise

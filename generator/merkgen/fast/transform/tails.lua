--- A transform spreads the round-off of a field's largest value over all its points, which other
--- kernels do not. That matters where a start is zero or tiny over a region, as it is ahead of a
--- front: an unstable state grows from the noise, and a root or logarithm of it fails.
local evaluate = require("merkgen.formula.evaluate")
local noise = require("merkgen.equations.noise")
local tree = require("merkgen.formula.tree")

local tails = {}

local SAMPLES, GOLDEN = 400, (math.sqrt(5) - 1) / 2

--- A tail has this share of the points, which the nodes of a wave do not, below this relative size.
local SHARE, TINY = 0.05, 1e-10

---@param count integer of points
---@param size_at fun(point: integer): number from 0
---@return boolean
local function has_tail(count, size_at)
  local sizes = {}
  for k = 1, SAMPLES do
    local size = size_at(math.floor(k * GOLDEN % 1 * count))
    sizes[k] = size == size and size or 0
  end
  table.sort(sizes)
  return sizes[math.ceil(SHARE * SAMPLES)] <= TINY * sizes[SAMPLES]
end

---@param re number?
---@param im number?
---@return number
local function size_of(re, im)
  return math.abs(re or 0) + math.abs(im or 0)
end

--- Whether the start may have such a region, in any field. One that the file does not give may.
---@param problem Problem
---@param found Modes
---@return boolean
function tails.in_start(problem, found)
  local domain = problem.domain
  if domain and problem.initial_for then
    local known = evaluate.by_name(problem.parameters)
    for _, state in ipairs(problem.equations.states) do
      local value_at, draws = evaluate.compile(state.initial), noise.calls_in(state.initial)
      local function size_at(point)
        for _, call in ipairs(draws) do
          known[call.name] = noise.value(call, point)
        end
        for _, axis in ipairs(domain.axes) do
          known[axis.name], point =
            axis.first + point % axis.points * axis.step, point // axis.points
        end
        return size_of(tree.parts(value_at(known)))
      end
      if has_tail(domain.points, size_at) then
        return true
      end
    end
    return false
  end
  if not (problem.initial and problem.dimension) then
    return true
  end
  for _, basis in ipairs(found.bases) do
    local count = found.coupled
    for _, points in ipairs(basis.shape) do
      count = count * points
    end
    local function size_at(point)
      local value = problem.initial[basis.offset + point + 1]
      return type(value) == "table" and size_of(value[1], value[2]) or size_of(value)
    end
    if has_tail(count, size_at) then
      return true
    end
  end
  return false
end

return tails

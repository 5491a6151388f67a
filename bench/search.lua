--- Finds a solver's quickest way to a given error. Each family of settings is a ladder of ever
--- shorter steps or tighter tolerances, which is climbed in strides and then rung by rung. A rung
--- counts only if the next two also reach the error, so that no one wins by a lucky cancellation.
local runs = require("bench.runs")
local timing = require("bench.timing")

local search = {}

---@alias Ladder fun(rung: integer): Run? from rung 0; nil past the top

local STRIDE = 8 -- rungs to an octave of steps, and to a decade of tolerance
local MOST_STEPS, LOOSEST, TIGHTEST = 2 ^ 15, 1e-3, 1e-14
local CONFIRMATIONS = 2
local HOPELESS = 4 -- times the solver's best so far; two such strides in a row end a ladder
local FINALISTS = 3

---@param run Run
---@return Ladder
function search.over_steps(run)
  return function(rung)
    local steps = math.max(rung // 2 + 1, math.floor(2 ^ (rung / STRIDE)))
    return steps <= MOST_STEPS and runs.with(run, { steps = steps }) or nil
  end
end

---@param run Run
---@return Ladder
function search.over_tolerances(run)
  return function(rung)
    local tolerance = LOOSEST * 10 ^ (-rung / STRIDE)
    return tolerance >= TIGHTEST and runs.with(run, { tolerance = tolerance }) or nil
  end
end

--- The first stride that reaches the goal.
---@param probe fun(rung: integer): Result?
---@param goal number
---@param patience number seconds
---@return integer? rung
local function stride_up(probe, goal, patience)
  local rung, slow = 0, 0
  for result in
    function()
      return probe(rung)
    end
  do
    if result.error <= goal then
      return rung
    end
    rung, slow = rung + STRIDE, result.seconds > patience and slow + 1 or 0
    if slow == 2 then
      break
    end
  end
  return nil
end

--- The lowest rung that counts.
---@param probe fun(rung: integer): Result?
---@param goal number
---@param patience number seconds
---@return Result?
local function climb(probe, goal, patience)
  local reached = stride_up(probe, goal, patience)
  if not reached then
    return nil
  end
  local streak = {}
  for rung = math.max(reached - STRIDE + 1, 0), math.huge do
    local result = probe(rung)
    if not result or result.error > goal and result.seconds > patience then
      break
    end
    streak = result.error <= goal and { result, table.unpack(streak) } or {}
    if #streak > CONFIRMATIONS then
      return streak[#streak]
    end
  end
  return nil
end

--- The few settings that seem quickest, to be timed with care.
---@param bench Bench
---@param ladders Ladder[]
---@param reference string
---@param goal number
---@return Result[]
function search.finalists(bench, ladders, reference, goal)
  local found, quickest = {}, math.huge
  for _, ladder in ipairs(ladders) do
    local result = climb(function(rung)
      local run = ladder(rung)
      return run and timing.probe(bench, run, reference)
    end, goal, HOPELESS * quickest)
    if result then
      found[#found + 1] = timing.race(runs.with(bench, { rounds = 1 }), { result }, reference)[1]
      quickest = math.min(quickest, found[#found].seconds)
    end
  end
  table.sort(found, function(a, b)
    return a.seconds < b.seconds
  end)
  return { table.unpack(found, 1, math.min(#found, FINALISTS)) }
end

return search

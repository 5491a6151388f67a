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
local HOPELESS, CHANCES = 4, 2 -- a ladder ends at runs so many times slower than the solver's best
local COLD_START = 5e-4 -- seconds that a probe may lose to cold caches and page faults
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

--- The lowest rung that counts.
---@param probe fun(rung: integer): Result? nil ends the climb
---@param goal number
---@return Result?
local function climb(probe, goal)
  local rung, result = 0, probe(0)
  while result and result.error > goal do
    rung = rung + STRIDE
    result = probe(rung)
  end

  local streak = {}
  rung = math.max(rung - STRIDE, -1)
  while result and #streak <= CONFIRMATIONS do
    rung = rung + 1
    result = probe(rung)
    streak = result and result.error <= goal and { result, table.unpack(streak) } or {}
  end
  return streak[#streak]
end

--- Probes a ladder, as far as its runs may still be the quickest. One that seems too slow is tried
--- again, so that a busy machine cannot throw out a winner.
---@param bench Bench
---@param ladder Ladder
---@param reference string
---@param patience number seconds
---@return fun(rung: integer): Result?
local function prober(bench, ladder, reference, patience)
  return function(rung)
    local run = ladder(rung)
    for _ = 1, run and CHANCES or 0 do
      local result = timing.probe(bench, run, reference)
      if result.seconds <= patience then
        return result
      end
    end
    return nil
  end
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
    local result = climb(prober(bench, ladder, reference, HOPELESS * quickest + COLD_START), goal)
    found[#found + 1] = result
    quickest = math.min(quickest, result and result.seconds or math.huge)
  end
  for i, warm in ipairs(timing.race(runs.with(bench, { rounds = 1 }), found, reference)) do
    found[i].seconds = math.min(found[i].seconds, warm.seconds)
  end
  table.sort(found, function(a, b)
    return a.seconds < b.seconds
  end)
  return { table.unpack(found, 1, math.min(#found, FINALISTS)) }
end

return search

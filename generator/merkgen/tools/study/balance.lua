--- Finds the best m for one H, as the paper defines it: where fast and slow errors balance.
---
--- The slow error is what is left when more micro steps no longer help. A smaller m adds a fast
--- error, and the best m is the smallest at which that has not yet doubled the total. Below it a
--- run wastes calls of N, and above it, micro steps.
local limits = require("merkgen.limits")
local rates = require("merkgen.tools.study.rates")
local session = require("merkgen.tools.study.session")

local balance = {}

--- The values of m to try: the small ones, and then a decade, over and over.
local SMALL, DECADE = { 1, 2, 3, 5, 7 }, { 10, 15, 25, 35, 50, 75 }

--- More micro steps no longer help if about twice as many change the error by less than this.
local SETTLED = 0.1

---@return integer[]
local function make_ladder()
  local ladder, scale = { table.unpack(SMALL) }, 1
  while DECADE[#DECADE] * scale <= limits.substeps do
    for _, m in ipairs(DECADE) do
      ladder[#ladder + 1] = m * scale
    end
    scale = 10 * scale
  end
  return ladder
end

local LADDER = make_ladder()

--- The lowest rung that holds at least m, or else the highest.
---@param m integer
---@return integer
local function rung_of(m)
  local rung = 1
  while rung < #LADDER and LADDER[rung] < m do
    rung = rung + 1
  end
  return rung
end

--- Whether more micro steps have only added their round-off, so that still more would add more.
---@param reference Reference
---@param trial Trial
---@param coarser Trial
---@return boolean
local function is_spoilt(reference, trial, coarser)
  local round_off = reference.epsilon * reference.size * trial.steps * trial.substeps
  return trial.error > coarser.error and trial.error <= round_off
end

--- The trial whose error is the slow error. The climb starts from the m that the integrator would
--- choose, which is stable and follows the fast oscillations.
---@param subject Subject
---@param step number
---@return Trial
function balance.resolve(subject, step)
  local open = subject.session
  local automatic = subject:trial(step)
  if automatic.is_cut_off then
    return automatic
  end
  local rung = rung_of(session.substeps_of(subject.problem, automatic))
  local trial = subject:trial(step, LADDER[rung])
  while rung + 2 <= #LADDER and trial.seconds <= open.effort.time_limit do
    local coarser = trial
    rung = rung + 2
    trial = subject:trial(step, LADDER[rung])
    local noise = math.max(SETTLED * trial.error, rates.floor(open.reference, trial.steps))
    if trial.failure or math.abs(trial.error - coarser.error) <= noise then
      break
    elseif is_spoilt(open.reference, trial, coarser) then
      return coarser
    end
  end
  return trial
end

--- Lowers m for as long as the error stays within a bound.
---@param subject Subject
---@param start Trial within the bound, with an m from balance.resolve
---@param bound number
---@return Trial last the one with the fewest micro steps that is within it
---@return Trial[] all that were tried, the first beyond it too
function balance.descend(subject, start, bound)
  local last, tried = start, { start }
  for rung = rung_of(start.substeps) - 1, 1, -1 do
    local trial = subject:trial(start.step, LADDER[rung])
    tried[#tried + 1] = trial
    if trial.error > bound then
      break
    end
    last = trial
  end
  return last, tried
end

---@param subject Subject
---@param resolved Trial from balance.resolve, and no failure
---@return Trial best
---@return Trial[] tried
function balance.best(subject, resolved)
  local floor = rates.floor(subject.session.reference, resolved.steps)
  return balance.descend(subject, resolved, math.max(2 * resolved.error, floor))
end

return balance

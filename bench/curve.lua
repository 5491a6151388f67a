--- Reads a cost at a given error off a sweep of tolerances, and sums up such figures.
local curve = {}

--- The last run of the sweep that misses the error, and the one after it. If none misses, or that
--- one failed, both are the same run: nothing is extrapolated.
---@param sweep Result[] from loose to tight
---@param error number
---@return Result[]? bracket nil if the sweep does not reach the error
function curve.bracket(sweep, error)
  local last = #sweep
  while last > 0 and sweep[last].error <= error do
    last = last - 1
  end
  local above, below = sweep[last], sweep[last + 1]
  return below and { above and above.error < math.huge and above or below, below }
end

--- Linear interpolation of log cost in log error.
---@param bracket Result[]
---@param error number
---@param cost "seconds"|"slow_evals"
---@return number
function curve.cost_at(bracket, error, cost)
  local above, below = bracket[1], bracket[2]
  if above == below then
    return below[cost]
  end
  local share = math.log(above.error / error) / math.log(above.error / below.error)
  return above[cost] * (below[cost] / above[cost]) ^ share
end

---@param values number[]
---@return number
function curve.geometric_mean(values)
  local sum = 0
  for _, value in ipairs(values) do
    sum = sum + math.log(value)
  end
  return math.exp(sum / #values)
end

--- The least-squares slope of log y over log x.
---@param x number[]
---@param y number[]
---@return number
function curve.exponent(x, y)
  local centre, covariance, variance = curve.geometric_mean(x), 0, 0
  for i = 1, #x do
    local offset = math.log(x[i] / centre)
    covariance, variance = covariance + offset * math.log(y[i]), variance + offset ^ 2
  end
  return covariance / variance
end

return curve

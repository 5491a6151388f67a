--- The extent of the stability region of a polynomial R, by bisection. It uses only + - * and /, so
--- that every machine finds the same bits.
local stability = {}

local BISECTIONS = 24
local SAMPLES_PER_DEGREE = 12
--- Some good tableaux have |R| just above 1 all along the imaginary axis.
local ALLOWED_GROWTH = 1.001

--- |R(x + i y)|^2.
---@param coefficients number[] of R, from the constant up
---@param x number
---@param y number
---@return number
local function squared_size(coefficients, x, y)
  local real, imaginary = 0.0, 0.0
  for i = #coefficients, 1, -1 do
    real, imaginary = real * x - imaginary * y + coefficients[i], real * y + imaginary * x
  end
  return real * real + imaginary * imaginary
end

---@param holds fun(x: number): boolean true at `good`, and false from some point on
---@param good number
---@param bad number
---@return number last
local function bisect(holds, good, bad)
  for _ = 1, BISECTIONS do
    local middle = (good + bad) / 2
    if holds(middle) then
      good = middle
    else
      bad = middle
    end
  end
  return good
end

--- The length of the stability interval on the negative real axis.
---@param coefficients number[] of R, from the constant up
---@return number
function stability.real_extent(coefficients)
  local function is_stable(x)
    return squared_size(coefficients, -x, 0.0) <= 1
  end
  local x, stride = 0.0, (#coefficients - 1) / 256
  while is_stable(x + stride) do
    x = x + stride
  end
  return bisect(is_stable, x, x + stride)
end

--- The largest y such that R grows little on all of { |z| <= radius, Re z <= 0, |Im z| <= y }. By
--- the maximum principle, the edge of that set decides: the imaginary axis, the top, and the arc.
---@param coefficients number[] of R, from the constant up
---@param radius number
---@return number
function stability.imaginary_extent(coefficients, radius)
  --- From -radius at t = 0 to i radius at t = 1.
  local function on_arc(t)
    return radius * (t * t - 1) / (1 + t * t), radius * 2 * t / (1 + t * t)
  end
  local samples = SAMPLES_PER_DEGREE * #coefficients
  local function is_stable(t)
    local x, y = on_arc(t)
    for i = samples, 1, -1 do
      local part = i / samples
      local largest = math.max(
        squared_size(coefficients, 0.0, part * y),
        squared_size(coefficients, part * x, y),
        squared_size(coefficients, on_arc(part * t))
      )
      if largest > ALLOWED_GROWTH * ALLOWED_GROWTH then
        return false
      end
    end
    return true
  end
  return select(2, on_arc(bisect(is_stable, 0.0, 1.0)))
end

return stability

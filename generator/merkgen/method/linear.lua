--- What a tableau does to the linear fast problem y' = L y + p(s).
local rational = require("merkgen.exact.rational")
local stability = require("merkgen.method.stability")
local tablex = require("pl.tablex")

local linear = {}

--- The tableau without the stages that b does not need, directly or through other stages, and
--- without its embedding.
---@param tableau Tableau
---@return Tableau
function linear.live(tableau)
  local kept = {}
  for stage = #tableau.b, 1, -1 do
    local needed = not tableau.b[stage]:is_zero()
    for _, later in ipairs(kept) do
      needed = needed or not tableau.a[later][stage]:is_zero()
    end
    if needed then
      table.insert(kept, 1, stage)
    end
  end
  local live = tablex.copy(tableau)
  live.a, live.b, live.c, live.embedding = {}, {}, {}, nil
  for i, stage in ipairs(kept) do
    live.a[i], live.b[i], live.c[i] = {}, tableau.b[stage], tableau.c[stage]
    for j = 1, i - 1 do
      live.a[i][j] = tableau.a[stage][kept[j]]
    end
  end
  return live
end

--- rows[j + 1][e + 1] = b^T A^j c^e, up to the last row that is not all zero. One micro step adds
--- that times h^(j + e + 1) L^j to y for a forcing tau^e.
---@param tableau Tableau
---@param degree integer the highest e
---@return Rational[][] rows
function linear.moments(tableau, degree)
  local rows, length, weights = {}, 0, tableau.b
  while #weights > 0 do
    local row, next_weights = tablex.new(degree + 1, rational.ZERO), {}
    for i, weight in ipairs(weights) do
      for e = 0, degree do
        row[e + 1] = row[e + 1] + weight * tableau.c[i] ^ e
      end
      for j, entry in ipairs(tableau.a[i]) do
        next_weights[j] = weight * entry + (next_weights[j] or 0)
      end
    end
    rows[#rows + 1], weights = row, next_weights
    for _, moment in ipairs(row) do
      length = moment:is_zero() and length or #rows
    end
  end
  return { table.unpack(rows, 1, length) }
end

--- To three significant digits.
---@param value Rational not negative
---@param direction "floor"|"ceil"
---@return number
local function round(value, direction)
  local scale = rational.ONE
  while value * scale >= 1000 do
    scale = scale / 10
  end
  while value > 0 and value * scale < 100 do
    scale = scale * 10
  end
  return (value[direction](value * scale) / scale):to_number()
end

--- 0.9 of an extent of the stability region, rounded down.
---@param extent number
---@return number
local function with_margin(extent)
  local unit = 1 << 40
  return round(rational.new(math.floor(extent * unit), unit) * 9 / 10, "floor")
end

---@class TableauLimits
---@field real number h times an eigenvalue of L may be this large,
---@field imaginary number if its imaginary part is no larger than this
---@field error_constant number the size of the leading term of R(z) - exp(z), and never near 0

---@param tableau Tableau
---@return TableauLimits
function linear.limits(tableau)
  local rows, coefficients = linear.moments(tableau, 0), { 1.0 }
  for j, row in ipairs(rows) do
    coefficients[j + 1] = row[1]:to_number()
  end
  local exact = rational.ONE
  for factor = 2, tableau.order + 1 do
    exact = exact / factor
  end
  local leading = rows[tableau.order + 1]
  local error_constant = (exact - (leading and leading[1] or 0)):abs()
  local real = with_margin(stability.real_extent(coefficients))
  return {
    real = real,
    imaginary = with_margin(stability.imaginary_extent(coefficients, real)),
    error_constant = round(math.max(error_constant, exact / 100), "ceil"),
  }
end

return linear

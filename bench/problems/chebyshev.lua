-- Kassam and Trefethen's Allen-Cahn equation (SIAM J. Sci. Comput. 26, 2005) on Chebyshev points:
-- v_t = 0.01 v_xx + v - v^3, with v = x at x = -1 and 1. The state is v - x at the inner points.
-- bench.mk sets `size`.
local size = 200

local last, x, first_derivative = size + 1, {}, {}
for i = 0, last do
  x[i] = math.cos(math.pi * i / last)
end

local function weight(i)
  return (i % last == 0 and 2 or 1) * (-1) ^ i
end

for i = 0, last do
  local row = { [i] = 0 }
  for j = 0, last do
    if j ~= i then
      row[j] = weight(i) / weight(j) / (x[i] - x[j])
      row[i] = row[i] - row[j]
    end
  end
  first_derivative[i] = row
end

local rows, points = {}, {}
for i = 1, size do
  local slopes, row, sum = first_derivative[i], {}, 0
  for j = 0, last do
    row[j] = j ~= i and 0.02 * slopes[j] * (slopes[i] - 1 / (x[i] - x[j])) or 0
    sum = sum + row[j]
  end
  row[i] = -sum
  rows[i], points[i] = { table.unpack(row, 1, size) }, ("%.17g"):format(x[i])
end

return {
  name = "chebyshev",
  dimension = size,
  L = { dense = rows },
  prelude = ("static const double POINTS[] = {%s};"):format(table.concat(points, ",\n")),
  N = [[
    for (size_t i = 0; i < n; i++) {
      const double v = u[i] + POINTS[i];
      out[i] = v - v * v * v;
    }
  ]],
}

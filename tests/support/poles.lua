-- Holds the text of a table of poles against exp and the phi functions.
local poles = {}

local function times(a, b)
  return { a[1] * b[1] - a[2] * b[2], a[1] * b[2] + a[2] * b[1] }
end

local function over(a, b)
  local size = b[1] ^ 2 + b[2] ^ 2
  return times(a, { b[1] / size, -b[2] / size })
end

local function modulus(a)
  return math.sqrt(a[1] ^ 2 + a[2] ^ 2)
end

-- By Taylor's series near 0, and else upward from exp.
local function phi(k, x)
  local value, factorial = { math.exp(x[1]) * math.cos(x[2]), math.exp(x[1]) * math.sin(x[2]) }, 1
  for j = 1, k do
    value, factorial = over({ value[1] - 1 / factorial, value[2] }, x), factorial * j
  end
  if modulus(x) > 2 then
    return value
  end
  value = { 1, 0 }
  for j = 30, 1, -1 do
    local term = times(value, x)
    value = { 1 + term[1] / (k + j), term[2] / (k + j) }
  end
  return { value[1] / factorial, value[2] / factorial }
end

local function approximant(list, k, x)
  local sum = { 0, 0 }
  for _, pole in ipairs(list) do
    for side = -1, 1, 2 do
      local place = { pole[1], side * pole[2] }
      local term = over({ pole[3], side * pole[4] }, { place[1] - x[1], place[2] - x[2] })
      for _ = 1, k do
        term = over(term, place)
      end
      sum = { sum[1] + term[1], sum[2] + term[2] }
    end
  end
  return sum
end

-- With no pole inside a region, the error is largest on its edge.
local function edge(growth, height, slope)
  local points = {}
  for j = 0, 40 do
    points[#points + 1] = { growth, height * j / 40 }
  end
  for j = 1, 1500 do
    local depth = j <= 1000 and j / 23 or 43 * 1.03 ^ (j - 1000)
    points[#points + 1] = { growth - depth, height + slope * depth }
  end
  return points
end

-- For each set that misses its promise in some phi_k up to phi_7, one such error.
function poles.broken_promises(text)
  local growth, broken, sets = tonumber(text:match("#define MOST_GROWTH (%S+)")), {}, 0
  local set = "%.poles = (%S+), %.count = (%d+), %.region = (%S+), %.error = (%S+)}"
  for name, count, region, promise in text:gmatch(set) do
    local height, slope = text:match(region .. "%] = {%.height = (%S+), %.slope = (%S+)}")
    local list, rows = {}, text:match(name .. "%[%] = (%b{})")
    for a, b, c, d in rows:gmatch("{(%S+), (%S+)},.-{(%S+), (%S+)}}") do
      list[#list + 1] = { tonumber(a), tonumber(b), tonumber(c), tonumber(d) }
      assert(a - growth > 0 or b - height > slope * (growth - a), "a pole lies in its region")
    end
    assert(#list == tonumber(count), name)
    sets = sets + 1
    for _, x in ipairs(edge(growth, tonumber(height), tonumber(slope))) do
      for k = 0, 7 do
        local found, expected = approximant(list, k, x), phi(k, x)
        local error = modulus({ found[1] - expected[1], found[2] - expected[2] })
        error = k > 0 and error * math.max(1, modulus(x)) / 3 ^ math.max(k - 2, 0) or error
        local is_kept = error <= tonumber(promise)
        broken[name] = broken[name] or not is_kept and error or nil
      end
    end
  end
  assert(sets == 3)
  return broken
end

return poles

-- Random equations for periodic fields, each with a direct evaluation by Fourier's sums.
local tablex = require("pl.tablex")

local waves = {}

local AXES, NAMES, LENGTHS = { "x", "y", "z" }, { "u", "v" }, { 5, 7, 4 }
waves.T, waves.K = 0.375, 1.5

-- Component i of the state, from 0.
function waves.state(i)
  return math.sin(i * i % 1009 + 1)
end

local Case = {}
Case.__index = Case

-- The place of point i (from 1) along an axis, and the distance between its neighbours.
function Case:place(i, axis)
  local stride = 1
  for a = 1, axis - 1 do
    stride = stride * self.shape[a]
  end
  return (i - 1) // stride % self.shape[axis], stride
end

function Case:field(value_at)
  return tablex.imap(value_at, tablex.range(1, self.points))
end

-- The derivative of the trigonometric interpolant, from the waves up to `most`.
function Case:derive(values, axis, order, most)
  local n, unit = self.shape[axis], 2 * math.pi / LENGTHS[axis]
  return self:field(function(i)
    local place, stride = self:place(i, axis)
    local sum = 0
    for j = 0, n - 1 do
      for k = -(most or n // 2), most or n // 2 do
        local wave = math.cos(2 * math.pi * k * (place - j) / n + order * math.pi / 2)
        local weight = (2 * math.abs(k) == n and 0.5 or 1) / n
        sum = sum + weight * (k * unit) ^ order * wave * values[i + (j - place) * stride]
      end
    end
    return sum
  end)
end

-- The two-thirds rule.
function Case:cut(values)
  for axis, n in ipairs(self.shape) do
    values = self:derive(values, axis, 0, (n - 1) // 3)
  end
  return values
end

function Case:state(k)
  return self:field(function(i)
    return waves.state((k - 1) * self.points + i - 1)
  end)
end

function Case:leaf()
  local pick, axis = math.random(9), math.random(#self.shape)
  if pick <= 6 then
    return NAMES[pick % 2 + 1], self:state(pick % 2 + 1)
  end
  local text = ({ "k", "cos(t)", ("(sin(k * %s) * v)"):format(AXES[axis]) })[pick - 6]
  local v = self:state(2)
  return text,
    self:field(function(i)
      local position = -1 + self:place(i, axis) * LENGTHS[axis] / self.shape[axis]
      return ({ waves.K, math.cos(waves.T), math.sin(waves.K * position) * v[i] })[pick - 6]
    end)
end

-- stylua: ignore
local OPERATIONS = {
  { "(%s + %s)", function(a, b) return a + b end },
  { "(%s - 0.5 * %s)", function(a, b) return a - 0.5 * b end },
  { "(%s * %s)", function(a, b) return a * b end },
  { "(%s / k * sin(%s))", function(a, b) return a / waves.K * math.sin(b) end },
}

-- Two first derivatives of the shortest wave are not its second, so nesting needs odd sizes.
function Case:formula(depth, may_derive)
  local pick = math.random(may_derive and 7 or 4)
  if depth == 0 then
    return self:leaf()
  elseif pick <= 4 then
    local a, x = self:formula(depth - 1, may_derive)
    local b, y = self:formula(math.random(0, depth - 1), may_derive)
    return OPERATIONS[pick][1]:format(a, b), tablex.imap2(OPERATIONS[pick][2], x, y)
  end
  local text, values = self:formula(depth - 1, self.nests)
  local axis, order = math.random(#self.shape), math.random(3)
  if pick < 7 then
    return ("d%s(%s, %d)"):format(AXES[axis], text, order), self:derive(values, axis, order)
  end
  local sum = tablex.new(self.points, 0)
  for a in ipairs(self.shape) do
    sum = tablex.imap2(OPERATIONS[1][2], sum, self:derive(values, a, 2))
  end
  return ("lap(%s)"):format(text), sum
end

-- A grid, and the keys of a problem on it.
function waves.case(shape)
  local case, axes = setmetatable({ shape = shape, points = 1, nests = true }, Case), {}
  for a, n in ipairs(shape) do
    case.points, case.nests = case.points * n, case.nests and n % 2 == 1
    axes[a] = ("%s = { from = -1, to = %d, points = %d }"):format(AXES[a], LENGTHS[a] - 1, n)
  end
  local keys = 'domain = { %s }, boundary = "periodic", space = "fourier", parameters = { k = %s }'
  case.keys = keys:format(table.concat(axes, ", "), waves.K)
  return case
end

-- The keys of a random problem, and its rates at waves.state. A complex one gives re + 2 im.
function waves.random(shape, is_complex)
  local case, lines, rates = waves.case(shape), {}, {}
  for k, name in ipairs(NAMES) do
    local terms, sum = {}, tablex.new(case.points, 0)
    for j = 1, 7 do
      local text, values = case:formula(j % 4 + 1, true)
      local is_turned = is_complex and j % 2 == 0
      terms[j] = is_turned and "I * " .. text or text
      for i, value in ipairs(values) do
        sum[i] = sum[i] + (is_turned and 2 or 1) * value
      end
    end
    lines[k] = ("%s' = %s"):format(name, table.concat(terms, " + "))
    tablex.insertvalues(rates, sum)
  end
  return ("%s, equations = [[%s]]"):format(case.keys, table.concat(lines, "\n")), rates
end

return waves

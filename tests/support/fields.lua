-- Random equations for fields, each with a direct evaluation by the textbook's differences.
local pretty = require("pl.pretty")
local tablex = require("pl.tablex")

local fields = {}

local AXES, NAMES = { "x", "y", "z" }, { "u", "v", "w" }
fields.T, fields.K = 0.375, 1.5

-- Formulas in t, the parameter k and the position. @ is the last axis.
local GIVEN = {
  {
    "0",
    function()
      return 0
    end,
  },
  {
    "k",
    function()
      return fields.K
    end,
  },
  {
    "sin(t + @) * x",
    function(at)
      return math.sin(fields.T + at[#at]) * at[1]
    end,
  },
}
local COEFFICIENTS = {
  {
    "0.75",
    function()
      return 0.75
    end,
  },
  {
    "k",
    function()
      return fields.K
    end,
  },
  {
    "(2 + sin(k * x))",
    function(at)
      return 2 + math.sin(fields.K * at[1])
    end,
  },
  {
    "exp(x * @ / 4)",
    function(at)
      return math.exp(at[1] * at[#at] / 4)
    end,
  },
  {
    "(@ < 0.31 ? k : 2)",
    function(at)
      return at[#at] < 0.31 and fields.K or 2
    end,
  },
  {
    "cos(t * @)",
    function(at)
      return math.cos(fields.T * at[#at])
    end,
  },
}

local function pick(list, most)
  return list[math.random(most or #list)]
end

local function moved(index, axis, steps)
  local other = tablex.copy(index)
  other[axis] = other[axis] + steps
  return other
end

local Case = {}
Case.__index = Case

-- Of any index, also one half way between two.
function Case:position(index)
  local at = {}
  for a, axis in ipairs(self.axes) do
    at[a] = axis.from + (axis.periodic and index[a] % axis.points or index[a] + 0.5) * axis.step
  end
  return at
end

-- The wall that lies between an index and the domain, or on which it lies.
function Case:wall(field, index, a)
  local axis = self.axes[a]
  local side = index[a] < 0 and "low" or index[a] > axis.points - 1 and "high"
  return side and not axis.periodic and self.walls[field][a][side],
    side == "low" and -0.5 or axis.points - 0.5
end

function Case:value(field, index)
  local place, stride = (field - 1) * self.points, 1
  for a, axis in ipairs(self.axes) do
    local wall, at = self:wall(field, index, a)
    if index[a] % 1 ~= 0 then
      return (self:value(field, moved(index, a, -0.5)) + self:value(field, moved(index, a, 0.5)))
        / 2
    elseif wall then
      local past, on_wall = index[a] - at, self:position(moved(index, a, at - index[a]))
      local image, given = self:value(field, moved(index, a, -2 * past)), wall.given(on_wall)
      return wall.kind == "slope" and image + 2 * past * axis.step * given
        or 2 * given - image + wall.curvature * (past * axis.step) ^ 2
    end
    place, stride = place + index[a] % axis.points * stride, stride * axis.points
  end
  return fields.state(place)
end

-- The difference of a function of the index, with these weights at these steps.
function Case:difference(f, a, order, weights)
  return function(index)
    local sum = 0
    for steps, weight in tablex.sort(weights) do
      sum = sum + weight * f(moved(index, a, steps))
    end
    return sum / self.axes[a].step ^ order
  end
end

local CENTRAL, ACROSS = { [-1] = -0.5, [1] = 0.5 }, { [-0.5] = -1, [0.5] = 1 }
local SECOND = { [-1] = 1, [0] = -2, [1] = 1 }
local THIRD = { [-2] = -0.5, [-1] = 1, [1] = -1, [2] = 0.5 }
local FOURTH = { [-2] = 1, [-1] = -4, [0] = 6, [1] = -4, [2] = 1 }

function Case:laplacian(f)
  return function(index)
    local sum = 0
    for a in ipairs(self.axes) do
      sum = sum + self:difference(f, a, 2, SECOND)(index)
    end
    return sum
  end
end

-- A term of one field, continued past its walls (of one kind, or of any) through its value there.
function Case:continued(f, field, a, kind)
  return function(index)
    local wall, at = self:wall(field, index, a)
    if wall and (kind or wall.kind) == wall.kind and not self.is_high then
      return 2 * f(moved(index, a, at - index[a])) - f(moved(index, a, 2 * (at - index[a])))
    end
    return f(index)
  end
end

-- Each gives a term's text and its function of the index. In the text, U and V are fields, D and E
-- are derivatives along two axes, and C is a coefficient.
local TERMS = {
  function(_, p)
    return "C * U", function(i)
      return p.C(i) * p.U(i)
    end
  end,
  function(case, p)
    return "C * lap(U)", function(i)
      return p.C(i) * case:laplacian(p.U)(i)
    end
  end,
  function(case, p)
    return "D(U)", case:difference(p.U, p.a, 1, CENTRAL)
  end,
  function(case, p)
    local slope = case:difference(p.U, p.a, 1, ACROSS)
    return "D(C * D(U))",
      case:difference(function(i)
        return p.C(i) * slope(i)
      end, p.a, 1, ACROSS)
  end,
  function(case, p)
    local weights = p.a == p.b and ACROSS or CENTRAL
    return "E(D(U))", case:difference(case:difference(p.U, p.a, 1, weights), p.b, 1, weights)
  end,
  function(case, p)
    local slope = case:difference(p.U, p.a, 1, CENTRAL)
    return "slow(D(U)) - V * D(U)^2 + C",
      function(i)
        return slope(i) - p.V(i) * slope(i) ^ 2 + p.C(i)
      end
  end,
  function(case, p)
    local square = case:continued(function(i)
      return p.U(i) ^ 2
    end, p.field, p.a)
    return "D(U^2)", case:difference(square, p.a, 1, CENTRAL)
  end,
  function(case, p)
    local power = case:continued(function(i)
      return math.exp(p.U(i))
    end, p.field, p.a, "value")
    return "D(exp(U), 2)", case:difference(power, p.a, 2, SECOND)
  end,
  function(case, p)
    local slope = case:difference(p.U, p.a, 1, ACROSS)
    return "D(U^2 * D(U))",
      case:difference(function(i)
        local wall, at = case:wall(p.field, i, p.a)
        local inside = wall
          and wall.kind == "value"
          and not case.is_high
          and p.U(moved(i, p.a, at < 0 and 0.5 or -0.5))
        return (inside and (inside + p.U(i)) / 2 or p.U(i)) ^ 2 * slope(i)
      end, p.a, 1, ACROSS)
  end,
  function(case, p)
    return "D(U, 3)", case:difference(p.U, p.a, 3, THIRD)
  end,
  function(case, p)
    return "D(U, 4)", case:difference(p.U, p.a, 4, FOURTH)
  end,
}
local HIGH_TERMS = 2

function Case:formula(choice)
  return (choice[1]:gsub("@", AXES[#self.axes]))
end

function Case:add_term(row, make, field)
  local coefficient, other =
    pick(COEFFICIENTS, self.is_plain and 2 or nil), math.random(#self.walls)
  local p = { field = field, a = math.random(#self.axes), b = math.random(#self.axes) }
  function p.U(i)
    return self:value(field, i)
  end
  function p.V(i)
    return self:value(other, i)
  end
  function p.C(i)
    return coefficient[2](self:position(i))
  end
  local text, value = make(self, p)
  local words = {
    U = NAMES[field],
    V = NAMES[other],
    C = self:formula(coefficient),
    D = "d" .. AXES[p.a],
    E = "d" .. AXES[p.b],
  }
  table.insert(self.rows[row], { text = text:gsub("%u", words), value = value })
end

function Case:random_wall()
  local kind = pick({ "value", "slope" })
  local given = self.is_high and kind == "slope" and GIVEN[1] or pick(GIVEN)
  local curvature = self.is_high and kind == "value" and math.random(0, 3) or nil
  return { kind = kind, given = given[2], curvature = curvature or 0 }, {
    [kind] = self:formula(given),
    curvature = curvature,
  }
end

-- The state at which everything is evaluated, by its index from 0.
function fields.state(place)
  return math.sin(place * place % 1009 + 1)
end

-- The keys of a problem file, and its right side at fields.state. A plain one has an L of stencils.
function fields.random(dimensions, count, is_plain, is_high)
  local case = setmetatable(
    { axes = {}, walls = {}, rows = {}, points = 1, is_plain = is_plain, is_high = is_high },
    Case
  )
  local keys = { domain = {}, boundary = {}, parameters = { k = fields.K } }
  for a = 1, dimensions do
    local from, points = math.random(-4, 0) / 4, math.random(2, 8 - dimensions)
    keys.domain[AXES[a]] = { from = from, to = from + 2, points = points }
    case.axes[a] =
      { from = from, points = points, step = 2 / points, periodic = math.random(4) == 1 }
    case.points = case.points * points
  end
  for field = 1, count do
    local written = {}
    case.walls[field], case.rows[field], keys.boundary[NAMES[field]] = {}, {}, written
    for a, axis in ipairs(case.axes) do
      local pair, sides = {}, {}
      pair.low, sides.low = case:random_wall()
      pair.high, sides.high = case:random_wall()
      case.walls[field][a], written[AXES[a]] = pair, axis.periodic and "periodic" or sides
    end
  end
  local lines, rates = {}, {}
  for field, row in ipairs(case.rows) do
    for _ = 1, 4 do
      local make = pick(TERMS, is_plain and 4 or #TERMS - (is_high and 0 or HIGH_TERMS))
      case:add_term(field, make, is_plain and field or math.random(count))
    end
    if is_high then
      case:add_term(field, function(_, p)
        return "lap(lap(U))", case:laplacian(case:laplacian(p.U))
      end, field)
    end
    local texts = tablex.imap(function(term)
      return term.text
    end, row)
    lines[field] = ("%s' = %s"):format(NAMES[field], table.concat(texts, " + "))
    for point = 0, case.points - 1 do
      local index, rest, sum = {}, point, 0
      for a, axis in ipairs(case.axes) do
        index[a], rest = rest % axis.points, rest // axis.points
      end
      for _, term in ipairs(row) do
        sum = sum + term.value(index)
      end
      rates[#rates + 1] = sum
    end
  end
  keys.equations = table.concat(lines, "\n")
  return pretty.write(keys, ""):sub(2, -2), rates
end

return fields

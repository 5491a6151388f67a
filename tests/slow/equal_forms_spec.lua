-- Equal forms of one equation have one limit, whatever the walls and the space.
local running = require("support.running")
local tablex = require("pl.tablex")
local worse = require("support.worse")

local end_state = running.end_state

local function between(low, high)
  return low + (high - low) * math.random(0, 64) / 64
end

-- T' = dx(D * dx(T) - c * T^2 / 2), with D = a * T + b * (2 + sin(2 pi x)). In a form, the field U
-- has T = S * U + C + G * x, and P stands for dx(T).
local RIGHT_SIDES = {
  "dx((a * T + B) * dx(T) - c * T^2 / 2)",
  "(a * T + B) * S * dx(U, 2) + (a * P + dx(B) - c * T) * P",
  "a * lap(T^2) / 2 + dx(B * dx(T + 1)) - c * T * dx(T)",
  "dx(a * T * dx(T + 1)) + dx(B * P) - dx(c * T * T) / 2",
}

local FLUXES = {
  RIGHT_SIDES[1],
  RIGHT_SIDES[4],
  "a * lap(T^2) / 2 + dx(B * dx(T + 1) + 1) - c * dx(T^2 + 2 / c) / 2",
}

-- T' = -dx(T + c * T^2 / 2), which has no diffusion to need a condition where it flows out.
local FLOWS = { "-dx(T + c * T^2 / 2)", "-(1 + c * T) * P", "-dx(T + 1) - c * T * dx(T)" }

-- Each gives the conditions on T at the two walls, in the same letters.
local WALLS = {
  value = { 'value = "(1 - C) / S"', 'value = "(1 + t - C - G) / S"' },
  slope = { 'slope = "(t - G) / S"', 'slope = "-G / S"' },
  ["value that makes the coefficient vanish"] = {
    'value = "-C / S"',
    'value = "(1 - C - G) / S"',
    is_steep = true,
  },
  ["slope that holds the field"] = {
    'slope = "(T - 1 - G) / S"',
    'slope = "(1 - T^2 - G) / S"',
  },
  flux = { 'flux = "(T - 1 - c / 2) / S"', 'flux = "-t / S"', sides = FLUXES },
  open = { 'value = "(1 - C) / S"', sides = FLOWS },
  periodic = { space = "differences" },
  ["periodic, in modes"] = { space = "fourier" },
}

-- The keys of a problem with a field for each form, but for the number of points; and the forms.
local function random_forms(walls)
  local tilt, lines, sides, starts, forms = between(0.5, 1), {}, {}, {}, {}
  for k, right in ipairs(walls.sides or RIGHT_SIDES) do
    local form = { S = between(0.5, 2) * (-1) ^ k, C = between(-1, 1), G = between(-1, 1) }
    form.G = walls.space and tilt or form.G
    local function spelt(source)
      local words = { U = "u" .. k, T = "T" .. k, P = "P" .. k }
      for letter, value in pairs(form) do
        words[letter] = ("(%s)"):format(value)
      end
      return (source:gsub("%u", words))
    end
    local start = walls.space and "1 + G * x + sin(2 * pi * x) / 4" or "1 + sin(pi * x)^2 / 4"
    lines[k] = spelt(("T = S * U + C + G * x; P = S * dx(U) + G; U' = (%s) / S"):format(right))
    starts[k] = spelt(('U = "(%s - C - G * x) / S"'):format(start))
    local high = walls[2] and "{ " .. walls[2] .. " }" or '"open"'
    sides[k] = walls[1] and spelt(("U = { low = { %s }, high = %s }"):format(walls[1], high))
    forms[k] = form
  end
  local keys = ([=[domain = { x = { from = 0, to = 1, points = %%d } }, time = { 0, 0.25 },
    space = %q, boundary = %s, initial = { %s }, parameters = { a = %s, b = %s, c = %s },
    equations = [[B = b * (2 + sin(2 * pi * x)); %s]]]=]):format(
    walls.space or "differences",
    walls.space and '"periodic"' or "{ " .. table.concat(sides, ", ") .. " }",
    table.concat(starts, ", "),
    between(0.1, 0.2),
    walls.is_steep and 0 or between(0.02, 0.05),
    between(-0.3, 0.3),
    table.concat(lines, "\n")
  )
  return keys, forms
end

-- The mean distance of the other forms' T from that of the first.
local function spread(keys, forms, points)
  local found, largest = end_state(keys:format(points), "--inner rk4 --rtol 1e-7 --atol 1e-7"), 0
  local function value(k, i)
    local x = (i + (keys:find("periodic") and 0 or 0.5)) / points
    return forms[k].S * found[(k - 1) * points + i + 1] + forms[k].C + forms[k].G * x
  end
  for k = 2, #forms do
    local sum = 0
    for i = 0, points - 1 do
      sum = sum + math.abs(value(k, i) - value(1, i))
    end
    largest = worse(largest, sum / points)
  end
  return largest
end

describe("equal forms of a random equation", function()
  for name, walls in tablex.sort(WALLS) do
    it("converge to one solution, where the boundary is: " .. name, function()
      math.randomseed(#name)
      local keys, forms = random_forms(walls)
      local coarse, fine = spread(keys, forms, 24), spread(keys, forms, 96)
      local found = ("%g apart, and then %g: %s"):format(coarse, fine, keys)
      assert.is_true(fine < coarse / (walls.is_steep and 3 or 12) + 1e-7, found)
      assert.is_true(fine < (walls.is_steep and 5e-3 or 2e-4), found)
    end)
  end
end)

local function on_line(to, points, more)
  return ("domain = { x = { from = 0, to = %s, points = %d } }, %s"):format(to, points, more)
end

describe("a wall where the coefficient vanishes", function()
  it("drains an aquifer, however its slope is written", function()
    local keys = [[boundary = { low = { value = 0 }, high = "neumann" }, method = "merb3",
      equations = "u' = dx(u * dx(u + 1))", initial = { u = 1 }, time = { 0, 1 }]]
    assert.near(0.38748, tablex.reduce("+", end_state(on_line(1, 100, keys))) / 100, 1e-4)
  end)

  it("holds its value where the coefficient is a root", function()
    local keys = [[boundary = { low = { value = 0 }, high = { value = 1 } }, time = { 0, 20 },
      equations = "u' = dx(sqrt(x) * dx(u))", initial = { u = "sqrt(x)" }]]
    for i, value in ipairs(end_state(on_line(1, 400, keys))) do
      assert.near(math.sqrt((i - 0.5) / 400), value, 1e-3)
    end
  end)
end)

describe("on a ring", function()
  it("a mean gradient is not wrapped round, though it is 0 by default", function()
    for _, space in ipairs({ "differences", "fourier" }) do
      local keys = ([[boundary = "periodic", space = %q, initial = { u = 0 }, time = { 0, 1 },
        parameters = { G = 0 }, equations = "T = u + G * x; u' = -dx(T) + 0.1 * dx(T, 2)"]]):format(
        space
      )
      for _, value in ipairs(end_state(on_line(6, 8, keys), "--set G=1")) do
        assert.near(-1, value, 1e-12)
      end
    end
  end)

  local MODES = 'boundary = "periodic", space = "fourier", time = { 0, 1 }, '

  it("dealias keeps a short wave in a source", function()
    local keys = MODES
      .. [[dealias = true, equations = "u' = -u + cos(11 * x) + u^2", initial = { u = 0 }]]
    for i, value in ipairs(end_state(on_line(2 * math.pi, 32, keys))) do
      assert.near((1 - math.exp(-1)) * math.cos(11 * (i - 1) * math.pi / 16), value, 1e-6)
    end
  end)

  it("modes take a hyperviscosity of order 16", function()
    local keys = MODES .. [[equations = "u' = -1e-16 * dx(u, 16)", initial = { u = "cos(10 * x)" }]]
    assert.near(math.exp(-1), end_state(on_line(2 * math.pi, 32, keys))[1], 1e-12)
  end)
end)

describe("a start that memory cannot hold", function()
  it("is refused with its size", function()
    local keys = [[boundary = "periodic", equations = "u' = -u", initial = { u = "sin(x)" },
      time = { 0, 1 }, inner = "rk4"]]
    local result = running.on_problem(on_line(1, 150000000, keys), "run p.lua", "ulimit -v 500000;")
    assert.matches("p.lua:1: there is not enough memory for a start of 150000000", result.errors)
  end)
end)

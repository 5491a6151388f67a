-- Walls that hold the field, flux walls and open ones, against closed forms.
local compilers = require("support.compilers")
local merkgen = require("merkgen")
local problems = require("support.problems")
local running = require("support.running")
local tablex = require("pl.tablex")
local worse = require("support.worse")

local exp, sin, cos = math.exp, math.sin, math.cos
local T = 0.2

local function domain(dimensions, points)
  local axes = {}
  for k = 1, dimensions do
    axes[k] = ("%s = { from = 0, to = 1, points = %d }"):format(("xyz"):sub(k, k), points)
  end
  return ("domain = { %s }, time = { 0, %s }, "):format(table.concat(axes, ", "), T)
end

-- The largest error of each field.
local function errors(case, points)
  local flags = "--rtol 1e-8 --atol 1e-8 " .. (case.flags or "--inner rk4")
  local found = running.end_state(domain(case.dimensions, points) .. case.keys, flags)
  local count = #found // #case.solutions
  return tablex.imap(function(k)
    local largest = 0
    for i = 0, count - 1 do
      local function position(axis)
        return (i // points ^ axis % points + 0.5) / points
      end
      local exact = case.solutions[k](position(0), position(1), position(2))
      largest = worse(largest, math.abs(found[(k - 1) * count + i + 1] - exact))
    end
    return largest
  end, tablex.range(1, #case.solutions))
end

local function decaying(x)
  return 2 + exp(-T) * sin(x + 1)
end

local function growing(x, y, z)
  return exp(T + x - y / 2 + z / 3)
end

-- A capital letter is a field's solution. Where it has no closed form, a source makes one.
local CASES = {
  ["on a line"] = {
    dimensions = 1,
    points = 20,
    keys = [=[equations = [[
        A = 2 + exp(-t) * sin(x + 1); C = exp(t + x); F = sin(x - t); G = x^3 * exp(t)
        radiating' = lap(radiating)
        a' = lap(a); c' = lap(c)
        drifting' = (dx(drifting, 2) + dx(drifting)) / 2
        outflow' = -dx(outflow)
        degenerate' = x^2 * dx(degenerate, 2) / 6
        disc' = dx(x * dx(disc)) / x + C - dx(x * dx(C)) / x ]],
      initial = { radiating = "A", a = "A", c = "C", drifting = "C", outflow = "F",
        degenerate = "G", disc = "C" },
      boundary = {
        radiating = { low = { slope = "dx(A) + 3 * (radiating - A)" },
          high = { slope = "dx(A) + (A^4 - radiating^4) / 8 - (1 + t) * (radiating - A)" } },
        a = { low = { value = "A" }, high = { slope = "dx(A) - 2 * (a - A) + (c - C)" } },
        c = { low = { slope = "C + a - A" }, high = { slope = "C + 2 * (a - A) - (c - C)" } },
        drifting = { low = { flux = "drifting" }, high = { flux = "C" } },
        outflow = { low = { flux = "-F" }, high = "open" },
        degenerate = { low = "open", high = { slope = "3 * degenerate" } },
        disc = { flux = "x * C" } }]=],
    solutions = {
      decaying,
      decaying,
      function(x)
        return exp(T + x)
      end,
      function(x)
        return exp(T + x)
      end,
      function(x)
        return sin(x - T)
      end,
      function(x)
        return x ^ 3 * exp(T)
      end,
      function(x)
        return exp(T + x)
      end,
    },
  },
  ["on a rectangle with mixed derivatives, by a MERB method"] = {
    dimensions = 2,
    points = 12,
    flags = "--method merb3 --kernel polynomial",
    keys = [=[equations = [[
        A = exp(t + x - y / 2); B = cos(x + y - 2 * t)
        a' = dx(dx(a) + dy(a) / 2) + dy(dx(a) / 2 + dy(a) - a / 2)
        b' = lap(b) + dx(dy(b)) / 2
        c' = -dx(c) - dy(c) ]],
      initial = { a = "A", b = "A", c = "B" },
      boundary = {
        a = { x = { flux = "0.75 * A" }, y = { flux = "-a / 2" } },
        b = { x = { slope = "b^2 / A" },
          y = { low = { value = "A" }, high = { slope = "-b / 2" } } },
        c = { low = { value = "B" }, high = "open" } }]=],
    solutions = {
      function(x, y)
        return growing(x, y, 0)
      end,
      function(x, y)
        return growing(x, y, 0)
      end,
      function(x, y)
        return cos(x + y - 2 * T)
      end,
    },
  },
  ["in a box"] = {
    dimensions = 3,
    points = 6,
    keys = [=[equations = [[
        A = exp(t + x - y / 2 + z / 3)
        a' = dx(a, 2) + dy(a, 2) - 0.75 * dz(a) ]],
      initial = { a = "A" },
      boundary = { x = { slope = "a" }, y = { flux = "-a / 2" },
        z = { low = { flux = "-0.75 * A" }, high = "open" } }]=],
    solutions = { growing },
  },
}

describe("walls are of second order", function()
  for name, case in tablex.sort(CASES) do
    it(name, function()
      local coarse, fine = errors(case, case.points), errors(case, 2 * case.points)
      for k in ipairs(case.solutions) do
        local order = math.log(coarse[k] / fine[k], 2)
        assert.is_true(order > 1.75, ("field %d: errors %g and %g"):format(k, coarse[k], fine[k]))
      end
    end)
  end
end)

describe("a wall that loses heat", function()
  it("gives the series solution", function()
    local keys = [[equations = "u' = dx(u, 2)", initial = { u = 1 },
      boundary = { low = "neumann", high = { slope = "-5 * u" } }]]
    assert.near(0.864865, running.end_state(domain(1, 100) .. keys)[1], 2e-5)
  end)

  it("has C that compilers accept", function()
    local case = CASES["in a box"]
    local problem =
      problems.load(domain(3, 6) .. case.keys .. ', method = "merk2", scalar = "float"')
    assert.equal("", compilers.complaints(merkgen.compile(problem).files))
  end)
end)

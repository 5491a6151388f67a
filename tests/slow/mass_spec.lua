local probing = require("support.probing")
local problems = require("support.problems")
local running = require("support.running")

local error_of, with_solver = probing.error_of, probing.with_solver

local function load(keys, method)
  return problems.load(keys, {}, { inner = false, method = method })
end

describe("a mass matrix", function()
  -- Linear elements for u_t = u_xx + cos(3 t) sin(pi x). The sine is a mode of M and of L.
  for _, n in ipairs({ 9, 600 }) do
    it("serves finite elements: " .. n, function()
      local h = 1 / (n + 1)
      local keys = [=[ dimension = $n, time = { 0, 1 }, parameters = { h = $h },
        L = { stencil = { "1 / h", "-2 / h", "1 / h" }, boundary = "dirichlet" },
        mass = { stencil = { "h / 6", "4 * h / 6", "h / 6" }, boundary = "dirichlet" },
        N = [[ for (size_t i = 0; i < n; ++i)
          out[i] = h * cos(3 * t) * sin(acos(-1) * h * (double)(i + 1)); ]] ]=]
      local mass, stiffness =
        (2 + math.cos(math.pi * h)) / 3, (2 * math.sin(math.pi * h / 2) / h) ^ 2
      local rate, start, exact = stiffness / mass, {}, {}
      local size = (rate * (math.cos(3) - math.exp(-rate)) + 3 * math.sin(3))
        / (rate ^ 2 + 9)
        / mass
      for i = 1, n do
        start[i], exact[i] = 0, size * math.sin(math.pi * h * i)
      end
      keys = keys:gsub("%$(%a)", { n = n, h = ("%.17g"):format(h) })
      with_solver(load(keys), function(run)
        for _, tolerance in ipairs({ 1e-4, 1e-8 }) do
          assert.near(
            0,
            error_of(run({ tolerance = tolerance, initial = start }), exact),
            tolerance
          )
        end
      end)
    end)
  end

  it("holds in a sweep", function()
    local keys = [[ equations = "a' = -k * a; b' = -b", parameters = { k = 1 }, initial = { 1, 1 },
      time = { 0, 1 }, mass = { diagonal = { 2, "k" } } ]]
    local rows = running.rows(running.on_problem(keys, "run p.lua --sweep k=1:4:2").output)
    assert.near(math.exp(-2), rows[#rows].a, 1e-5)
    assert.near(math.exp(-1 / 4), rows[#rows].b, 1e-5)
  end)

  it("ends the run if it is singular", function()
    local keys = [[ equations = "a' = -a; b' = -b^2", initial = { 1, 1 }, time = { 0, 1 },
      mass = { dense = { { 0.1, 0.3 }, { 0.3, 0.9 } } } ]]
    with_solver(load(keys), function(run)
      assert.matches("singular", run({}).status)
    end)
  end)
end)

describe("constraints", function()
  -- The solution is y = exp(-t) / 2, z = y + sin(t), and w = log(2 + z), or log(7 + z) past t = 1.
  local keys = [=[ equations = [[ y' = -y + (z - sin(t))^2 - y^2
    0 = exp(w) - 2 - z - (t > 1 ? 5 : 0)
    0 = z^3 + z - (y + sin(t))^3 - y - sin(t) ]],
    initial = { y = 0.5, z = 9, w = -4 }, time = { 0, 2 } ]=]
  local function exact(t)
    local y = math.exp(-t) / 2
    return { y, y + math.sin(t), math.log(y + math.sin(t) + (t > 1 and 7 or 2)) }
  end

  it("are met from a poor guess, inside steps and after a jump", function()
    with_solver(load(keys), function(run)
      for _, tolerance in ipairs({ 1e-4, 1e-7, 1e-10 }) do
        local got = run({ tolerance = tolerance })
        assert.near(0, error_of(got, exact(2)), 5 * tolerance)
        assert.near(0, error_of(got.inside, exact(1.02)), 5 * tolerance)
      end
      local function error_at(step)
        return error_of(run({ step = step, time = 0.8, tolerance = 1e-13 }), exact(0.8))
      end
      assert.is_true(error_at(0.1) > 2 ^ 3.5 * error_at(0.05))
    end)
  end)

  it("end the run if they have no solution", function()
    with_solver(load((keys:gsub("%- 2 %- z", "+ 2"))), function(run)
      local got = run({})
      assert.matches("no regular solution", got.status)
      assert.same({ 0.5, 9, -4 }, { table.unpack(got) })
    end)
  end)
end)

describe("a mass matrix or a constraint", function()
  local dae = [[ equations = "x' = z; 0 = z + x", initial = { x = 1, z = 0 } ]]
  for keys, message in pairs({
    [dae:gsub("z %+ x", "x - t")] = "its index is above 1",
    [dae:gsub(", z = 0", "")] = "each constraint needs one unknown",
    [dae:gsub("x' = z", "0 = z")] = "there are only constraints",
    [dae .. ', method = "merk4"'] = "constraints need a MERB method",
    [dae .. ", mass = { diagonal = { 1, 2 } }"] = "cannot be combined with constraints",
    [ [[ equations = "x' = z; z' = x", mass = { diagonal = { 1, 0 } } ]] ] = "diagonal of row 2",
    [ [[ equations = "x' = z; z' = x", mass = { diagonal = { 1 } } ]] ] = "mass",
  }) do
    it("is refused: " .. message, function()
      assert.matches(message, problems.refusal(load, keys), 1, true)
    end)
  end

  it("is refused with other solves than implicit ones", function()
    assert.matches('need inner = "implicit"', problems.refusal(problems.load, dae), 1, true)
  end)
end)

describe("a run that names no method", function()
  it("changes to a MERB method for E5", function()
    local keys = [=[ equations = [[ a = 7.89e-10 * y1; b = 1.1e7 * y1 * y3; c = 1.13e9 * y2 * y3
      y1' = -a - b; y2' = a - c; y3' = a - b - c + 1.13e3 * y4; y4' = b - 1.13e3 * y4 ]],
      initial = { 1.76e-3, 0, 0, 0 }, time = { 0, 1000 } ]=]
    local result = running.on_problem(keys, "run p.lua --outputs 2 --atol 1e-20 --rtol 1e-8")
    assert.matches("N is stiff, so the run changes to merb6s", result.errors)
    local rows = running.rows(result.output)
    assert.equal(2, #rows)
    -- Hairer and Wanner's test set.
    assert.near(1, rows[2].y1 / 1.6180769999e-3, 1e-7)
    assert.near(1, rows[2].y2 / 1.3822370305e-10, 1e-7)
  end)
end)

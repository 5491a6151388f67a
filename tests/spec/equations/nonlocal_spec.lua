local problems = require("support.problems")
local tablex = require("pl.tablex")

local MODES = 'boundary = "periodic", space = "fourier",'
local WALLS = 'boundary = "dirichlet",'

-- The equations start on line 2.
local function load(equations, more)
  local axis = "{ from = 0, to = 2 * math.pi, points = 16 }"
  local domain = more and ("domain = { x = %s, y = %s }, %s"):format(axis, axis, more) or ""
  return problems.load(("%s equations = [[\n%s]]"):format(domain, equations))
end

describe("a determined field", function()
  it("is no part of u, and costs no transform of its own", function()
    local problem = load("psi: lap(psi) = -w\nw' = dx(psi) * dy(w) - dy(psi) * dx(w)", MODES)
    assert.same({ 256, 5 }, { problem.dimension, problem.N.transforms })
  end)

  it("does not make N count as stiff by its derivatives", function()
    assert.same({}, load("c: lap(c) = -u\nu' = lap(u) - dx(u * dx(c))", WALLS).warnings)
  end)

  it("gives L what is linear through it", function()
    local problem = load("psi: lap(psi) = u + v^2\nu' = dx(psi)\nv' - lap(v') = dy(u)", MODES)
    assert.same({ { true }, { true } }, problem.L.modes.links)
    assert.equal(2, problem.N.transforms)
  end)
end)

describe("a mass operator with no derivative in space", function()
  it("is divided out, with or without a domain", function()
    local L = load("2 * a' = -a\n4 * b' + a' = b").L
    assert.same({ { -0.5, 0 }, { 0.125, 0.25 } }, problems.dense(L))
    assert.same({}, load("(1 + x) * u' = lap(u)", WALLS).N.stages)
  end)
end)

describe("a line NAME: left = right with no domain", function()
  it("is a constraint, whose unknown is a state in the place of that line", function()
    local keys = [[equations = "a' = -a; c: a + b + c = 1; b' = c",
      method = "merb3", inner = "implicit"]]
    local problem = problems.load(keys)
    assert.same({ "a", "c", "b" }, problem.states)
    assert.is_true(problem.has_constraints)
  end)
end)

describe("the names mean, integral, multiplier and kx", function()
  it("give way to the file's own", function()
    local problem = load("mean(a) = 2 * a\nkx = 3\nintegral' = kx * mean(integral)", MODES)
    assert.equal(6, problem.L.rates[1][1].coefficient)
  end)
end)

describe("nonlocal equations", function()
  -- stylua: ignore
  for message, case in tablex.sort({
    ["2: .*must be linear in p, and p%^2 is not"] = { "p: lap(p) + p^2 = u\nu' = p", WALLS },
    ["2: .*must be linear in u', and"] = { "u' * dx(u') = u", MODES },
    ["2: .*does not determine p, which is not in it"] = { "p: lap(u) = 1\nu' = p", WALLS },
    ["2: .*does not determine p: .* the wave kx = 0, ky = 1"] = { "p: dx(p) = u\nu' = p", MODES },
    ["2: .*does not determine p: .* kx = 0, ky = 2"] = { "p: lap(p) + 4 * p = u\nu' = p", MODES },
    ["2: .*coefficients of p must not change in time"] = { "p: dx(u * dx(p)) = 1\nu' = p", WALLS },
    ["2: .*coefficients of p must be the same"] = { "p: lap(p) - x * p = u\nu' = p", MODES },
    ["2: .*cannot hold its mean"] = { "p: lap(p) = mean(p)\nu' = p", WALLS },
    ["2: .*p depends on itself"] = { "p: lap(p) = q\nq: lap(q) = p\nu' = p", WALLS },
    ["2: .*boundary of p along x is missing"] =
      { "p: lap(p) = u\nu' = p", 'boundary = { u = "neumann" },' },
    ["2: .*walls of p must be linear"] =
      { "p: lap(p) = u\nu' = p", 'boundary = { slope = "p^2" },' },
    ["2: .*mass operator needs a value or a slope"] =
      { "u' - lap(u') = u", 'boundary = { value = "t > 1" },' },
    ["2: .*v' needs a line of its own"] = { "u' + v' = u" },
    ["3: .*each in the other's line"] = { "u' + v' = u\nv' - u' = v" },
    ["2: .*multiplier is not finite at kx = 0"] = { "u' = multiplier(1 / kx^2, u)", MODES },
    ["2: .*would make a real field complex"] = { "u' = multiplier(kx, u)", MODES },
    ["2: .*a multiplier may hold only"] = { "u' = multiplier(t * kx^2, u)", MODES },
    ['2: .*multiplier needs space = "fourier"'] = { "u' = multiplier(kx^2, u)", WALLS },
    ["2: .*kx serves only in multiplier"] = { "u' = -kx^2 * u", MODES },
    ["2: .*imaginary unit needs"] = { "u' = I * u", MODES },
    ["2: .*psi: lap%(psi%) = w"] = { "w' = lap(w, -1)", MODES },
    ["2: .*mean needs a domain"] = { "u' = mean(u)" },
    ["2: .*write integral%(e%)"] = { "u' = integral(u, x)", WALLS },
    ["1: .*cannot hold a mean"] = { "u' = u", WALLS .. 'initial = { u = "mean(x)" },' },
    ["1: a MERB method cannot serve"] = { "u' = mean(u)", WALLS .. 'method = "merb3",' },
  }) do
    it("are refused with " .. message, function()
      assert.matches("p.lua:" .. message, problems.refusal(load, table.unpack(case)))
    end)
  end
end)

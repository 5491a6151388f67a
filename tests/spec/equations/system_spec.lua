local evaluate = require("merkgen.formula.evaluate")
local failure = require("merkgen.failure")
local formulas = require("support.formulas")
local printer = require("merkgen.formula.printer")
local problems = require("support.problems")
local tree = require("merkgen.formula.tree")

-- Line k of the equations is line k + 1 of the file.
local function load(equations, keys)
  local template = "parameters = { a = 0.7, b = 1.3, alpha = 2 }, %s equations = [==[\n%s\n]==]"
  return problems.load(template:format(keys or "", equations))
end

local function split_of(equations, keys)
  local state, plain = load(equations, keys).equations.states[1], { plain = true }
  return printer.expression(state.linear, plain) .. " | " .. printer.expression(state.rest, plain)
end

describe("the split", function()
  for equations, expected in pairs({
    ["u' = (b - u) / a - u^2"] = "-u / a | b / a - u^2",
    ["u' = u * (1 - u)"] = "0 | u * (1 - u)",
    ["u' = -a * (u - cos(t) * u) * sqrt(b)"] = "-a * u * sqrt(b) | a * (cos(t) * u) * sqrt(b)",
    ["u' = slow(a * u) - u + slow(b) * u"] = "-u | a * u + b * u",
    ["u' = -f\nf = a * u + u^3"] = "-a * u | -u^3",
    ["du/dt = u**1 +\n  2 # more\n  - t; v' = 1"] = "u | 2 - t",
    ["∂θ/∂t = −α·θ + θ² × 2"] = "-alpha * theta | theta^2 * 2",
    ["u′ = π * u⁻¹"] = "0 | 3.141592653589793 * (1 / u)",
  }) do
    it("of " .. equations:gsub("\n", " "), function()
      assert.equal(expected, split_of(equations))
    end)
  end

  it("leaves what is not linear over the complex numbers in N", function()
    local found = split_of("u' = I * (a * u + conj(u)) + re(u)", 'scalar = "complex",')
    assert.equal("I * (a * u) | I * conj(u) + re(u)", found)
  end)

  it("keeps out of L a coefficient whose branch is not in force", function()
    local L = load("u' = a > 0 ? u / a : -u").L
    assert.equal(-1, evaluate.value(L.values[1], { a = 0.0 }))
  end)

  it("gives an L u + N that is the right side, for random equations", function()
    math.randomseed(3)
    local names, entries = { "u", "v", "w" }, 0
    for _ = 1, 80 do
      local values = { a = 0.7, b = 1.3, t = math.random() }
      local part = formulas.random({ "u", "v", "w", "t", "a", "2" }, 2)
      local lines, rights = {}, {}
      for i, name in ipairs(names) do
        local leaves = { "u", "v", "w", "t", "a", "f", "slow(u)", "(u - 2 * w)" }
        rights[i] = formulas.random(leaves, 3) .. " + " .. formulas.random(leaves, 1)
        lines[i], values[name] = name .. "' = " .. rights[i], 2 * math.random() - 1
      end
      values.f = formulas.in_lua(part, values)
      local problem = load(table.concat(lines, "\n") .. "\nf = " .. part)
      for i, row in ipairs(problems.dense(problem.L)) do
        local sum = evaluate.value(problem.N.formulas[i], values)
        for column, value in ipairs(row) do
          assert.is_false(tree.holds(value, "state") or tree.holds(value, "time"))
          sum = sum + evaluate.value(value, values) * values[names[column]]
          entries = entries + (value ~= 0 and 1 or 0)
        end
        local direct = formulas.in_lua(rights[i], values)
        assert.near(direct, sum, 1e-12 * (1 + math.abs(direct)), rights[i])
        local whole = evaluate.value(problem.equations.states[i].right, values)
        assert.near(direct, whole, 1e-12 * (1 + math.abs(direct)), rights[i])
      end
    end
    assert.is_true(entries > 100)
  end)
end)

describe("derivatives in space", function()
  local LINE = 'domain = { x = { from = 0, to = 1, points = 16 } }, boundary = "periodic",'

  it("are carried into sums, and taken exactly where no state is involved", function()
    local found = split_of("u' = -dx(a * dx(u, 2) + u^2) + dx(sin(2 * x))", LINE)
    assert.equal("-dx(a * dx(u, 2)) | -dx(u^2) + cos(2 * x) * 2", found)
  end)

  it("get a warning if N has one of the highest order", function()
    assert.same({}, load("u' = lap(u) - dx(u^2)", LINE).warnings)
    local warning = load("v' = lap(v)\nu' = dx(u * dx(u))", LINE).warnings[1]
    assert.matches("p.lua:3: warning: N will be stiff", warning, 1, true)
  end)

  it("need their axis and a whole order", function()
    assert.matches("dy needs an axis y", problems.refusal(load, "u' = dy(u)", LINE))
    assert.matches("must be a whole number", problems.refusal(load, "u' = dx(u, a)", LINE))
    assert.matches("as dx(u) and dx(u, 2)", problems.refusal(load, "u' = u_xx", LINE), 1, true)
  end)
end)

describe("initial values", function()
  it("are numbers or formulas, by name", function()
    local keys = 'scalar = "complex", time = { 2, 3 }, '
      .. 'initial = { u = "f * I", v = { 1, 2 }, ["θ"] = 4 },'
    assert.same(
      { { 0, 4 }, { 1, 2 }, 4 },
      load("f = alpha * t; u' = 1; v' = 1; θ' = 1", keys).initial
    )
  end)

  it("may still be a list", function()
    assert.same({ 3, 4 }, load("u' = v; v' = u", "initial = { 3, 4 },").initial)
  end)
end)

describe("bad equations", function()
  for _, case in ipairs({
    { "u' = 1\nv' = -alpah * v", 2, "unknown name 'alpah'; did you mean 'alpha'?" },
    { "u' = 1 +\n\n  # why\n  sqr(u)", 4, "unknown function 'sqr'; did you mean 'sqrt'?" },
    { "u' = w", 1, "the state 'w' has no equation", "initial = { u = 1, w = 1 }," },
    { "u' = 1\ndu/dt = 2", 2, "'u' has two equations; the first is in line 1" },
    { "f = g\ng = h\nh = f\nu' = f", 3, "circular: f -> g -> h -> f" },
    { "a' = 1", 1, "'a' is a parameter already" },
    { "u' = 2u", 1, "write 2 * u" },
    { "u' = 1e-3L", 1, "write 1e-3 * L" },
    { "u' = αu", 1, "an operator is missing before 'u'" },
    { "u' = a(u + 1)", 1, "'a' is a parameter, not a function" },
    { "u'' = -u", 1, "of higher order" },
    { "u' = v'\nv' = 1", 1, "belongs on the left only" },
    { "u_t = -u\nv' = u", 1, "write u' for u_t" },
    { "u' = |u|", 1, "write abs(u)" },
    { "u' = e^u", 1, "write exp(x)" },
    { "u' = ∇²u", 1, "write lap(u)" },
    { "u' = u ⊗ u", 1, "U+2297" },
    { "u' = -u -- a", 1, "a comment starts with #" },
    { "u' = 0 < u < 1", 1, "comparisons do not chain" },
    { "u' = (1 +\nv' = 1", 1, "the formula ends" },
    { "u' = dx(u)", 1, "dx needs a domain" },
    { "u' = I * u", 1, 'needs scalar = "complex"' },
    { "u' = u > 0", 1, "cannot compare complex", 'scalar = "complex",' },
    { "u' = log(0)", 1, "log(0) is infinite" },
    { "u' = 1e60 * u^2", 1, "too large for scalar", 'scalar = "float",' },
    { "u' = 1e300 * (1e300 * u)", 1, "the coefficient of u is infinite" },
  }) do
    it("are refused at their line: " .. case[3], function()
      local message = problems.refusal(load, case[1], case[4])
      assert.matches(
        ("p.lua:%d: in line %d of equations, "):format(case[2] + 1, case[2]),
        message,
        1,
        true
      )
      assert.matches(case[3], message, 1, true)
    end)
  end

  for keys, message in pairs({
    ["initial = { u = 1, w = 2 },"] = "there is no equation w'",
    ["initial = {},"] = "nothing for the state 'u'",
    ["initial = { u = 'u' },"] = "cannot depend on a state",
    ["initial = { u = 'log(a - a * 2)' },"] = "initial.u is NaN",
    ["N = 'callback',"] = "equations takes the place of 'N'",
    ["boundary = 'periodic',"] = "boundary needs a domain",
  }) do
    it("are refused with " .. keys, function()
      assert.matches(message, problems.refusal(load, "u' = 1", keys), 1, true)
    end)
  end

  it("are refused if their definitions double without end", function()
    local function doubled(first, next)
      local lines = { "u' = f500", "f0 = " .. first }
      for i = 1, 500 do
        lines[i + 2] = ("f%d = " .. next):format(i, i - 1, i - 1)
      end
      return table.concat(lines, "\n")
    end
    local nested, summed = "f%d * sin(f%d)", "f%d + 2 * f%d"
    assert.matches("limit of 40000 parts", problems.refusal(load, doubled("t", nested)))
    assert.matches("limit of 40000 parts", problems.refusal(load, doubled("u", summed)))
    assert.is_table(load(doubled("u", nested))) -- N works out each definition once
  end)

  it("get a Failure and never a Lua error, however they are damaged", function()
    math.randomseed(5)
    local sample =
      "f = u^2 * max(v, 0) # part\nu' = a - (v + 1) * u + f\ndv/dt = t < 1 ? slow(u) / b : −f"
    local pieces =
      { "(", ")", "'", "=", ";", "\n", "^", "²", "α", ",", "0", "f", "dx(", "I", "/" }
    local refused = 0
    for _ = 1, 250 do
      refused = refused + (failure.catch(load, problems.damage(sample, pieces)) and 0 or 1)
    end
    assert.is_true(refused > 150 and refused < 250)
  end)
end)

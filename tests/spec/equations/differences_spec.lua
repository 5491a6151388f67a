local evaluate = require("merkgen.formula.evaluate")
local expand = require("merkgen.problem.expand")
local fields = require("support.fields")
local merkgen = require("merkgen")
local mesh = require("merkgen.problem.mesh")
local problems = require("support.problems")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local function axes(count, points)
  local axis = ("{ from = 0, to = 1, points = %d }"):format(points or 4)
  return "{ "
    .. table.concat(
      tablex.imap(function(k)
        return ("xyz"):sub(k, k) .. " = " .. axis
      end, tablex.range(1, count)),
      ", "
    )
    .. " }"
end

-- The domain and the boundary are on line 1, and the equations start on line 2.
local function load(equations, boundary, domain, more)
  local template = "domain = %s, boundary = %s, %s equations = [[\n%s]]"
  return problems.load(
    template:format(domain or axes(1), boundary or '"periodic"', more or "", equations)
  )
end

-- L u + N at the tests' state, from L's entries and N's trees.
local function right_side(problem)
  local domain, rates, known = problem.domain, {}, { t = fields.T, k = fields.K }
  for _, formula in ipairs(problem.N.at_points) do
    local value_at, nodes = evaluate.compile(formula), tree.nodes({ formula })
    for point = 0, domain.points - 1 do
      local places, rest = {}, point
      for axis, along in ipairs(domain.axes) do
        places[axis], rest = rest % along.points, rest // along.points
      end
      local here = mesh.at_point(domain, places)
      for _, node in ipairs(tablex.filter(nodes, mesh.leaf)) do
        local leaf = mesh.leaf(node)
        local index, sign = (leaf.field or 1) - 1, 1
        for axis = leaf.field and #places or 0, 1, -1 do
          local size, ends = domain.axes[axis].points, mesh.ends(domain, leaf.field)[axis]
          local place, turn = expand.image(places[axis] + 1 + leaf.offset[axis], size, ends)
          index, sign = index * size + place - 1, sign * turn
        end
        known[node.name] = leaf.field and sign * fields.state(index) or here(node)
      end
      rates[#rates + 1] = value_at(known)
    end
  end
  local L = expand.entries(problem.L)
  for k, row in ipairs(L.rows) do
    rates[row] = rates[row] + evaluate.value(L.values[k], known) * fields.state(L.columns[k] - 1)
  end
  return rates
end

describe("differences", function()
  it("give an L u + N that equals a direct evaluation of random equations", function()
    math.randomseed(13)
    for trial = 1, 20 do
      local keys, expected =
        fields.random(trial % 3 + 1, trial % 2 + 1, trial % 5 == 0, trial % 4 == 0)
      local found, size = right_side(problems.load(keys)), 1
      assert.equal(#expected, #found)
      for _, rate in ipairs(expected) do
        size = math.max(size, math.abs(rate))
      end
      for i, rate in ipairs(expected) do
        assert.near(rate, found[i], 1e-12 * size, keys)
      end
    end
  end)

  it("make stencils of an L with constant coefficients", function()
    local L = load("u' = -dx(u, 4) + 3 * u + u^2", '"neumann"').L
    assert.same({ -256, 1024, -1533, 1024, -256 }, L.weights)
    assert.same({ { low = "even", high = "even" } }, L.ends)
    local boundary = '{ x = "periodic", u = { y = { low = { value = "t" }, high = "neumann" } } }'
    L = load("u' = dx(u, 2) + dy(u)\nv' = u^2 - v", boundary, axes(2)).L
    assert.same({ { 16, -32, 16 }, { -2, 0, 2 } }, L.blocks[1].weights)
    assert.same({ low = "odd", high = "even" }, L.blocks[1].ends[2])
    assert.same({ { -1 }, { 0 } }, L.blocks[2].weights)
  end)

  it("conserve what a flux carries, between walls and around a ring", function()
    for _, boundary in ipairs({ '"neumann"', '"periodic"' }) do
      local equations = "u' = dx((1 + x) * dx(u)) + dy(exp(u) * dy(u)) + dx(sin(pi * x) * u^2)"
      local sum = tablex.reduce("+", right_side(load(equations, boundary, axes(2))))
      assert.near(0, sum, 1e-12)
    end
  end)

  it("change a total by just what flux walls give, with drift and mixed derivatives", function()
    local equations = [[
      u' = k * lap(u) + dx(dy(u) / 2 - (1 + y) * u + 3) + dy(dx(u) / 2 + u^2 + x) - dx(u * dx(v))
      u_drift = sin(t) * dy(exp(x) * (u + 1))
      v' = (dx(v, 2) + slow(dy(u * v)) - u_drift + lap(v^2)) / 3]]
    for dimensions = 2, 3 do
      for flux, gain in pairs({ ["0"] = 0, ['"k * x"'] = fields.K }) do
        local boundary = ("{ x = { flux = %s }, y = { flux = 0 }, z = @ }"):format(flux)
        boundary = boundary:gsub(", z = @", dimensions == 3 and ", z = { flux = 0 }" or "")
        local more = ("parameters = { k = %s },"):format(fields.K)
        local rates = right_side(load(equations, boundary, axes(dimensions), more))
        local count = #rates // 2
        for first = 1, #rates, count do
          local sum = tablex.reduce("+", tablex.sub(rates, first, first + count - 1))
          assert.near(gain, sum / count, 1e-13)
        end
      end
    end
  end)

  it("put what is linear in a wall into L", function()
    for boundary, corner in pairs({
      ['{ low = "neumann", high = { slope = "-8 * (u - 20) - u^4" } }'] = -16 - 4 * 8 / 2,
      ['{ low = "neumann", high = { flux = "t - 8 * u" } }'] = -16 - 4 * 8 * 1.5,
    }) do
      assert.near(corner, problems.dense(load("u' = lap(u)", boundary).L)[4][4], 1e-12)
    end
  end)

  it("take no coefficient outside the domain", function()
    local domain = "{ x = { from = 0.1, to = 1, points = 7 } }"
    local problem = load("u' = dx(sqrt((x - 0.1) * (1 - x)) * (dx(u) + u))", '"neumann"', domain)
    local sum = tablex.reduce("+", right_side(problem))
    assert.near(0, sum, 1e-12)
  end)

  it(
    "seal a wall with a value only where the coefficient vanishes as fast as the distance",
    function()
      for coefficient, is_sealed in pairs({
        ["x * (1 - x)"] = true,
        ["sqrt(x * (1 - x))^2"] = true,
        ["(x * (1 - x))^1.5"] = true,
        ["sqrt(x) * (1 - x)"] = false,
        ["x * sin(pi * x)^0.75"] = false,
      }) do
        local equations = ("u' = dx(exp(x) * (D * dx(u) + D * u)); D = %s"):format(coefficient)
        local sum = tablex.reduce("+", right_side(load(equations, '"dirichlet"')))
        assert.equal(is_sealed, math.abs(sum) < 1e-12, coefficient)
      end
    end
  )

  it("warn of a factor that jumps where a ring closes", function()
    local warnings = load("u' = lap(u) + dx(x * u)").warnings
    assert.matches("p.lua:2: warning: the factor x is not periodic in x", warnings[1])
    assert.same({}, load("u' = lap(u + x) + dx(sin(2 * pi * x) * u) + x * dx(u)").warnings)
  end)

  it("refuse at once a start that no run could hold", function()
    local problem = load("u' = lap(u)", nil, axes(3, 900), "initial = { u = 0 },")
    local refusal = problems.refusal(table.unpack, problem.initial, 1, 1)
    assert.matches("p.lua:1: a start of 729000000 values is over the limit", refusal)
  end)

  it("write as much code for many points as for few", function()
    local function length(points)
      local equations = "u' = dx(exp(x * y) * dx(u)) + dy(v)\nv' = u * lap(v) + sin(x + t)"
      local problem =
        load(equations, '{ value = "x * t" }', axes(2, points), 'initial = { u = "x", v = 0 },')
      return #merkgen.compile(problem).files[2].text
    end
    assert.near(length(30), length(3000), 1000)
  end)

  it("sample the initial values at the points, with x running fastest", function()
    local more = 'parameters = { k = 10 }, initial = { u = "x + k * y", v = 7 },'
    local problem = load("u' = v\nv' = 0", '{ x = "periodic", y = "neumann" }', axes(2, 2), more)
    assert.same({ 2.5, 3, 7.5, 8, 7, 7, 7, 7 }, { table.unpack(problem.initial) })
    problem = load("u' = 0", nil, nil, 'initial = { u = "1 / x" },')
    assert.matches(
      "p.lua:1: at x = 0, initial.u is infinite",
      problems.refusal(table.unpack, problem.initial)
    )
  end)

  it("warn of the highest derivative in N", function()
    assert.matches("p.lua:2: warning: N will be stiff", load("u' = dx(u * dx(u))").warnings[1])
    assert.same({}, load("u' = dx(u, 2) - u * dx(u)", '{ value = "t" }').warnings)
  end)

  for message, case in
    tablex.sort({
      ["3: .*of v of order 1 along x, but the boundary of v along x is missing"] = {
        "v' = u\nu' = dx(v)",
        '{ u = "neumann" }',
      },
      ["2: .*do not determine a derivative of u of order 3 along x: an odd order"] = {
        "u' = dx(u, 3)",
        '"neumann"',
      },
      ["2: .*do not determine .* of order 4 along x: the low side needs"] = {
        "u' = lap(lap(u))",
        '"dirichlet"',
      },
      ["2: .*do not determine .* order 4 .*the high side"] = {
        "u' = dx(u, 4)",
        '{ low = "neumann", high = { slope = 1 } }',
      },
      ["2: .*do not determine .* order 6"] = { "u' = dx(u, 6)", "{ value = 0, curvature = 0 }" },
      ["1: a curvature is one condition too many"] = {
        "u' = lap(u)",
        "{ value = 0, curvature = 0 }",
      },
      ["2: .*needs more points than 1"] = { "u' = lap(u)", '"neumann"', axes(1, 1) },
      ["1: in boundary.value, .*cannot depend on a state"] = { "u' = lap(u)", '{ value = "-u" }' },
      ["1: in boundary.flux, .*not their derivatives"] = { "u' = lap(u)", '{ flux = "dx(u)" }' },
      ["1: .*gives both a slope and a flux"] = { "u' = lap(u)", "{ slope = 0, flux = 0 }" },
      ["1: a wall of this kind needs 3 points"] = { "u' = lap(u)", "{ flux = 0 }", axes(1, 2) },
      ["2: .*gives the flux of u along x, but its equation has no term"] = {
        "u' = v\nv' = lap(u)",
        "{ flux = 0 }",
      },
      ["2: .*highest derivatives have different factors"] = {
        "u' = lap(u) + x * lap(u)",
        "{ flux = 0 }",
      },
      ["2: .*low side of x, which is open: its flow enters"] = { "u' = -dx(u)", '"open"' },
      ["2: .*high side of x, which is open: it diffuses"] = {
        "u' = dx(u, 2)",
        '{ low = "neumann", high = "open" }',
      },
      ["2: .*order 4 along x: the low side"] = { "u' = dx(u, 4)", '{ slope = "u" }' },
      ["1: in boundary.value, .*'tt'"] = { "u' = lap(u)", '{ value = "sin(tt)" }' },
      ["1: dealias needs"] = { "u' = u", nil, nil, "dealias = true," },
      ["2: .*a weight of its differences is infinite"] = {
        "u' = dx(u, 4)",
        nil,
        "{ x = { from = 0, to = 1e-90, points = 4 } }",
      },
      ["2: .*order 14, over the limit of 12"] = { "u' = dx(lap(u), 12)" },
      ["2: .*more terms than the limit"] = {
        "u' = " .. ("lap("):rep(6) .. ("sin(u + "):rep(40) .. "u" .. (")"):rep(46),
        nil,
        axes(3),
      },
    })
  do
    it("are refused with " .. message, function()
      assert.matches("p.lua:" .. message, problems.refusal(load, table.unpack(case, 1, 4)))
    end)
  end
end)

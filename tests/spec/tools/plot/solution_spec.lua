-- The choice of picture, for a solution whose value is 1000 row + component.
local problems = require("support.problems")
local selection = require("merkgen.tools.run.selection")
local solution = require("merkgen.tools.plot.solution")

local STENCILS = 'stencil = { x = { 1 }, y = { 1 }%s }, boundary = "periodic"'

local function panels_of(size, keys, im, spacing)
  local template = "dimension = %d, initial = { %s }, %s"
  local problem = problems.load(template:format(size, ("0,"):rep(size), keys))
  return solution.figure(problem, { 5, 6, 7 }, function(row, component)
    return 1000 * row + component, im
  end, { all = selection.all(problem), spacing = spacing }).panels
end

describe("the picture of a solution", function()
  it("has a line for each part of a few states", function()
    local keys = 'scalar = "complex", L = { diagonal = { 1, 2 } }, states = { "a", "b" }'
    local series = panels_of(2, keys, -1)[1].series
    assert.equal("b_re", series[3].title)
    assert.same({ { 5, 1002 }, { 6, 2002 }, { 7, 3002 } }, series[3].points)
    assert.same({ 7, -1 }, series[4].points[3])
  end)

  it("maps a long field over space and time, from end to end", function()
    local map = panels_of(999, 'L = { stencil = { 1, -2, 1 }, boundary = "periodic" }')[1].map
    assert.same({ { 0, 998 }, { 5, 7 }, 3 }, { map.x, map.y, #map.rows })
    assert.same({ 1001, 3999 }, { map.rows[1][1], map.rows[3][#map.rows[3]] })
  end)

  it("shows the last frame of each grid among the blocks", function()
    local grid = "{ size = 6, grid = { 3, 2 }, " .. STENCILS:format("") .. " }"
    local keys = ("L = { blocks = { %s, { size = 1, diagonal = { 1 } }, %s } }"):format(grid, grid)
    local panels = panels_of(13, keys)
    assert.equal(2, #panels)
    assert.same({ { 3008, 3009, 3010 }, { 3011, 3012, 3013 } }, panels[2].map.rows)
  end)

  it("gives the fields of a domain their names and coordinates, also in an animation", function()
    local axis = { name = "x", points = 3, first = -1, step = 0.5 }
    local domain = { fields = { "u", "v" }, points = 3, axes = { axis } }
    local problem = { name = "p", domain = domain, initial = { 0, 0, 0, 0, 0, 0 } }
    local function value_at(row, component)
      return 1000 * row + component
    end
    local panel = solution.figure(problem, { 5, 6 }, value_at, { all = {} }).panels[2]
    assert.same({ "x", "v", { -1, 0 } }, { panel.x, panel.map.label, panel.map.x })
    local next_frame = solution.animation(problem, { 5, 6 }, value_at)
    local _, last = next_frame(), next_frame()
    assert.equal("p, t = 6", last.title)
    assert.same({ { -1, 2004 }, { -0.5, 2005 }, { 0, 2006 } }, last.panels[2].series[1].points)
    assert.is_nil(next_frame())
  end)

  it(
    "has a profile for each of a few given times, and a logarithmic axis for such times",
    function()
      local keys = 'L = { stencil = { 1, -2, 1 }, boundary = "periodic" }'
      local series = panels_of(20, keys, nil, "list")[1].series
      assert.same({ 3, "t = 6", { 19, 2020 } }, { #series, series[2].title, series[2].points[20] })
      assert.is_true(panels_of(3, keys, nil, "logarithmic")[1].logarithmic_x)
      assert.is_false(panels_of(3, keys)[1].logarithmic_x)
    end
  )

  it("gives each observable a panel, and shows only what is picked", function()
    local axis = { name = "x", points = 2, first = 0, step = 1 }
    local domain = { fields = { "u", "v" }, points = 2, axes = { axis } }
    local problem = { name = "p", domain = domain, initial = { 0, 0, 0, 0 } }
    problem.observables = { { name = "mass" }, { name = "energy" } }
    local function panels(names)
      local viewing =
        { all = selection.all(problem), picked = names and selection.named(problem, names) }
      return solution.figure(problem, { 5, 6 }, function(row, component)
        return 1000 * row + component
      end, viewing).panels
    end
    assert.equal(4, #panels())
    local picked = panels({ "energy", "v" })
    assert.same({ 2, "v", "energy" }, { #picked, picked[1].map.label, picked[2].y })
    assert.same({ { 5, 1006 }, { 6, 2006 } }, picked[2].series[1].points)
  end)

  it("shows the middle plane of a grid in three dimensions", function()
    local keys = "L = { grid = { 2, 2, 3 }, " .. STENCILS:format(", z = { 1 }") .. " }"
    local panel = panels_of(12, keys)[1]
    assert.same(
      { "t = 7, z = 1", { { 3005, 3006 }, { 3007, 3008 } } },
      { panel.title, panel.map.rows }
    )
  end)
end)

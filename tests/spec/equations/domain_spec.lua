local document = require("merkgen.input.document")
local domain = require("merkgen.equations.domain")
local problems = require("support.problems")
local tablex = require("pl.tablex")

local PLANE = "{ x = { from = -1, to = 3, points = 8 }, y = { from = 0, to = 1, points = 5 } }"

-- The domain is on line 1, and the boundary on line 2.
local function read(boundary, axes)
  local source = ("return { domain = %s,\nboundary = %s }"):format(axes or PLANE, boundary)
  return problems.with_files({ ["p.lua"] = source }, function(folder)
    return domain.read(document.load(folder .. "/p.lua"), { "u", "v" })
  end)
end

local function kinds(sides)
  return sides and sides.low.kind .. " " .. sides.high.kind
end

describe("a domain", function()
  it("has points from its start if periodic, and else in the middle of cells", function()
    local plane = read('{ x = "periodic", y = "neumann" }')
    assert.same({ 40, -1, 0.5 }, { plane.points, plane.axes[1].first, plane.axes[1].step })
    assert.same(
      { false, 0.1, 0.2 },
      { plane.axes[2].periodic, plane.axes[2].first, plane.axes[2].step }
    )
  end)

  it("takes boundaries by field, axis and side, in any order", function()
    local sides = read([[{ x = { u = "dirichlet" },
      v = { y = { low = { slope = "t" }, high = { value = 1 } } } }]]).sides
    assert.same({ "value value" }, { kinds(sides[1][1]), kinds(sides[1][2]) })
    assert.same({ nil, "slope value" }, { kinds(sides[2][1]), kinds(sides[2][2]) })
    assert.same({ "boundary", "v", "y", "low", "slope" }, sides[2][2].low.amount)
  end)

  for message, case in
    tablex.sort({
      ["1: the key 'boundary' is missing"] = { "nil" },
      ["2: unknown boundary 'nuemann'; did you mean 'neumann'?"] = { '"nuemann"' },
      ["2: the boundary along y is missing"] = { '{ x = "periodic" }' },
      ["2: the boundary of u is missing on the high side of x"] = { '{ low = "neumann" }' },
      ["2: unknown key 'z' in boundary"] = { '{ z = "periodic" }' },
      ['2: boundary.x must be "periodic"'] = { "{ x = 0 }" },
      ["2: boundary gives both a value and a slope"] = { "{ value = 0, slope = 0 }" },
      ["2: boundary gives a curvature, which needs a value"] = { "{ curvature = 0 }" },
      ["2: boundary.high contradicts boundary.low"] = { '{ low = "periodic", high = "neumann" }' },
      ["2: boundary.v contradicts boundary.u"] = { '{ u = "periodic", v = "neumann" }' },
      ["2: boundary.x contradicts boundary.u"] = { '{ u = "dirichlet", x = "neumann" }' },
      ["1: the domain is empty"] = { '"periodic"', "{}" },
      ["1: the domain has y but no x"] = { '"periodic"', "{ y = {} }" },
      ["1: domain.x.to must be a finite number"] = { '"periodic"', "{ x = { from = 0 } }" },
      ["1: domain.x runs from 1 to 0"] = { "nil", "{ x = { from = 1, to = 0, points = 4 } }" },
      ["1: domain.x.points must be a"] = { "nil", "{ x = { from = 0, to = 1, points = 0 } }" },
      ["1: the fields have more points"] = { "nil", "{ x = { from = 0, to = 1, points = 1e9 } }" },
    })
  do
    it("is refused with " .. message, function()
      assert.matches("p.lua:" .. message, problems.refusal(read, table.unpack(case)), 1, true)
    end)
  end
end)

local merkgen = require("merkgen")
local problems = require("support.problems")

local SIDE = "{ from = 0, to = 1, points = %d }"

local function keys_of(equations, more, points)
  local side = SIDE:format(points or 16)
  local template =
    'domain = { x = %s, y = %s }, space = "fourier", inner = "exact", equations = [[%s]], %s'
  return template:format(side, side, equations, more or 'boundary = "periodic"')
end

describe("space = fourier", function()
  -- stylua: ignore
  for _, case in ipairs({
    { 0, "u' = lap(u) + sin(t) * dx(u) + cos(t)" },
    { 2, "u' = lap(u^3 - u - lap(u))" },
    { 2, "u' = lap(u) - dx(u^2) - dy(u^2) + 3 * u^2" },
    { 2, "u' = lap(u) + u^2 - u^3 + sin(x) * u" },
    { 3, "u' = lap(u) + dx(u)^2 + dy(u)^2" },
    { 3, "u' = lap(u) - u * (dx(u) + 2 * dy(u))" },
    { 3, "u' = lap(u) - v^2 * u + 1\nv' = lap(v) + 2 * u * v^2" },
    { 4, "u' = lap(u) + u * dx(u^2)" },
  }) do
    it(("takes %d transforms for %s"):format(case[1], case[2]), function()
      assert.equal(case[1], problems.load(keys_of(case[2])).N.transforms)
    end)
  end

  it("picks the transform kernel, and needs no library", function()
    local compiled = merkgen.compile(problems.load(keys_of("u' = lap(u) - u^3")))
    assert.matches("Kernel: transform", compiled.files[1].text)
    assert.same({ "m" }, compiled.libraries)
  end)

  it("writes code that does not grow with the points", function()
    local function length(points)
      local keys = keys_of("u' = lap(u) + sin(x * y) * u", nil, points)
      return #merkgen.compile(problems.load(keys)).files[2].text
    end
    assert.is_true(math.abs(length(4096) - length(16)) < 200)
  end)

  it("refuses a MERB method", function()
    local keys = keys_of("u' = lap(u) - u^3", 'boundary = "periodic", method = "merb3"')
    assert.matches('needs space = "differences"', problems.refusal(problems.load, keys))
  end)

  it("refuses walls, and a dealias that is not true or false", function()
    local walls = keys_of("u' = lap(u)", 'boundary = { x = "periodic", y = "neumann" }')
    assert.matches(
      "every axis to be periodic, and y is not",
      problems.refusal(problems.load, walls)
    )
    local dealias = keys_of("u' = lap(u)", 'boundary = "periodic", dealias = 1')
    assert.matches("true or false", problems.refusal(problems.load, dealias))
  end)
end)

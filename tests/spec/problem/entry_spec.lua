local entry = require("merkgen.problem.entry")
local tree = require("merkgen.formula.tree")

describe("entry", function()
  it("prints the shortest literal", function()
    for literal in
      ("0.0 1.0 -800.0 0.1 0.30000000000000004 0.3333333333333333 1e+22 5e-324"):gmatch("%S+")
    do
      assert.equal(literal, entry.literal(tonumber(literal)))
    end
  end)

  it("prints literals that read back exactly", function()
    math.randomseed(1)
    for _ = 1, 2000 do
      local x = (math.random() - 0.5) * 2.0 ^ math.random(-1070, 1020)
      assert.equal(x, tonumber(entry.literal(x)))
    end
  end)

  it("adds constants as numbers, and expressions as flat code", function()
    local k = tree.symbol("parameter", "k")
    assert.equal(3.0, entry.add(entry.constant(1, 2), entry.constant(2, -2)))
    assert.equal(k, entry.add(0.0, k))
    assert.equal("(2.0 * parameters->k)", entry.code(entry.add(k, k)))
    local sum = entry.add(entry.add(k, 1.0), entry.constant(0, 1))
    assert.equal("(parameters->k + 1.0 + I)", entry.code(sum))
    assert.is_true(sum.complex)
  end)

  it("compares by value", function()
    assert.is_true(entry.equal(entry.constant(1, 2), entry.constant(1, 2)))
    assert.is_false(entry.equal(entry.constant(1, 2), entry.constant(1, -2)))
    assert.is_true(entry.equal(tree.symbol("parameter", "a"), tree.symbol("parameter", "a")))
    assert.is_false(entry.equal(tree.symbol("parameter", "a"), 1.0))
  end)
end)

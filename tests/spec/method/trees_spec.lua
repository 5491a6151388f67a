local trees = require("merkgen.method.trees")

describe("rooted trees", function()
  it("number as OEIS A000081 says, and have (n - 1)! monotone labellings in all", function()
    local next_order, factorial = trees.by_order(false), 1
    for order, count in ipairs({ 1, 1, 2, 4, 9, 20, 48, 115, 286 }) do
      local _, found = next_order()
      factorial = factorial * order
      local labellings = 0
      for _, tree in ipairs(found) do
        labellings = labellings + factorial // (tree.density * tree.symmetry)
      end
      assert.equal(count, #found)
      assert.equal(factorial // order, labellings)
    end
  end)

  it("give L one child only", function()
    local next_order = trees.by_order(true)
    -- Order 4: L or N' on each of the five of order 3, N'' on F and one of two, and N'''.
    for _, count in ipairs({ 1, 2, 5, 13 }) do
      assert.equal(count, #select(2, next_order()))
    end
  end)
end)

local method = require("merkgen.method")
local plan = require("merkgen.method.plan")
local quality = require("merkgen.method.quality")

describe("the figures of merit", function()
  it("give Dormand and Prince's published error norm", function()
    assert.near(3.99e-4, quality.leading_error(method.load_tableau("dormand_prince5")), 5e-7)
  end)

  it("give merk2's error norm in closed form", function()
    -- N''(F, F) has (c2 / 2 - 1/3) / 2, N'(L F) has c2 / 4 - 1/6, and N'(N'(F)) has -1/6.
    local expected = math.sqrt(2 / 24 ^ 2 + 1 / 6 ^ 2)
    assert.near(expected, quality.leading_error(method.load("merk2")), 1e-15)
  end)

  it("show close nodes to amplify round-off", function()
    local function amplification(name, nodes)
      return quality.amplification(plan.build(method.load(name, { nodes = nodes })))
    end
    assert.equal("2", tostring(amplification("merk2"))) -- the integral of 1 + 2 s
    assert.is_true(amplification("merk4", { c4 = "0.4999" }) > 100 * amplification("merk4"))
  end)
end)

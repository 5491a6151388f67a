local method = require("merkgen.method")
local plan = require("merkgen.method.plan")
local report = require("merkgen.method.report")
local witness = require("merkgen.method.witness")

local function witness_of(name, nodes)
  return plan.build(method.load(name, { nodes = nodes })).witness
end

describe("the witness", function()
  it("makes the estimate of every shipped method sound", function()
    for _, name in ipairs(method.shipped().methods) do
      local found = witness_of(name)
      assert.equal(name == "mis_kw3", found == nil, name)
      assert.is_true(not found or found.worst <= witness.SOUND, name)
    end
  end)

  -- merk2 takes g(1/2) for the integral. A jump just after 1/2 errs by 1/2, the embedding sees
  -- nothing, and the witness g(1) shows a sixth.
  it("has the worst ratio that a derivation gives", function()
    assert.is_true(witness_of("merk2").is_next)
    assert.near(3, witness_of("merk2").worst, 1e-3)
  end)

  it("is N at the new u where the last two groups share their nodes", function()
    assert.is_true(witness_of("merk4", { c3 = "5/6" }).is_next)
  end)

  it("is taken elsewhere where the last forcing passes through N at s = 1", function()
    assert.is_table(witness_of("merk5s").terms)
    assert.is_table(witness_of("merk6").problem)
  end)

  it("is reported by check", function()
    local lines = table.concat(report.orders(method.load("merk6")), "\n")
    assert.matches("estimate +sound: ", lines)
    assert.matches("one more call of N", lines)
  end)
end)

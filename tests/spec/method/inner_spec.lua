local inner = require("merkgen.method.inner")
local method = require("merkgen.method")
local methods = require("support.methods")

local function choose(name, declared)
  return inner.choose(method.load(name), declared)
end

describe("the inner tableaux", function()
  for name, expected in pairs({
    merk2 = { "euler", "ralston2", 2 },
    merk3 = { "ralston2", "erk33", 3 },
    merk4 = { "erk33", "rk4", 4 },
    merk5 = { "rk4", "cash_karp5", 5 },
    merk6 = { "cash_karp5", "verner6", 6 },
    mis_kw3 = { "knoth_wolke3", "knoth_wolke3", 3 },
  }) do
    it("default to the cheapest pair that keeps the order of " .. name, function()
      local pair = choose(name)
      assert.same(expected, { pair.stages.name, pair.final.name, pair.order, pair.warning })
    end)
  end

  it("may be given together, singly or by path", function()
    assert.equal("rk4", choose("merk4", "rk4").stages.name)
    local pair = choose("merk4", { final = "examples/methods/three_eighths.lua" })
    assert.same({ "erk33", "three_eighths" }, { pair.stages.name, pair.final.name })
    assert.same({ exact = true, order = 5 }, choose("merk5", "exact"))
  end)

  it("warn of the order to expect, by Theorem 2", function()
    assert.matches("^expect order 4, not 5", choose("merk5", "rk4").warning)
    assert.equal(3, choose("merk5", { stages = "ralston2" }).order)
    assert.equal(2, choose("mis_kw3", { stages = "ralston2" }).order)
  end)

  it("are the best shipped ones where none is good enough", function()
    local subject = method.load("merk6")
    subject.order = 7
    local pair = inner.choose(subject)
    assert.same({ "verner6", "verner6", 6 }, { pair.stages.name, pair.final.name, pair.order })
    assert.matches("^expect order 6, not 7", pair.warning)
  end)

  it("are refused when misspelt", function()
    for declared, message in pairs({
      ["rk5"] = "did you mean 'rk4'",
      ["exakt"] = "did you mean 'exact'",
      [{ stage = "rk4" }] = "did you mean 'stages'",
      [{ "rk4" }] = "the choices are stages, final",
      [{ final = "exact" }] = "all fast problems or none",
      [{ final = false }] = "its name or the path",
      [4] = "inner must be a tableau",
    }) do
      assert.matches(message, methods.failure_of(choose, "merk4", declared).message, 1, true)
    end
  end)
end)

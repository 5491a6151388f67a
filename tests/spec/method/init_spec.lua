local method = require("merkgen.method")
local methods = require("support.methods")

local function in_problem(nodes)
  return {
    nodes = nodes,
    location = { file = "problem.lua", line = 3 },
    locate_node = function()
      return { file = "problem.lua", line = 7 }
    end,
  }
end

local function refusal(load, reference, nodes)
  return tostring(methods.failure_of(load, reference, in_problem(nodes)))
end

describe("loading by name or path", function()
  it("finds what is shipped", function()
    local shipped = method.shipped()
    assert.equal(
      "krogstad4 merb3 merb4 merb5 merb6 merb6s "
        .. "merk2 merk3 merk3q merk4 merk5 merk5s merk6 merk6s mis_kw3",
      table.concat(shipped.methods, " ")
    )
    assert.equal(
      "cash_karp5 dormand_prince5 erk33 euler knoth_wolke3 ralston2 rk4 verner6",
      table.concat(shipped.tableaux, " ")
    )
  end)

  it("takes each path from the file that names it, and lists the files read", function()
    local subject = method.load("methods/mis_three_eighths.lua", { directory = "examples" })
    local expected =
      { "examples/methods/mis_three_eighths.lua", "examples/methods/three_eighths.lua" }
    assert.same(expected, subject.files)
  end)

  it("blames a bad reference on the place that makes it", function()
    assert.equal(
      "problem.lua:3: unknown method 'mrek4'; did you mean 'merk4'?",
      refusal(method.load, "mrek4")
    )
    assert.matches("^problem.lua:3: 'rk4' is a tableau, but a method", refusal(method.load, "rk4"))
    assert.matches("^problem.lua:3: 'merk4' is a method", refusal(method.load_tableau, "merk4"))
    assert.matches("^problem.lua:3: cannot read 'no/such.lua'", refusal(method.load, "no/such.lua"))
    assert.matches("^problem.lua:3: a method is given by its name", refusal(method.load, 4))
  end)
end)

describe("setting nodes", function()
  it("changes the coefficients", function()
    assert.equal(
      "N + 3 s D2",
      methods.forcings(method.load("merk2", in_problem({ c2 = "1/3" })))[2]
    )
    assert.equal("N + 4 s D2", methods.forcings(method.load("merk3", in_problem({ c2 = 0.25 })))[2])
  end)

  it("moves a constrained node with the free ones", function()
    -- 0, 1/2 and 1 are Simpson's nodes.
    assert.equal("1/2", tostring(method.load("merk4", in_problem({ c6 = 1 })).nodes[5]))
    -- The integral of s (s - 1) (s - 1/5) (s - 2/3) over [0, 1] is zero.
    assert.equal("1", tostring(method.load("merk5", in_problem({ c9 = "1/5" })).nodes[8]))
  end)

  it("keeps the order for each free node", function()
    local constrained = { merk3 = 3, merk3q = 3, merk4 = 5, merk5 = 8 }
    for _, name in ipairs({ "merk2", "merk3", "merk3q", "merk4", "merk5", "merk6" }) do
      local declared = method.load(name)
      for stage = 2, #declared.nodes do
        if stage ~= constrained[name] then
          local changed = method.load(name, in_problem({ ["c" .. stage] = "1/7" }))
          assert.equal("1/7", tostring(changed.nodes[stage]))
          assert.equal(declared.order, changed.proof.order)
        end
      end
    end
  end)

  it("needs a table", function()
    assert.matches("^problem.lua:3: nodes must be a table", refusal(method.load, "merk2", "1/3"))
  end)

  it("takes a formula in other nodes", function()
    assert.equal("1/6", tostring(method.load("merk4", in_problem({ c2 = "c4 / 2" })).nodes[2]))
  end)

  it("blames a mistake on the problem file", function()
    for _, case in ipairs({
      { "merk4", { c5 = "1/2" }, "with c5 = 1/2: merk4 has order 3, not 4" },
      { "merk4", { c3 = "1/3" }, "with c3 = 1/3: in define.alpha3, it divides by (c4 - c3)" },
      { "merk4", { c2 = -1 }, "with c2 = -1: c2 is -1" },
      { "merk4", { c2 = 1 / 3 }, "in nodes.c2, Lua has rounded" },
      { "merk4", { c2 = "x" }, "in nodes.c2, 'x' is not defined" },
      { "merk3", { c4 = 1 }, "merk3 has no node 'c4' to set; its nodes are c2, c3" },
      { "mis_kw3", { c2 = 1 }, "mis_kw3 has no node 'c2' to set" },
    }) do
      assert.matches("problem.lua:7: " .. case[3], refusal(method.load, case[1], case[2]), 1, true)
    end
  end)
end)

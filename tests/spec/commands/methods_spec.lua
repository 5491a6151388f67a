-- check, show and list, through the executable.
local methods = require("support.methods")
local utils = require("pl.utils")

local function merkgen(words)
  local _, status, output, errors = utils.executeex("lua5.4 generator/bin/merkgen " .. words)
  return output, status, errors
end

describe("merkgen check", function()
  it("reports the orders of a method and of a tableau", function()
    local output, status = merkgen("check merk5")
    assert.equal(0, status)
    assert.matches("^merk5: order 5, proved in exact arithmetic.*embedding +order 4", output)
    assert.matches(
      "^verner6: order 6, proved.*embedding +order 5, proved",
      (merkgen("check verner6"))
    )
  end)

  it("says when a tableau holds only to its digits", function()
    local source = methods.source("inner/rk4"):gsub('"1/6"', '"0.166666667"')
    local output = methods.with_file(source, function(path)
      return merkgen("check " .. path)
    end)
    assert.matches("order 4, checked only to the 9 digits", output, 1, true)
  end)

  it("notes an order that is understated", function()
    local output = methods.with_file(
      methods.edit(methods.source("merk3"), "= 3,", "= 2,"),
      function(path)
        return merkgen("check " .. path)
      end
    )
    assert.matches("the conditions of order 3 hold too", output, 1, true)
  end)

  it("exits with 1 for a false claim, and 2 for a wrong call", function()
    local output, status, errors = merkgen("check merk4 --node c5=1/2")
    assert.same({ "", 1 }, { output, status })
    assert.matches("^merkgen: with c5 = 1/2: merk4 has order 3, not 4[^\n]*\n$", errors)
    assert.equal(2, (select(2, merkgen("check merk4 --node c5"))))
  end)
end)

describe("merkgen show", function()
  it("prints a method's polynomials and cost", function()
    local output = merkgen("show merk4 --node c2=1/3 --node c6=1")
    for _, pattern in ipairs({
      "order 4",
      "N calls +6\n",
      "fast span +17/6 H",
      "leading error +%S+ H^5",
      "round%-off",
      "L y %+ N %+ 3 s D2\n +gives U4 at s = 1/3, U3 at s = 1/2",
    }) do
      assert.matches(pattern, output)
    end
  end)

  it("prints a tableau", function()
    assert.matches("a%[3%] +%-3/16, 15/16\n", (merkgen("show knoth_wolke3")))
  end)
end)

describe("merkgen list", function()
  it("prints each shipped method and tableau", function()
    local output = merkgen("list")
    assert.matches("\nmerk5 +5 +4 +10 +16/5 H +rk4, cash_karp5\n", output)
    assert.matches("\ndormand_prince5 +5 +6\n", output)
  end)
end)

describe("the manual", function()
  for _, page in ipairs({ "docs/methods.md", "docs/new-method.md" }) do
    it(page .. " shows what check and show print", function()
      local sessions = 0
      for words, shown in utils.readfile(page):gmatch("```console\n%$ merkgen ([^\n]*)\n(.-)```") do
        local output, _, errors = merkgen(words)
        assert.equal(shown, output .. errors)
        sessions = sessions + 1
      end
      assert.is_true(sessions > 0)
    end)
  end

  it("quotes its example as the file has it", function()
    local example = utils.readfile("examples/methods/exprk4s6.lua"):match("return.*")
    assert.matches(example, utils.readfile("docs/new-method.md"), 1, true)
  end)
end)

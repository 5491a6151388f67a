local method = require("merkgen.method")
local methods = require("support.methods")
local quality = require("merkgen.method.quality")
local rational = require("merkgen.exact.rational")

local RK4 = methods.source("inner/rk4")

-- A shipped tableau with each entry rounded.
local function in_decimals(name, format)
  return (
    methods.source("inner/" .. name):gsub('"(%-?%d+/%d+)"', function(ratio)
      return format:format(rational.parse(ratio):to_number())
    end)
  )
end

describe("a shipped tableau", function()
  for _, name in ipairs(method.shipped().tableaux) do
    it(name .. " has exactly its declared order", function()
      local tableau = method.load_tableau(name)
      assert.equal(name, tableau.name)
      assert.is_false(tableau.proof.rounded)
      assert.is_false(quality.exceeds_order(tableau))
    end)

    it(name .. " is refused once any one entry is off by 1e-21", function()
      local source, entries = methods.source("inner/" .. name), 0
      for quote in source:gmatch('"[-%d/]+()"') do
        local changed = source:sub(1, quote - 1) .. " + 1e-21" .. source:sub(quote)
        assert.matches("fails with residual", methods.refusal(changed), 1, true)
        entries = entries + 1
      end
      local stages = #method.load_tableau(name).b
      assert.is_true(entries >= stages * (stages + 3) // 2)
    end)
  end
end)

describe("a tableau file", function()
  it("may leave out c and the empty row, or write A square", function()
    for _, a in ipairs({ "{ { 1 } }", "{ {}, { 1 } }", "{ { 0, 0 }, { 1, 0 } }" }) do
      local heun = methods.load("return { name = 'h', order = 2, b = {0.5, 0.5}, a = " .. a .. "}")
      assert.same({ {}, { rational.ONE } }, heun.a)
      assert.same({ rational.ZERO, rational.ONE }, heun.c)
    end
  end)

  for _, case in ipairs({
    {
      "order = 4",
      "order = 5",
      "4: rk4 has order 4, not 5: the order-5 condition "
        .. "sum(b * c^4) = 1/5 fails with residual 1/120",
    },
    {
      '{ "0", "0", "1" }',
      '{ "0", "1", "0" }',
      "condition sum(b * A A c) = 1/24 fails with residual -1/24",
    },
    { '"1/2", "1" }', '"1/2", "2" }', "5: c[4] must be the sum of a[4]" },
    { '{ "0", "1/2" }', '{ "1/2" }', "9: the row of stage 3 has 1 entries, but needs 2" },
    {
      '{ "0", "1/2" }',
      '{ "0", "1/2", "1" }',
      "9: stage 3 uses stage 3, but the tableau must be explicit",
    },
    { '"1/2", "1" }', '"1/2" }', "5: c has 3 entries, but b has 4" },
    {
      '"1/6"',
      "1/6",
      'rounded the number to 0.16666666666666666; write it in quotes, as "1/6"',
    },
    { '"1/6"', '"sqrt(2)"', "12: in b[1], 'sqrt(2)' is not a number" },
    {
      "order = 4",
      "order = 4, embedding = { order = 3, b = { 0, 1, 0, 0 } }",
      "the embedding of rk4 has order 2, not 3",
    },
  }) do
    it("is refused with " .. case[3], function()
      assert.matches(case[3], methods.refusal(methods.edit(RK4, case[1], case[2])), 1, true)
    end)
  end
end)

describe("a tableau in decimals", function()
  -- Ten places leave 125/11592 nine digits; as a bare Lua number, 0.38992870 loses its zero.
  local formats = { ['"%.7e"'] = 8, ['"%.16e"'] = 16, ['"%.10f"'] = 9, ["%.7e"] = 7 }
  for format, digits in pairs(formats) do
    it("is checked to the digits of " .. format, function()
      local tableau = methods.load(in_decimals("verner6", format))
      assert.is_true(tableau.proof.rounded and tableau.embedding.proof.rounded)
      assert.equal(digits, tableau.digits)
      assert.is_false(quality.exceeds_order(tableau))
    end)
  end

  it("is refused for a wrong digit, unless the file trusts fewer", function()
    local source = methods.edit(in_decimals("rk4", '"%.12f"'), "0.166666666667", "0.166666666767")
    assert.matches("has order 0, not 4.*its digits explain", methods.refusal(source))
    assert.equal(9, methods.load(methods.edit(source, "order = 4", "order = 4, digits = 9")).digits)
  end)

  it("takes Ralston's fourth-order method, as it is printed to eight places", function()
    local ralston = methods.load([[return { name = "r", order = 4, c = { 0, 0.4, 0.45573725, 1 },
      a = { { 0.4 }, { 0.29697761, 0.15875964 }, { "0.21810040", -3.05096516, 3.83286476 } },
      b = { 0.17476028, -0.55148066, "1.20553560", 0.17118478 } }]])
    assert.equal(8, ralston.digits)
  end)

  it("gains no order from having few digits", function()
    local source =
      methods.edit(in_decimals("verner6", '"%.9e"'), "order = 6", "order = 7, digits = 6")
    assert.matches("has order 6, not 7", methods.refusal(source), 1, true)
  end)

  it("takes short decimals as exact", function()
    assert.matches("fails with residual", methods.refusal(in_decimals("rk4", '"%.3f"')), 1, true)
    assert.is_false(methods.load((RK4:gsub('"1/2"', '"0.500000000"'))).proof.rounded)
  end)

  it("is refused for a whole unit in the last digit", function()
    for _, row in ipairs({ 'c = { "0", "', '    { "' }) do
      local source = methods.edit(RK4, row .. "1/2", row .. "0.500000000000000000001")
      assert.matches("fails with residual", methods.refusal(source), 1, true)
    end
  end)

  it("makes an MIS method, checked to the same digits", function()
    local source = in_decimals("knoth_wolke3", '"%.12f"')
    assert.is_true(methods.mis(source, 3).proof.rounded)
    assert.matches("has order 3, not 4", methods.failure_of(methods.mis, source, 4).message)
  end)
end)

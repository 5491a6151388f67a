local failure = require("merkgen.failure")
local methods = require("support.methods")

-- A first-order method, which any node suits.
local function with_node(value)
  local file = "return { name = 'm', order = 1, nodes = { c2 = %s }, groups = { {stages = {2}} } }"
  return file:format(value)
end

describe("a formula", function()
  for written, value in pairs({
    ["'1/2/3'"] = "1/6",
    ["'3 - 1 - 1/2'"] = "3/2",
    ["'5 + -2^2'"] = "1",
    ["'2^-1^2'"] = "1/2",
    ["'(-2)^2 * +1e-1'"] = "2/5",
    ["' ( 1 +\\n 2 ) / 4 '"] = "3/4",
    ["'2^100 / (2^101 + 0)'"] = "1/2",
    ["1"] = "1",
    ["0.5"] = "1/2",
    ["0.7"] = "7/10",
    ["1e-3"] = "1/1000",
  }) do
    it("reads " .. written, function()
      assert.equal(value, tostring(methods.load(with_node(written)).nodes[2]))
    end)
  end

  for written, message in pairs({
    ["1/3"] = 'write it in quotes, as "1/3"',
    ["0/0"] = "the value is NaN",
    ["{}"] = "the value is a table",
    ["''"] = "the formula ends where a number",
    ["'(1'"] = "ends where an operator or ')'",
    ["'1/2 c3'"] = "an operator, such as *, should come before 'c3'",
    ["'1.2.3'"] = "'1.2.3' is not a number",
    ["'1 − 2'"] = "not ASCII",
    ["'1/(2 * (3 - 3))'"] = "divides by (3 - 3), which is zero",
    ["'0^-1'"] = "divides by 0",
    ["'2^(1/2)'"] = "must be a whole number",
    ["'sqrt(2)'"] = "sqrt(2) is no function",
    ["'s'"] = "s belongs in a forcing only",
    ["'c2'"] = "c2 depends on itself",
    ["'9^9^9^9'"] = "limit of 1000 on exponents",
    ["'1e99999999999999999999'"] = "limit of 1000 on exponents",
    ["'(9^999)^999'"] = "limit of 8192 bits",
    ["('('):rep(99) .. 1"] = "limit of 32 levels",
    ["('1+'):rep(9999) .. 1"] = "limit of 10000 characters",
  }) do
    it("refuses " .. written, function()
      assert.matches(message, methods.refusal(with_node(written)), 1, true)
    end)
  end

  it("may go through as many definitions, as deeply nested, as the limits allow", function()
    local source = [[
      local define = { x500 = 1 }
      for i = 1, 499 do
        define["x" .. i] = ("(0 + 1 * "):rep(31) .. "x" .. i + 1 .. (")"):rep(31)
      end
      return { name = "m", order = 1, nodes = { c2 = "x1" }, define = define,
        groups = { { stages = { 2 } } } }
    ]]
    assert.equal("1", tostring(methods.load(source).nodes[2]))
  end)
end)

describe("a damaged file", function()
  it("loads or gets a Failure, and never a Lua error", function()
    math.randomseed(4)
    local pieces =
      { "", "(", ")", "^", "/", "-", "0", ".", "e", ",", "s", "c", "N", "D2", "phi(2)" }
    local values = { "nil", "true", "0", "-1", "1.5", "1e300", "'x'", "{}", "{ {} }", "{ x = 1 }" }
    local sources =
      { methods.source("merk4"), methods.source("mis_kw3"), methods.source("inner/ralston2") }
    sources[4] = require("pl.utils").readfile("examples/methods/exprk4s6.lua")
    local refused = 0
    for trial = 1, 600 do
      local source = sources[trial % #sources + 1]
      local at = math.random(source:find("return"), #source)
      local first, last = source:find(math.random(2) == 1 and '%b""' or "%b{}", at)
      local piece = values[math.random(#values)]
      if trial % 3 == 0 or not first then
        first, last, piece = at, at + math.random(-1, 1), pieces[math.random(#pieces)]
      end
      local damaged = source:sub(1, first - 1) .. piece .. source:sub(last + 1)
      refused = refused + (failure.catch(methods.load, damaged) and 0 or 1)
    end
    assert.is_true(refused > 400)
  end)
end)

local evaluate = require("merkgen.formula.evaluate")
local formulas = require("support.formulas")
local printer = require("merkgen.formula.printer")
local remainder = require("merkgen.formula.remainder")
local tree = require("merkgen.formula.tree")

local function remainder_of(source)
  return remainder.along(function(symbol)
    local change = tree.symbol("change", "d" .. symbol.name)
    return symbol.kind ~= "parameter" and { change = change, value = tree.add(symbol, change) }
      or nil
  end, error)(formulas.tree(source))
end

describe("the remainder of a formula", function()
  it("holds nothing of its linear terms", function()
    for source, expected in pairs({
      ["(b - u) / a + 3 * t"] = "0",
      ["1e4 * u * v - 0.04 * u"] = "du * 10000 * dv",
      ["a * v^2"] = "dv * dv * a",
    }) do
      assert.equal(expected, printer.expression(remainder_of(source), { plain = true }))
    end
  end)

  it("is the change less the tangent, for random formulas", function()
    math.randomseed(2)
    for _ = 1, 300 do
      local source = formulas.random({ "u", "v", "t", "a", "2" }, 3)
      local values = { a = 0.7, b = 1.3 }
      for _, name in ipairs({ "u", "v", "t" }) do
        values[name], values["d" .. name] = math.random() - 0.3, math.random() - 0.5
      end
      local function at(s)
        local moved = { a = values.a, b = values.b }
        for _, name in ipairs({ "u", "v", "t" }) do
          moved[name] = values[name] + s * values["d" .. name]
        end
        return formulas.in_lua(source, moved)
      end
      local tangent = (at(1e-6) - at(-1e-6)) / 2e-6
      local size = 1 + math.abs(tangent) + math.abs(at(0)) + math.abs(at(1))
      local got = evaluate.value(remainder_of(source), values)
      assert.near(at(1) - at(0) - tangent, got, 1e-6 * size, source)
    end
  end)

  it("keeps its digits for a tiny change", function()
    -- Half the second derivative at u = 2, and the change for which it is found to 1e-6.
    for source, case in pairs({
      ["1e9 * u + u^3"] = { 6, 1e-30 },
      ["u / (1 + u)"] = { -1 / 27, 1e-30 },
      ["sqrt(2 * u)"] = { -1 / 16, 1e-30 },
      ["u > 0 ? u^2 : 0"] = { 1, 1e-30 },
      ["exp(u)"] = { math.exp(2) / 2, 1e-8 },
      ["log(u) + sin(u) + cos(u)"] = { (-0.25 - math.sin(2) - math.cos(2)) / 2, 1e-8 },
    }) do
      local got = evaluate.value(remainder_of(source), { u = 2.0, du = case[2] }) / case[2] ^ 2
      assert.near(1, got / case[1], 1e-6, source)
    end
  end)
end)

local differentiate = require("merkgen.formula.differentiate")
local evaluate = require("merkgen.formula.evaluate")
local formulas = require("support.formulas")
local library = require("merkgen.formula.library")
local printer = require("merkgen.formula.printer")
local tree = require("merkgen.formula.tree")

local NAMES, STEP = formulas.NAMES, 1e-6

local function slope(f, name)
  return differentiate.by(NAMES[name], error)(f)
end

local function assert_quotient(f, name, values)
  local function at(shift)
    local moved = setmetatable({ [name] = tree.add(values[name], shift) }, { __index = values })
    return evaluate.value(f, moved)
  end
  local re, im = tree.parts(tree.divide(tree.subtract(at(STEP), at(-STEP)), 2 * STEP))
  local got_re, got_im = tree.parts(evaluate.value(slope(f, name), values))
  assert.near(re, got_re, 1e-7, printer.expression(f))
  assert.near(im, got_im, 1e-7, printer.expression(f))
end

describe("a derivative", function()
  it("has its zeros and ones gone", function()
    for source, expected in pairs({
      ["a - (v + 1) * u + u^2 * v"] = "-(v + 1) + 2 * u * v",
      ["(b - u) / a"] = "-1 / a",
      ["sin(t) * v"] = "0",
      ["fmax(u, v)"] = "((u >= v) ? 1 : 0)",
    }) do
      assert.equal(
        expected,
        printer.expression(slope(formulas.tree(source), "u"), { plain = true })
      )
    end
  end)

  it("matches difference quotients of random formulas", function()
    math.randomseed(1)
    for _ = 1, 300 do
      local source = formulas.random({ "u", "v", "t", "a", "2" }, 3)
      local values = { a = 0.7, b = 1.3, u = math.random(), v = -math.random(), t = math.random() }
      for _, name in ipairs({ "u", "t" }) do
        local function at(shift)
          local moved = setmetatable({ [name] = values[name] + shift }, { __index = values })
          return formulas.in_lua(source, moved)
        end
        local quotient = (at(STEP) - at(-STEP)) / (2 * STEP)
        local got = evaluate.value(slope(formulas.tree(source), name), values)
        assert.near(quotient, got, 1e-6 * (1 + math.abs(quotient) + math.abs(at(0))), source)
      end
    end
  end)

  it("matches difference quotients of each function, in each argument", function()
    local arguments = { r = { "u", "v", "a" }, i = { [2] = "3" }, c = { "u + I * v^2", "v * I" } }
    for name, signature in pairs(library.functions) do
      local list = signature.arguments:gsub("()(.)", function(i, kind)
        return "," .. arguments[kind][i]
      end)
      local f = formulas.tree(("%s(%s)"):format(name, list:sub(2)))
      if not name:find("gamma") then
        assert_quotient(f, "u", { u = name == "acosh" and 1.7 or 0.7, v = 0.3, a = 2.0 })
        assert_quotient(f, "v", { u = name == "acosh" and 1.7 or 0.7, v = 0.3, a = 2.0 })
      end
    end
  end)

  it("by a complex state exists only for analytic functions", function()
    assert_quotient(formulas.tree("z^3 * exp(I * z) / z"), "z", { z = tree.constant(0.3, 0.4) })
    assert.error_matches(function()
      slope(formulas.tree("conj(z) * z"), "z")
    end, "conj")
  end)
end)

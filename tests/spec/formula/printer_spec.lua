local evaluate = require("merkgen.formula.evaluate")
local formulas = require("support.formulas")
local library = require("merkgen.formula.library")
local printer = require("merkgen.formula.printer")
local problems = require("support.problems")
local share = require("merkgen.formula.share")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")
local utils = require("pl.utils")

local VALUES = { a = 0.7, b = 1.3, u = 0.4, v = -2.5, t = 3.25, z = tree.constant(-0.3, 0.6) }

-- What C makes of the formulas, with their common parts shared and every warning an error.
local function values_in_c(trees, single)
  local lines = {
    "#include <complex.h>\n#include <math.h>\n#include <stdio.h>",
    'static void show(double complex z) { printf("%.17g %.17g\\n", creal(z), cimag(z)); }',
    "int main(void) { const double t = 3.25; double complex z = -0.3 + 0.6 * I; (void)z;",
    single and "float a = 0.7F, b = 1.3F, u = 0.4F, v = -2.5F, x;"
      or "double a = 0.7, b = 1.3, u = 0.4, v = -2.5; double complex x;",
  }
  local locals, expressions = share.print(trees, { single = single })
  for _, part in ipairs(locals) do
    lines[#lines + 1] = ("const %s %s = %s;"):format(part.type, part.name, part.code)
  end
  for _, expression in ipairs(expressions) do
    lines[#lines + 1] = ("x = %s; show(x);"):format(expression)
  end
  return problems.with_files({ ["e.c"] = table.concat(lines, "\n") .. "}\n" }, function(folder)
    local compile = "${CC:-cc} -std=c99 -Wall -Wextra -Wconversion -pedantic -Werror e.c -lm"
    local ok, _, printed, errors =
      utils.executeex(("cd %s && %s && ./a.out"):format(folder, compile))
    assert(ok, errors)
    local values = {}
    for re, im in printed:gmatch("(%S+) (%S+)") do
      values[#values + 1] = { tonumber(re), tonumber(im) }
    end
    assert.equal(#trees, #values)
    return values
  end)
end

describe("a printed formula", function()
  it("has few parentheses and signs", function()
    for source, code in pairs({
      ["a - (v + 1) * u + u^2 * v"] = "a - (v + 1.0) * u + u * u * v",
      ["a + -b * -(-u) / (v * 2)"] = "a - b * u / (v * 2.0)",
      ["1 * u^-2 + 0 * v"] = "1.0 / (u * u)",
      ["-I * fabs(z)^2"] = "-I * (creal(z) * creal(z) + cimag(z) * cimag(z))",
    }) do
      assert.equal(code, printer.expression(formulas.tree(source)))
    end
  end)

  it("keeps t in double where the rest is float", function()
    local f = formulas.tree("sin(2 * t) * exp(u / 2)")
    assert.equal("(float)sin(2.0 * t) * expf(u / 2.0F)", printer.expression(f, { single = true }))
  end)

  it("works out a common part once, in either order and with either sign", function()
    local trees = tablex.imap(formulas.tree, { "-u * v + (a + u)^2", "sin(v * u) + exp(t)" })
    local locals, codes = share.print(
      trees,
      {},
      { { name = "e", formula = formulas.tree("exp(t)") } }
    )
    assert.same({ "-part1 + part2 * part2", "sin(part1) + e" }, codes)
    assert.same({ "u * v", "a + u", "exp(t)" }, { locals[1].code, locals[2].code, locals[3].code })
  end)

  for _, single in ipairs({ false, true }) do
    it("means in C what it means in Lua, in " .. (single and "float" or "double"), function()
      math.randomseed(2)
      local sources = {}
      for i = 1, 150 do
        sources[i] = formulas.random({ "u", "v", "t", "a", "2" }, 3)
      end
      for i, value in ipairs(values_in_c(tablex.imap(formulas.tree, sources), single)) do
        local expected = formulas.in_lua(sources[i], VALUES)
        local tolerance = (single and 1e-4 or 1e-12) * (1 + math.abs(expected))
        assert.near(expected, value[1], tolerance, sources[i])
      end
    end)
  end
end)

describe("the value of each function", function()
  it("is that of the C library", function()
    local trees = {}
    for name, signature in pairs(library.functions) do
      local is_complex = signature.arguments:find("c")
      local firsts = is_complex and { "z", "2 - 3 * z" } or { "u", "v", "t", "b", "a / 1e9" }
      for _, x in ipairs(firsts) do
        local rest = signature.arguments:sub(2):gsub(".", { r = ", a", i = ", 3", c = ", z" })
        trees[#trees + 1] = formulas.tree(("%s(%s%s)"):format(name, x, rest))
      end
    end
    for i, expected in ipairs(values_in_c(trees)) do
      local re, im = tree.parts(evaluate.value(trees[i], VALUES))
      local shown = printer.expression(trees[i])
      if expected[1] then
        local tolerance = 1e-13 * (math.abs(expected[1]) + math.abs(expected[2]))
        assert.near(expected[1], re, tolerance, shown)
        assert.near(expected[2], im, tolerance, shown)
      else
        assert.is_true(re ~= re, shown)
      end
    end
  end)
end)

local entry = require("merkgen.problem.entry")
local expression = require("merkgen.problem.expression")
local failure = require("merkgen.failure")
local library = require("merkgen.formula.library")
local problems = require("support.problems")
local utils = require("pl.utils")

local function parse(source, is_real)
  return expression.reader({ a = 1, b = 1, gamma = 1 }, not is_real)(source)
end

-- Compiles each entry's code with every warning an error, and gives what C prints for it.
local function evaluate_in_c(entries)
  local lines = {
    "#include <complex.h>\n#include <math.h>\n#include <stdio.h>",
    'static void show(double complex z) { printf("%g %g\\n", creal(z) + 0.0, cimag(z) + 0.0); }',
    "int main(void) { struct { double a, b, gamma; } values = {2, 3, 4}, *parameters = &values;",
  }
  for _, value in ipairs(entries) do
    local template = "{ double %s x = %s; show(x); }"
    lines[#lines + 1] =
      template:format(entry.is_complex(value) and "complex" or "", entry.code(value))
  end
  return problems.with_files({ ["e.c"] = table.concat(lines, "\n") .. "}\n" }, function(folder)
    local compile = "${CC:-cc} -std=c99 -Wall -Wextra -Wconversion -pedantic -Werror e.c -lm"
    local ok, _, printed, errors =
      utils.executeex(("(cd %s && %s && ./a.out)"):format(folder, compile))
    assert(ok, errors)
    return utils.split(printed, "\n")
  end)
end

describe("an expression", function()
  it("of constants becomes a number", function()
    for source, value in pairs({
      ["1/2"] = 0.5,
      [" -(2 + 3) * 4e-1 "] = -2,
      ["1.5f + 0x10 + .5"] = 18,
      ["(double)1 / 4"] = 0.25,
      ["2 * M_PI"] = 2 * math.pi,
      ["I * I"] = -1,
      ["9223372036854775807 + 1"] = 2 ^ 63,
    }) do
      assert.equal(value, parse(source))
    end
  end)

  it("is printed the same however it is spaced", function()
    assert.equal("(-1.0 / parameters->a)", entry.code(parse("-1/a")))
    assert.same(parse("-1/a"), parse("( - 1.0 ) /\n(a)"))
  end)

  it("means in C what it says, with a = 2, b = 3 and gamma = 4", function()
    local entries, expected = {}, {}
    for source, value in pairs({
      ["a - (b - gamma)"] = "3 0",
      ["a / (b * gamma) * 3"] = "0.5 0",
      ["-a^2 + 2^b / a**-1 + gamma^0.5 + (b * I)^2"] = "5 0",
      ["- -a - -1"] = "3 0",
      ["(a < b) / (a < gamma) / 2"] = "0.5 0",
      ["a > b || !a && b ? 1 : a == 2 ? 5 : 6"] = "5 0",
      ["gamma > b > a"] = "0 0",
      ["pow(a, b) + ldexp(1, a) + lround(b / 2) / 4"] = "12.5 0",
      ["(1 + 2 * I) / (3 - 4 * I)"] = "-0.2 0.4",
      ["conj(a + b * I) * I"] = "3 2",
      ["cabs(b + gamma * I)"] = "5 0",
      ["a * I ? I : b"] = "0 1",
    }) do
      entries[#entries + 1], expected[#expected + 1] = parse(source), value
    end
    assert.same(expected, evaluate_in_c(entries))
  end)

  it("may call each listed function", function()
    local entries = {}
    for name, signature in pairs(library.functions) do
      local arguments = signature.arguments:gsub(".", { r = ",a", i = ",b", c = ",a * I" })
      entries[#entries + 1] = parse(("%s(%s)"):format(name, arguments:sub(2)))
    end
    assert.equal(#entries, #evaluate_in_c(entries))
  end)

  for source, message in pairs({
    [""] = "expected a number, a name or '(' but found the end",
    ["gama"] = "unknown parameter 'gama'; did you mean 'gamma'?",
    ["2 * pi"] = "did you mean 'M_PI'?",
    ["sqr(a)"] = "unknown function 'sqr'; did you mean 'sqrt'?",
    ["abs(a)"] = "did you mean 'fabs'?",
    ["gamma(a)"] = "'gamma' is a parameter, so it cannot also be called",
    ["pow(a)"] = "'pow' takes 2 arguments, not 1",
    ["exp(I)"] = "'exp' takes real arguments; use cexp",
    ["a < I"] = "cannot compare complex numbers",
    ["2a"] = "'2a' is not a number",
    ["010"] = "octal",
    ["a / (1 - 1)"] = "divides by zero",
    ["1e308 * 10 * a"] = "overflows",
    ["sin(t)"] = "cannot depend on 't'",
    ["(a"] = "expected ')' but found the end",
    ["a; b"] = "expected an operator but found ';'",
    [("("):rep(100) .. "a"] = "limit of 60 levels",
    [("a<"):rep(100) .. "a"] = "limit of 60 levels",
    [("a+"):rep(6000) .. "a"] = "limit of 10000 characters",
  }) do
    it("is refused: " .. source:sub(1, 20), function()
      assert.matches(message, problems.refusal(parse, source), 1, true)
    end)
  end

  it("is complex only in a complex problem", function()
    assert.matches("'I' needs scalar", problems.refusal(parse, "a * I", true))
    assert.matches("'cexp' needs scalar", problems.refusal(parse, "cexp(a)", true))
  end)

  it("is refused or gives C that compiles, however it is damaged", function()
    math.randomseed(1)
    local sample, entries = "a < 1e3 ? -pow(b, 2) / (1 + a) : !b * cexp(2 * I)", {}
    local pieces = { "(", ")", "-", "a", "0", "&&", "==", "?", ":", ",", "I", "e", "*", "/", " " }
    for _ = 1, 4000 do
      entries[#entries + 1] = failure.catch(parse, problems.damage(sample, pieces))
    end
    assert.is_true(#entries > 100)
    assert.equal(#entries, #evaluate_in_c(entries))
  end)
end)

-- Whatever names a user picks, the C compiles in silence or the name is refused.
local compilers = require("support.compilers")
local kernels = require("support.kernels")
local problems = require("support.problems")
local tablex = require("pl.tablex")

local BASE =
  { dimension = 2, method = "merk2", L = { diagonal = { -1, -2 } }, N = "out[0] = u[1];" }

local function complaints(keys)
  return compilers.complaints(kernels.compile(BASE, keys).files)
end

describe("a problem's name", function()
  it("may be a word that the generated code uses", function()
    for _, name in ipairs({ "solver", "scalar", "first", "Q" }) do
      local L = { stencil = { 1, -2, 1 }, boundary = "periodic" }
      assert.equal("", complaints({ name = name, dimension = 100, L = L }), name)
    end
  end)

  it("is refused if it would make a name that is taken", function()
    assert.matches("'take' would make 'take_step'", problems.refusal(complaints, { name = "take" }))
    assert.matches("generic integrator", problems.refusal(complaints, { name = "Merk" }))
  end)

  it("keeps two integrators apart in one program", function()
    local files = kernels.compile(BASE, { name = "one", parameters = { a = 1 } }).files
    tablex.insertvalues(files, kernels.compile(BASE, { name = "two", scalar = "complex" }).files)
    local main = '#include "one.h"\n#include "two.h"\n'
      .. "int main(void) {\n"
      .. "  return one_default_options().substeps + two_default_options().substeps;\n}\n"
    assert.equal(
      "",
      compilers.run(tablex.insertvalues(files, { { name = "main.c", text = main } }))
    )
  end)
end)

describe("a parameter", function()
  it(
    "may share its name with a function of libm, or with the generated code's own names",
    function()
      local names =
        { "parameters", "solver", "scalar", "status", "gamma", "y1", "take", "first", "Merk" }
      tablex.insertvalues(
        names,
        { "real", "H", "N", "k", "finite", "options", "isfinite", "LEGS", "MODULUS" }
      )
      local sum = table.concat(names, " + ")
      local keys = { parameters = tablex.index_map(names), N = "out[0] = " .. sum .. ";" }
      keys.L = { diagonal = { sum, "-y1" } }
      assert.equal("", complaints(keys))
    end
  )

  it("is refused if a macro would replace it", function()
    local refusal = problems.refusal(complaints, { parameters = { REAL_MAX = 1 } })
    assert.matches("p.lua:1: the parameter 'REAL_MAX' is a macro", refusal)
  end)
end)

describe("the body of N", function()
  for what, body in
    tablex.sort({
      ["declare any name"] = [[
      const double solver = 1, scalar = 2, status = 3, gamma = 4, y1 = 5, parameters = 6, real = 7;
      const double options = 8, take_step = 9, H = 10, N = 11, run = 12;
      out[0] = solver + scalar + status + gamma + y1 + parameters + real;
      out[1] = options + take_step + H + N + run;]],
      ["end in a return"] = "out[0] = 1;\nreturn 0;",
      ["end in a line comment"] = "out[0] = 1; // 100% done",
      ["end in a label"] = "if (t < 0)\n  goto done;\nout[0] = 1;\ndone:",
      ["define macros"] = "#define N 2\n  #define H(i) \\\n u[i]\n"
        .. "# define scalar 3\nout[0] = N * H(1) * scalar;",
      ["use a pragma"] = "#pragma GCC unroll 2\nfor (size_t i = 0; i < n; ++i)\n  out[i] = u[i];",
      ["open with a standard pragma"] = "#ifdef __clang__\n"
        .. "#pragma STDC FP_CONTRACT OFF\n#endif\nout[0] = 1;",
    })
  do
    it("may " .. what, function()
      assert.equal("", complaints({ N = body }))
    end)
  end
end)

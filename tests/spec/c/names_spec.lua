-- Whatever names a user picks, the C compiles in silence, unless C itself has taken the name.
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

  it("may make a public name that is one of its own", function()
    local L = { stencil = { 1, -2, 1 }, boundary = "periodic" }
    for name, keys in
      tablex.sort({
        take = {},
        fast = {},
        shortest = {},
        max = {},
        add = { batch = true },
        rational = { dimension = 100, L = L, inner = "exact", kernel = "rational" },
      })
    do
      assert.equal("", complaints(tablex.update({ name = name }, keys)), name)
    end
  end)

  it("is refused if it is that of the generic integrator", function()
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

  it("may be any name that the generated code defines", function()
    local keys = { batch = true, parameters = { I = 1, merk_step = 1, MERK_OK = 1 } }
    local source = kernels.compile(BASE, keys).files[2].text:match("Numbers(.*)")
    local defined = tablex.keys(require("merkgen.problem.names").defined(source))
    for name in source:gmatch("#define ([%w_]+)") do
      defined[#defined + 1] = name
    end
    for _, name in ipairs(defined) do
      keys.parameters[name] = not name:lower():find("^p_") and 1 or nil
    end
    assert.is_true(keys.parameters.STRETCH == 1 and tablex.size(keys.parameters) > 200)
    keys.L = { diagonal = { "STRETCH + I + merk_step + MERK_OK", "larger" } }
    assert.equal("", complaints(keys))
  end)
end)

describe("a prelude", function()
  it("may define what the generated code does, before a header or after one", function()
    local own = "double rounded(double x);\ndouble rounded(double x) { return x; }\n"
      .. "static const double take_step = 1;\n"
    for _, prelude in ipairs({ own, own .. "#include <stdio.h>\n" }) do
      local N = "out[0] = rounded(take_step);"
      assert.equal("", complaints({ batch = true, prelude = prelude, N = N }))
    end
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

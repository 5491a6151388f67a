local Workspace = require("integration.workspace")
local header = require("merkgen.bindings.header")
local merkgen = require("merkgen")

-- Between them, these two take both sides of every choice in the header.
local PROBLEMS = {
  fixed = [[dimension = 2, parameters = { lambda = 3, self = 0.5 },
    L = { diagonal = { "-lambda", -1 } },
    N = "out[0] = self * u[0] + (user ? *(double *)user : 0); out[1] = self * u[1];"]],
  free = 'dimension = "runtime", L = "callback"',
}

local FORTRAN = "gfortran -std=f2018 -Wall -Wextra -Werror "

local SCALARS = {
  { "double", "-D'SCALAR=real(c_double)' -DSTART=1 -DTOLERANCE=1d-9" },
  { "float", "-D'SCALAR=real(c_float)' -DSTART=1 -DTOLERANCE=1d-5" },
  { "complex", "-D'SCALAR=complex(c_double_complex)' -D'START=(1,2)' -DTOLERANCE=1d-9" },
}

-- Programs that print the size of the struct @, and the offset and size of each field ?.
local LAYOUTS = {
  {
    file = "layout.c",
    run = "cc layout.c -o layout; ./layout",
    opening = '#include "NAME.h"\n#include <stdio.h>\nint main(void) { NAME_@ x;\n'
      .. 'printf("%zu\\n", sizeof x);\n',
    field = 'printf("? %zu %zu\\n", offsetof(NAME_@, ?), sizeof x.?);\n',
    closing = "}\n",
  },
  {
    file = "layout.f90",
    run = "gfortran layout.f90 -o layout; ./layout",
    opening = "use iso_c_binding\nuse NAME\ntype(NAME_@) :: x\nprint '(i0)', c_sizeof(x)\n",
    field = "print '(a, 2(1x, i0))', '?', loc(x%?) - loc(x), c_sizeof(x%?)\n",
    closing = "end\n",
  },
  {
    file = "layout.py",
    run = Workspace.PYTHON .. " layout.py",
    opening = "import ctypes, NAME\nx = getattr(NAME, '_@'.title())\nprint(ctypes.sizeof(x))\n",
    field = "print('?', x.?.offset, x.?.size)\n",
    closing = "",
  },
}

local function expect_same_layouts(here, name, struct)
  local fields, in_c = header.read(merkgen.load(here.root .. "/" .. name .. ".lua"))[struct], nil
  for _, layout in ipairs(LAYOUTS) do
    local text = layout.opening
    for _, field in ipairs(fields) do
      text = text .. layout.field:gsub("%?", field.name)
    end
    here:write(layout.file, (text .. layout.closing):gsub("NAME", name):gsub("@", struct))
    local found = here:run(layout.run)
    in_c = in_c or found
    assert.equal(in_c, found)
  end
end

for _, scalar in ipairs(SCALARS) do
  describe("the bindings for " .. scalar[1], function()
    local here = Workspace.installed(lazy_setup, lazy_teardown)

    lazy_setup(function()
      for name, keys in pairs(PROBLEMS) do
        here:write(
          name .. ".lua",
          ("return { name = %q, scalar = %q, %s }"):format(name, scalar[1], keys)
        )
        here:run((([[
          merkgen generate @.lua -o . --fortran --python
          cc -shared -fPIC @.c -o lib@.so -lm
        ]] .. FORTRAN .. "-std=f2008 -c @.f90"):gsub("@", name)))
      end
    end)

    it("work from Python", function()
      here:run('cp "$CHECKOUT/tests/integration/fixtures/wrapper_test.py" .')
      assert.matches("\nOK\n", here:run(Workspace.PYTHON .. " -W error wrapper_test.py"))
    end)

    it("work from Fortran", function()
      local build = 'gfortran -fcheck=all %s "$CHECKOUT/tests/integration/fixtures/module_test.F90"'
      here:run(build:format(scalar[2]) .. " fixed.o free.o ./libfixed.so ./libfree.so -o test")
      assert.equal("passed\n", here:run("./test"))
    end)

    it("lay out their structs as C does", function()
      expect_same_layouts(here, "fixed", "options")
      expect_same_layouts(here, "free", "options")
      expect_same_layouts(here, "free", "stats")
    end)
  end)
end

describe("the bindings", function()
  local here = Workspace.installed(lazy_setup, lazy_teardown)

  it("take another build of the same problem as `library`, with or without --python", function()
    local problem = "return { name = 'q', dimension = %d, L = { stencil = { -1 }, "
      .. "boundary = 'periodic' }, N = 'for (size_t i = 0; i < n; ++i) out[i] = 1;' }"
    here:write("q.lua", problem:format(3))
    here:write("longer.lua", problem:format(4))
    here:write(
      "others.py",
      [[
import numpy, q
for folder in "plain", "method", "longer":
    u = numpy.zeros(3)
    try:
        q.Solver(library=f"{folder}/libq.so", rtol=1e-9, atol=1e-9).integrate(0, 1, u)
        print(folder, "=", u[2])
    except ImportError:
        print(folder, "is refused")
]]
    )
    local output = here:run([[
merkgen generate q.lua --python
merkgen generate q.lua -o plain
merkgen generate q.lua -o method --python --method merk3
merkgen generate longer.lua -o longer --python
for folder in plain method longer; do cc -shared -fPIC $folder/q.c -o $folder/libq.so -lm; done
]] .. Workspace.PYTHON .. " others.py")
    Workspace.expect(output, "plain", { 1 - math.exp(-1) }, 1e-7)
    Workspace.expect(output, "method", { 1 - math.exp(-1) }, 1e-7)
    assert.matches("longer is refused", output)
  end)

  it("follow a problem that is generated again within one Python process", function()
    here:write(
      "again.py",
      [[
import importlib, os, sys
sys.dont_write_bytecode = True
def generate(parameters):
    with open("p.lua", "w") as file:
        file.write("return { name = 'p', dimension = 1, L = { diagonal = { -1 } },"
                   "N = 'out[0] = k;', parameters = { %s } }" % parameters)
    assert os.system("merkgen generate p.lua --python") == 0
def report():
    try:
        print(p.Solver().apply_slow(0, [0]))
    except ImportError:
        print("refused")
generate("k = 1")
import p
os.system(p.BUILD)
first = p.Solver()
generate("a = 5, k = 2")
importlib.reload(p)
report()
os.system(p.BUILD)
report()
print(first.apply_slow(0, [0]))
]]
    )
    assert.equal("refused\n[2.]\n[1.]\n", here:run(Workspace.PYTHON .. " again.py"))
  end)

  for _, name in ipairs({ "MixedCase", ("long"):rep(10) }) do
    it("serve the name " .. name .. ", and parameters that are keywords", function()
      local parameters = ("['end'] = 1, None = 2, real = 3, type = 4, %s = 5"):format(("p"):rep(63))
      local keys = "dimension = 1, L = { diagonal = { -1 } }, N = 'out[0] = None;'"
      here:write(
        "p.lua",
        ("return { name = %q, %s, parameters = { %s } }"):format(name, keys, parameters)
      )
      here:write(
        "use.f90",
        "use " .. name .. ", only: text => &\n" .. name .. "_strerror\nprint *, text(0)\nend"
      )
      local script = table.concat({
        "merkgen generate p.lua -o . --fortran --python",
        "cc -shared -fPIC @.c -o lib@.so -lm",
        FORTRAN .. "@.f90 use.f90 ./lib@.so -o use; ./use",
        Workspace.PYTHON .. " <<EOF",
        "import @; print(@.Solver(parameters={'None': 7}).apply_slow(0, [0]))",
        "EOF",
      }, "\n")
      assert.equal(" success\n[7.]\n", here:run((script:gsub("@", name))))
    end)
  end
end)

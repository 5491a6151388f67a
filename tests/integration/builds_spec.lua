local Workspace = require("integration.workspace")

local CMAKE_PROJECT = [[
cmake_minimum_required(VERSION 3.20)
project(test C)
find_package(merkgen REQUIRED)
merkgen_add_integrator(integrator PROBLEM tanks.lua NAME tanks INNER rk4)
add_executable(main main.c)
target_link_libraries(main PRIVATE integrator)
]]

local CONFIGURE = 'cmake -B build -DCMAKE_PREFIX_PATH="$HERE/prefix" '

local SYSTEMS = {
  {
    name = "the make fragment",
    folder = "project",
    configure = "",
    build = 'make -I "$HERE/prefix/include" CFLAGS=-O0',
    sign = "merkgen generate",
  },
  {
    name = "the CMake package with make",
    folder = "a project",
    configure = CONFIGURE .. "-G 'Unix Makefiles'",
    build = "cmake --build build",
    sign = "Generating the integrator",
  },
  {
    name = "the CMake package with Ninja",
    folder = "a project",
    configure = CONFIGURE .. "-G Ninja",
    build = "cmake --build build",
    sign = "Generating the integrator",
  },
}

for _, system in ipairs(SYSTEMS) do
  describe(system.name, function()
    local here = Workspace.installed(lazy_setup, lazy_teardown)
    local enter = ("cd '%s'\n"):format(system.folder)

    -- How often a build generates, after a change. The pause outlasts the file clock's tick.
    local function generations(change)
      local output = here:run(enter .. "sleep 0.05\n" .. change .. "\n" .. system.build)
      return select(2, output:gsub(system.sign, ""))
    end

    lazy_setup(function()
      here:copy_example("make")
      here:write("make/CMakeLists.txt", CMAKE_PROJECT)
      here:run(("mv make '%s'\n"):format(system.folder) .. enter .. system.configure)
      assert.equal(1, generations(""))
    end)

    it("builds the example", function()
      Workspace.expect_tanks(here:run(enter .. "build/main"))
    end)

    it("does not generate when nothing has changed, or only the program", function()
      assert.equal(0, generations(""))
      assert.equal(0, generations("touch main.c"))
    end)

    for _, file in ipairs({ "tanks.lua", "tanks_method.lua", "tanks.mtx" }) do
      it("generates once when " .. file .. " changes", function()
        assert.equal(1, generations("touch " .. file))
        assert.equal(0, generations(""))
      end)
    end

    it("generates a header that was removed", function()
      assert.equal(1, generations("find build -name tanks.h -delete"))
    end)

    it("keeps failing until a mistake is mended", function()
      here:run(enter .. "sleep 0.05; cp tanks.mtx good; echo 9 9 9 >>tanks.mtx")
      for _ = 1, 2 do
        local succeeded, output = here:try(enter .. system.build)
        assert.is_false(succeeded)
        assert.matches("tanks.mtx:8:", output, 1, true)
      end
      assert.equal(1, generations("cp good tanks.mtx"))
    end)

    it("follows the problem to another matrix file", function()
      local rename = "mv tanks.mtx 'new one.mtx'; sed -i 's/tanks.mtx/new one.mtx/' tanks.lua"
      assert.equal(1, generations(rename))
      assert.equal(0, generations(""))
      assert.equal(1, generations("sed -i 's/^\\([1-3] [1-3]\\) -*[24]$/\\1 0/' new*.mtx"))
      Workspace.expect(here:run(enter .. "build/main"), "u(1)", { math.exp(-0.5), 0, 0 }, 1e-6)
    end)
  end)
end

describe("the make fragment, in awkward places", function()
  local here = Workspace.installed(lazy_setup, lazy_teardown)
  local MAKE = 'make -I "$HERE/prefix/include" CFLAGS=-O0'

  -- After the matrix is cleared, only the first tank holds anything.
  local function expect_new_matrix(folder, matrix)
    local clear = ("sleep 0.05; sed -i 's/^\\([1-3] [1-3]\\) -*[24]$/\\1 0/' '%s'\n"):format(matrix)
    local enter = ("cd '%s'\n"):format(folder)
    local output = here:run(enter .. clear .. MAKE .. "; build/main")
    Workspace.expect(output, "u(1)", { math.exp(-0.5), 0, 0 }, 1e-6)
    assert.not_matches("merkgen generate", here:run(enter .. MAKE))
  end

  it("looks at a copy's own files", function()
    here:make_example("make")
    here:run("cp -a make 'dt=0.1;a,b#c'")
    expect_new_matrix("dt=0.1;a,b#c", "tanks.mtx")
  end)

  it("follows a matrix whose path means something to make", function()
    local matrix = "dt=0.1;(a)|[b] 5%/$L#.mtx"
    here:copy_example("make")
    local move = "cd make; mkdir '%s'; mv tanks.mtx '%s'; sed -i 's,tanks.mtx,%s,' tanks.lua\n"
    here:run(move:format(matrix:match("^[^/]*"), matrix, matrix) .. MAKE)
    expect_new_matrix("make", matrix)
  end)

  for _, source in ipairs({ "build/tanks.c", "build//tanks.c" }) do
    it("takes the folder with a slash, and makes " .. source, function()
      here:copy_example("make")
      here:write(
        "make/Makefile",
        "include merkgen.mk\n$(call merkgen_integrator,tanks,tanks.lua,build/,$(MORE))\n"
          .. ("build/main: main.c %s; $(CC) -Ibuild $^ $(tanks_LDLIBS) -o $@\n"):format(source)
      )
      here:run("cd make; " .. MAKE)
      expect_new_matrix("make", "tanks.mtx")
      assert.matches("generate.*stages", here:run("cd make; " .. MAKE .. " MORE='--kernel stages'"))
    end)
  end
end)

describe("merkgen_add_integrator", function()
  local here = Workspace.installed(lazy_setup, lazy_teardown)

  it("builds examples/cmake", function()
    here:copy_example("cmake")
    local flags = ("-DCMAKE_C_FLAGS='%s'"):format(Workspace.STRICT)
    local output =
      here:run("cd cmake; " .. CONFIGURE .. flags .. "; cmake --build build; build/main")
    for _, t in ipairs({ 0.02, 0.5, 2 }) do
      Workspace.expect(output, ("u(%g)"):format(t), { math.sin(t) + math.exp(-50 * t) }, 2e-5)
    end
  end)

  it("serves Fortran, Python and OpenMP, in a project that does not name C", function()
    here:copy_example("fortran")
    here:copy_example("python")
    here:write(
      "CMakeLists.txt",
      [[cmake_minimum_required(VERSION 3.20)
        project(test Fortran)
        find_package(merkgen REQUIRED)
        merkgen_add_integrator(fall PROBLEM fortran/fall.lua FORTRAN)
        merkgen_add_integrator(growth PROBLEM python/growth.lua PYTHON OPENMP)
        add_executable(main fortran/main.f90)
        target_link_libraries(main PRIVATE fall)]]
    )
    here:run(CONFIGURE .. "; cmake --build build")
    assert.matches("landing =", here:run("build/main"))
    local python = "PYTHONPATH=build/merkgen/growth " .. Workspace.PYTHON
    assert.matches("EVENT =", here:run(python .. " python/main.py"))
  end)

  it("is found by its version in a checkout", function()
    here:write(
      "CMakeLists.txt",
      "cmake_minimum_required(VERSION 3.20)\nproject(test C)\nfind_package(merkgen 0.1 REQUIRED)"
    )
    here:run('cmake -B from_checkout -Dmerkgen_DIR="$CHECKOUT/packaging/cmake"')
    local cache = here:run("grep merkgen_DIR from_checkout/CMakeCache.txt")
    assert.matches("packaging/cmake", cache)
  end)

  it("builds again with Ninja, with other bindings, and links with a new library", function()
    here:copy_example("cmake")
    local function add(keys)
      return ("cd cmake; sed -i 's/^return {/& %s,/' relaxation.lua\n"):format(keys)
    end
    here:run(add('bindings = { "fortran" }') .. CONFIGURE .. "-G Ninja; cmake --build build")
    assert.matches("no work to do", here:run("cmake --build cmake/build"))
    here:write("cmake/own.h", "#include <fftw3.h>\nvoid *buffer(void) { return fftw_malloc(8); }\n")
    local keys = 'libraries = { "fftw3" }, prelude = [[#include "own.h"]]'
    assert.matches("u%(2%) =", here:run(add(keys) .. "cmake --build build; build/main"))
  end)

  it("refuses a misspelt keyword", function()
    here:write("wrong/CMakeLists.txt", (CMAKE_PROJECT:gsub("PROBLEM", "PROBLME")))
    local succeeded, output = here:try("cd wrong; " .. CONFIGURE)
    assert.is_false(succeeded)
    assert.matches("PROBLME.*PROBLEM%s+<file>", output)
  end)
end)

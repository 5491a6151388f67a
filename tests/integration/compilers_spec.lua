-- Every form of L, with every kernel that serves it, under tcc and for a Cortex-M4F.
local Workspace = require("integration.workspace")
local merkgen = require("merkgen")

-- On each of these, a constant state decays at the rate 2.
local FORMS = {
  { "dense", "dimension = 2, L = { dense = { { '-k', 1 }, { 2, -4 } } }" },
  { "diagonal", "dimension = 100, L = { diagonal = filled(100, -2) }" },
  { "sparse", "dimension = 60, L = { sparse = scattered(60) }" },
  { "stencil", "dimension = 203, L = { stencil = { 1, '-k - 1', 1 }, boundary = 'neumann' }" },
  {
    "grid",
    [[dimension = 600, threads = true, L = { grid = { 30, 20 }, boundary = 'periodic',
      stencil = { x = { 1, -3, 1 }, y = { 1, -3, 1 } } }]],
    too_slow_under_tcc = "propagator", -- dense maps of 600 rows take minutes; see the next form
  },
  {
    "small grid",
    [[dimension = 48, L = { grid = { 8, 6 }, boundary = 'periodic',
      stencil = { x = { 1, -3, 1 }, y = { 1, -3, 1 } } }]],
  },
}

local PROBLEM = [[
local function filled(n, value)
  local list = {}
  for i = 1, n do list[i] = value end
  return list
end
local function scattered(n)
  local list = {}
  for i = 1, n do list[i], list[n + i] = { i, i, -3 }, { i, i * i %% n + 1, 1 } end
  return list
end
return { name = "p", scalar = %q, parameters = { k = 3 }, %s,
  N = "for (size_t i = 0; i < n; i++) out[i] = -u[i] * u[i];" }
]]

local PROGRAM = [[
#include "p.h"
#include <stdio.h>
int main(void) {
  p_scalar u[P_DIMENSION];
  for (int i = 0; i < P_DIMENSION; ++i) u[i] = 1;
  double t = 0;
  p_solver *solver;
  if (p_create(&solver, NULL) || p_integrate(solver, &t, 1, u)) return 1;
  printf("u = %.9f %.9f %.9f\n", u[0], u[P_DIMENSION / 2], u[P_DIMENSION - 1]);
  return 0;
}
]]

local CORTEX = "arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16 "
  .. "-O1 -fno-inline -ffunction-sections -DP_NO_HEAP -Wdouble-promotion "
  .. Workspace.STRICT

-- The set of functions that one reaches, from a disassembly with relocations.
local function reached_from(start, disassembly)
  local calls, caller = {}, nil
  for line in disassembly:gmatch("[^\n]+") do
    caller = line:match("^%x+ <([%w_]+)") or caller
    local callee = line:match("R_ARM_THM_%w+%s+([%w_]+)")
    if callee then
      calls[caller] = calls[caller] or {}
      table.insert(calls[caller], callee)
    end
  end
  calls.find_maps = nil -- set-up from L alone, which is rightly done in double
  local reached, queue = {}, { start }
  for _, name in ipairs(queue) do
    for _, callee in ipairs(not reached[name] and calls[name] or {}) do
      queue[#queue + 1] = callee
    end
    reached[name] = true
  end
  return reached
end

describe("problems whose names differ only in case", function()
  local here = Workspace.installed(lazy_setup, lazy_teardown)

  it("serve one program, which gets no wrong dimension", function()
    local problem = "return { name = %q, dimension = %d, L = { diagonal = { %s } }, N = ';' }"
    here:write("1.lua", problem:format("a", 1, "-1"))
    here:write("2.lua", problem:format("A", 2, "-1, -2"))
    here:write(
      "main.c",
      [[#include "1/a.h"
        #include "2/A.h"
        #ifdef A_DIMENSION
        #error which one?
        #endif
        int main(void) { return a_default_options().step != A_default_options().step + A_OK; }
      ]]
    )
    here:run("merkgen generate 1.lua -o 1; merkgen generate 2.lua -o 2")
    here:run("cc -std=c99 -pedantic -Werror main.c 1/a.c 2/A.c -lm; ./a.out")
  end)
end)

describe("generated C", function()
  local here = Workspace.installed(lazy_setup, lazy_teardown)

  -- Calls action(kernel) with p.c written by each kernel in turn.
  local function for_each_kernel(scalar, keys, action)
    here:write("p.lua", PROBLEM:format(scalar, keys))
    for _, kernel in ipairs(merkgen.kernels(merkgen.load(here.root .. "/p.lua"))) do
      if not kernel.refusal then
        here:run("merkgen generate p.lua -o . --kernel " .. kernel.name)
        action(kernel.name)
      end
    end
  end

  for _, form in ipairs(FORMS) do
    it(("for a %s L is right under tcc"):format(form[1]), function()
      local exact = 2 / (3 * math.exp(2) - 1)
      here:write("main.c", PROGRAM)
      for_each_kernel("double", form[2], function(kernel)
        local compiler = kernel == form.too_slow_under_tcc and "cc -O2" or "tcc"
        local output = here:run(compiler .. " -Wall -Werror main.c p.c -lm -o main; ./main")
        Workspace.expect(output, "u", { exact, exact, exact }, 1e-5)
      end)
    end)

    it(("for a %s L in float needs no heap, and no double in a step"):format(form[1]), function()
      for_each_kernel("float", form[2], function(kernel)
        local disassembly = here:run(CORTEX .. " -c p.c; arm-none-eabi-objdump -dr p.o")
        assert.not_matches("malloc", disassembly)
        local step = reached_from("take_step", disassembly)
        assert.is_true(step.p_slow_body)
        -- Nothing in float can reach double arithmetic without this conversion.
        assert(not step.__aeabi_f2d, kernel .. " turns a float into a double")
      end)
    end)
  end

  it("for exact solves of a small L in float has no double in a step", function()
    here:write("p.lua", PROBLEM:format("float", FORMS[3][2]))
    here:run("merkgen generate p.lua -o . --inner exact --kernel propagator")
    local disassembly = here:run(CORTEX .. " -c p.c; arm-none-eabi-objdump -dr p.o")
    local step = reached_from("take_step", disassembly)
    assert.is_true(step.p_slow_body)
    assert.is_nil(step.__aeabi_f2d)
  end)

  it("for a long stencil overflows no index of 32 bits", function()
    local keys = 'dimension = 3000000, L = { stencil = { 1, -2, 1 }, boundary = "periodic" }'
    local program = PROGRAM:gsub("p_scalar u", "static %0")
      :gsub("p_integrate%b()", "p_step(solver, t, 0.01, u)")
    here:write("p.lua", PROBLEM:format("float", keys))
    here:write("main.c", program)
    local output = here:run([[
      merkgen generate p.lua --kernel fused --method merk2
      sed -i 's/ptrdiff_t/int32_t/g' p.c
      cc -O1 -fsanitize=signed-integer-overflow -fno-sanitize-recover main.c p.c -lm; ./a.out]])
    Workspace.expect(output, "u", { 1 / 1.01, 1 / 1.01, 1 / 1.01 }, 1e-5)
  end)

  it("of the generic integrator compiles with both, and its header as C++", function()
    here:run("merkgen generic -o .; tcc -Wall -Werror -c merk_generic.c")
    here:run(CORTEX .. " -DMERK_NO_HEAP -c merk_generic.c")
    here:run("g++ -std=c++11 -Wall -Wextra -pedantic -Werror -fsyntax-only -x c++ merk_generic.h")
  end)
end)

-- The keys prelude and libraries, through the commands that compile a problem.
local names = require("merkgen.problem.names")
local running = require("support.running")
local utils = require("pl.utils")

-- u' = -u + 3 pi, from rest. The prelude's names are ones that merkgen's own C uses too.
local FORCED = [=[dimension = 1, L = { diagonal = { -1 } }, initial = { 0 }, time = { 0, 1 },
  libraries = { "three" }, prelude = [[
#include "three.h"
#define H M_PI
typedef double scalar;
static const scalar step[] = {0, H};
double larger(double x) { return x * step[1]; }
]], N = "out[0] = larger(three());", exact = "out[0] = larger(three()) * (1 - exp(-t));"]=]

-- It makes a name as FFTW's header does, from a word that the prelude defines.
local HEADER = [[
#define PASTE(a, b) a##b
#define NAME(word) PASTE(three_, word)
typedef double NAME(step);
three_step three(void);
]]

local STRICT = "CFLAGS='-std=c99 -Wall -Wshadow -pedantic -Werror' LDFLAGS=-L."

describe("a prelude", function()
  it("serves run, study and bench, with a header and a library of the user's", function()
    running.with_problem(FORCED, function(merkgen, folder)
      utils.writefile(folder .. "/three.h", HEADER)
      utils.writefile(folder .. "/three.c", "double three(void) { return 3; }\n")
      assert.matches("LDFLAGS=%-L", merkgen("run p.lua").errors)
      local build = "cc -c three.c && ar rc libthree.a three.o; "
      local result = merkgen("run p.lua --outputs 2", build .. STRICT)
      assert.equal(0, result.status, result.errors)
      assert.near(3 * math.pi * (1 - math.exp(-1)), running.rows(result.output)[2].u0, 1e-4)
      for _, words in ipairs({
        "study p.lua --method merk3 --inner rk4 --levels 2 --substeps 2 --plots none",
        "bench p.lua --kernel propagator",
      }) do
        result = merkgen(words, "LDFLAGS=-L.")
        assert.equal(0, result.status, result.errors)
      end
      assert.equal("-lthree -lm\n", merkgen("libs p.lua").output)
    end)
  end)

  it("has its mistakes reported at their line", function()
    local keys = FORCED:gsub('#include "three.h"', "double three(void);"):gsub("{0, H}", "{0, G}")
    assert.matches("^p.lua:6: ", running.on_problem(keys, "run p.lua").errors)
  end)

  it("is searched for the names that it defines", function()
    local defined = names.defined([[
      #include <stdio.h>
      enum { A = 1, B };
      typedef struct cell { int member; } cell_t;
      static double x = 1, y[2] = {1, 2}, (*hook)(double argument); /* static int no; */
      extern double foreign(double);
      static inline double f(double a) { static int local; return a; }
      double g(void) { return f(1); }]])
    local private = { A = true, B = true, cell = true, cell_t = true, x = true, y = true }
    private.hook, private.f, private.g = true, true, false
    assert.same(private, defined)
  end)
end)

describe("the keys for a run", function()
  it("refuse what cannot work", function()
    for key, wanted in pairs({
      ['libraries = { "-lfftw3" }'] = "what follows %-l",
      ['libraries = { "libfftw3.so.3" }'] = "what follows %-l",
      ['libraries = "fftw3"'] = "a list",
      ["prelude = {}"] = "C in a string",
      ["max_step = 0"] = "a finite number above 0",
      ["stops = 0.5"] = "a list of times",
      ["stops = { 1, 0 / 0 }"] = "a finite number",
    }) do
      local keys = "dimension = 1, L = { diagonal = { -1 } }, " .. key
      assert.matches(
        "^p.lua:1: .* must be " .. wanted,
        running.on_problem(keys, "libs p.lua").errors
      )
    end
  end)
end)

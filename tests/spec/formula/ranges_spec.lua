local code = require("merkgen.emit.code")
local library = require("merkgen.formula.library")
local printer = require("merkgen.formula.printer")
local problems = require("support.problems")
local ranges = require("merkgen.formula.ranges")
local tablex = require("pl.tablex")
local template = require("merkgen.emit.template")
local tree = require("merkgen.formula.tree")
local utils = require("pl.utils")

local PROGRAM = [[
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#define larger fmax
#define smaller fmin
%s
static void hold(const char *name, range found, double value) {
  const double slack = 1e-9 * (1 + fabs(value));
  if (isfinite(value) && !(found.low - slack <= value && value <= found.high + slack))
    puts(name);
}
int main(void) {
  for (int trial = 0; trial < 3000; ++trial) {
    const double from = 8 * drand48() - 4, width = exp(8 * drand48() - 6);
    const double t = from + width * drand48();
    const range span = between(from, from + width, 0);
%s
  }
  puts("done");
}
]]

describe("the range of a function", function()
  it("holds libm's values, at seeded points of seeded intervals", function()
    local out, t = code.new(), tree.TIME
    local arguments = { t, tree.subtract(tree.multiply(0.3, t), 0.5), tree.power(t, 2.0) }
    for name, signature in tablex.sort(library.functions) do
      -- The gamma functions turn, and are only watched for their steepness.
      if signature.arguments:find("^r") and not name:find("gamma") then
        local f = tree.call(name, table.unpack(arguments, 1, #signature.arguments))
        assert.is_true(ranges.serves(f), name)
        out:open("")
        local found = ranges.write(out, f, function()
          return "span"
        end)
        out:line('hold("%s", %s, %s);', name, found, printer.expression(f))
        out:close()
      end
    end
    local source = PROGRAM:format(template.render("pulses/ranges.c", {}), out:text())
    problems.with_files({ ["p.c"] = source }, function(folder)
      local command = ("cd %s && cc p.c -lm && ./a.out | sort -u"):format(folder)
      local _, _, printed, complaint = utils.executeex(command)
      assert.equal("done\n", printed .. complaint)
    end)
  end)
end)

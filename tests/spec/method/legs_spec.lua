-- The expected counts follow from the rule alone: steps of span / ceil(span m), cut at each node.
local compilers = require("support.compilers")
local kernels = require("support.kernels")
local legs = require("merkgen.method.legs")
local methods = require("merkgen.method")
local plans = require("merkgen.method.plan")
local rational = require("merkgen.exact.rational")
local tablex = require("pl.tablex")

describe("legs", function()
  local route = legs.route(plans.build(methods.load("merk4")))

  it("run from node to node, and on to 1 for the embedding", function()
    local lengths = tablex.imap(function(leg)
      return tostring(leg.length)
    end, route.legs)
    assert.same({ "1/2", "1/3", "1/6", "1/3", "1/2", "1/6", "1" }, lengths)
    assert.equal(6, legs.least_uncut(route))
  end)

  it("cut short the step that would pass a node", function()
    local series = tablex.imap(function(equal)
      return ("%d of %s from %s"):format(equal.count, equal.h, equal.s)
    end, legs.equal_steps(route.legs[2], 7))
    assert.same({ "2 of 1/8 from 0", "1 of 1/12 from 1/4" }, series)
  end)
end)

describe("the generated step", function()
  local MAIN = [[
    #include "p.h"
    #include <stdio.h>
    int main(void) {
      const int substeps[] = {%s};
      for (size_t k = 0; k < sizeof substeps / sizeof *substeps; ++k) {
        p_options options = p_default_options();
        p_solver *solver;
        double u = 1;
        options.substeps = substeps[k];
        if (p_create(&solver, &options) || p_step(solver, 0, 0.1, &u))
          return 1;
        printf("%%lld ", p_get_stats(solver).fast_evals);
        p_destroy(solver);
      }
    }
  ]]
  local SUBSTEPS = { 1, 2, 3, 6, 7, 12, 30, 1000, 999999996, 1000000000 }
  local TINY = rational.ONE / 1000000000000000 / 1000000000000000

  local function expected_steps(groups, m)
    local steps = 0
    for _, nodes in ipairs(groups) do
      local span, reached = nodes[#nodes], rational.ZERO
      for _, node in ipairs(nodes) do
        steps, reached = steps + ((node - reached) * (span * m):ceil() / span):ceil(), node
      end
    end
    return steps
  end

  for _, signs in ipairs({ { 1, 1, 1 }, { -1, 0, -1 }, { 1, -1, 0 }, { 0, 1, 0 } }) do
    it(
      "follows the exact rule for nodes off by 1e-30 times " .. table.concat(signs, ", "),
      function()
        local one = rational.ONE
        local c2, c3, c4 =
          one / 3 + TINY * signs[1], one / 2 + TINY * signs[2], one / 3 + TINY * signs[3]
        local nodes = { c2 = tostring(c2), c3 = tostring(c3), c4 = tostring(c4) }
        local files = kernels.compile({
          dimension = 1,
          L = { diagonal = { -1 } },
          inner = "rk4",
          nodes = nodes,
        }).files
        files[3] = { name = "main.c", text = MAIN:format(table.concat(SUBSTEPS, ", ")) }
        local groups = { { c2 }, { c4, c3 }, { one / 3, one * 5 / 6 }, { one } }
        local expected = tablex.imap(function(m)
          return 4 * expected_steps(groups, m) .. " "
        end, SUBSTEPS)
        assert.equal(table.concat(expected), compilers.run(files))
      end
    )
  end
end)

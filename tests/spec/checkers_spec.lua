-- The helpers that judge other tests must not pass a NaN, wherever it stands.
local compilers = require("support.compilers")
local exact = require("support.exact")
local kernels = require("support.kernels")
local utils = require("pl.utils")

local MAIN = [[
#include "worse.h"
#include <stdio.h>
int main(void) {
  printf("%g %g %g", worse(worse(0, NAN), 1), worse(NAN, 1), worse(2, 1));
  return 0;
}
]]

describe("a NaN is an infinite error", function()
  it("in Lua", function()
    for place = 1, 3 do
      local right, spoilt = { 1, 2, 3 }, { 1, 2, 3 }
      spoilt[place] = 0 / 0
      assert.equal(math.huge, kernels.difference(spoilt, right))
      assert.equal(math.huge, kernels.difference(right, spoilt))
      assert.equal(math.huge, exact.difference(spoilt, right))
      assert.equal(math.huge, exact.difference(right, spoilt))
    end
  end)

  it("in C", function()
    local header = { name = "worse.h", text = utils.readfile("tests/support/worse.h") }
    assert.equal("inf inf 2", compilers.run({ header, { name = "main.c", text = MAIN } }))
  end)
end)

local compilers = require("support.compilers")
local failure = require("merkgen.failure")
local merkgen = require("merkgen")
local path = require("pl.path")
local pretty = require("pl.pretty")
local problems = require("support.problems")
local sampling = require("support.sampling")
local tablex = require("pl.tablex")

local SAMPLES = 24

describe("generated C", function()
  it("draws no warning on a seeded sample of all the options", function()
    local served = 0
    for seed = 1, SAMPLES do
      math.randomseed(seed)
      local source = "return " .. pretty.write(sampling.problem(), "")
      problems.with_files(tablex.union(sampling.FILES, { ["p.lua"] = source }), function(folder)
        local compiled, mistake =
          failure.catch(merkgen.compile, merkgen.load(path.join(folder, "p.lua")))
        if compiled then
          served = served + 1
          assert.equal("", compilers.complaints(compiled.files), source)
        else
          assert.matches("can%a* serve this problem", mistake.message)
        end
      end)
    end
    assert.is_true(served > SAMPLES / 2)
  end)
end)

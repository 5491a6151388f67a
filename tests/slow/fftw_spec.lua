-- The generated transforms agree with FFTW's, at every length up to 130 and on seeded shapes.
local merkgen = require("merkgen")
local problems = require("support.problems")
local utils = require("pl.utils")

local BUILD = "gcc -std=c99 -fsanitize=address,undefined -fno-sanitize-recover=all -Wno-psabi "
  .. "-I%s tests/support/transform_probe.c -o %s/probe -lfftw3 -lm && %s/probe"

local function worst_error(scalar, boundary, width)
  local text = assert(utils.readfile("tests/slow/fixtures/transforms.lua"))
  text = text:gsub('"periodic"', ("%q"):format(boundary))
  text = text:gsub('name = "p",', ("%%0 scalar = %q,"):format(scalar))
  return problems.with_files({ ["p.lua"] = text }, function(folder)
    local files = merkgen.compile(merkgen.load(folder .. "/p.lua")).files
    -- A compiler makes vectors of any width out of those that the machine has.
    local source, count = files[2].text:gsub("(#define REGISTER_DOUBLES) %d", "%1 " .. width)
    assert.is_true(count > 0)
    files[2].text = source
    merkgen.write(files, folder)
    local ok, _, printed, complaint = utils.executeex(BUILD:format(folder, folder, folder))
    assert(ok, complaint)
    local shapes, worst = printed:match("(%d+) (%S+)")
    assert.is_true(tonumber(shapes) > 1500)
    return tonumber(worst) or math.huge
  end)
end

describe("transforms agree with FFTW's to 2 ulps times log2 n", function()
  for _, case in ipairs({
    { "double", "periodic", { 1, 8 } },
    { "double", "odd", { 4 } },
    { "complex", "periodic", { 2 } },
    { "float", "periodic", { 4 } },
  }) do
    local scalar, boundary, widths = table.unpack(case)
    for _, width in ipairs(widths) do
      it(("for %s and %s ends, at a width of %d"):format(scalar, boundary, width), function()
        assert.near(0, worst_error(scalar, boundary, width), 2)
      end)
    end
  end
end)

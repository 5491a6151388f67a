-- The library inside a program that has set a locale of its own.
local problems = require("support.problems")
local utils = require("pl.utils")

local FILES = {
  comma = 'LC_NUMERIC\ndecimal_point ","\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n',
  ["host.lua"] = [[
    assert(os.setlocale(arg[1], "numeric"))
    local merkgen = require("merkgen")
    io.write(merkgen.compile(merkgen.load("examples/brusselator.lua")).files[2].text)
    io.stderr:write(("%.1f"):format(0.5))]],
}

describe("the library", function()
  it("writes the same C under a decimal comma, and leaves the locale as it was", function()
    problems.with_files(FILES, function(folder)
      utils.executeex(("localedef -c -i %s/comma %s/made"):format(folder, folder))
      local host = ("LOCPATH=%s LUA_PATH_5_4=%s lua5.4 %s/host.lua "):format(
        folder,
        utils.quote_arg(package.path),
        folder
      )
      local _, _, plain = utils.executeex(host .. "C")
      local _, _, under_comma, half = utils.executeex(host .. "made")
      assert.equal("0,5", half)
      assert.is_true(plain == under_comma)
    end)
  end)
end)

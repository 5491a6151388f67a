local dir = require("pl.dir")
local problems = require("support.problems")
local utils = require("pl.utils")

describe("make bench", function()
  it("finds SUNDIALS under SUNDIALS_PREFIX when the system has none", function()
    problems.with_files({}, function(folder)
      local headers = folder .. "/include/sundials/"
      dir.makepath(headers)
      utils.writefile(headers .. "sundials_export.h", "")
      local config = '#include "sundials/sundials_export.h"\n#define SUNDIALS_VERSION "7.9.1"\n'
      utils.writefile(headers .. "sundials_config.h", config)
      -- With -nostdinc the compiler sees no system headers. LUA only prints its arguments.
      local command = "MAKEFLAGS= make -s -o bench-build bench LUA=echo CC='cc -nostdinc' %s"
      local ok, _, printed = utils.executeex(command:format("SUNDIALS_PREFIX=" .. folder))
      assert.is_true(ok)
      assert.matches("--sundials 7.9.1 ", printed, 1, true)
    end)
  end)
end)

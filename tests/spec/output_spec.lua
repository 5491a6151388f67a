local dir = require("pl.dir")
local output = require("merkgen.output")
local path = require("pl.path")
local problems = require("support.problems")
local utils = require("pl.utils")

local FILES = { { name = "a.h", text = "new h" }, { name = "a.c", text = "new c" } }

describe("output", function()
  it("makes the folders on the way, as mkdir -p does", function()
    problems.with_files({}, function(folder)
      output.write(FILES, folder .. "/x/../y/z/")
      assert.equal("new c", utils.readfile(folder .. "/y/z/a.c"))
      assert.equal(2, #dir.getallfiles(folder))
    end)
  end)

  it("replaces nothing and leaves nothing if one file cannot be written", function()
    problems.with_files({ ["a.h"] = "old" }, function(folder)
      assert(path.mkdir(folder .. "/a.c"))
      assert.equal(
        "a.c: cannot write this file: it is a folder",
        problems.refusal(output.write, FILES, folder)
      )
      assert.same({ folder .. "/a.h" }, dir.getallfiles(folder))
      assert.equal("old", utils.readfile(folder .. "/a.h"))
    end)
  end)

  it("names the file that stands where a folder is needed", function()
    problems.with_files({ x = "" }, function(folder)
      assert.matches("^x: this is a file", problems.refusal(output.write, FILES, folder .. "/x/y"))
    end)
  end)

  it("finds the files that are missing or differ", function()
    problems.with_files({ ["a.h"] = "new h " }, function(folder)
      assert.same({ folder .. "/a.h", folder .. "/a.c" }, output.stale(FILES, folder))
      output.write(FILES, folder)
      assert.same({}, output.stale(FILES, folder))
    end)
  end)
end)

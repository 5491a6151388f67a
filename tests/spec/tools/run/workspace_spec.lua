local path = require("pl.path")
local utils = require("pl.utils")
local workspace = require("merkgen.tools.workspace")

describe("a workspace", function()
  it("is gone after an error", function()
    local made
    assert.has_error(function()
      local folder <close> = workspace.new()
      made = path.isfile(folder:write("a", "b")) and folder.path
      error("stop")
    end)
    assert.is_falsy(path.exists(assert(made)))
  end)

  it("is gone after its process is killed", function()
    local script = [[
      package.path = "generator/?.lua;" .. package.path
      local folder = require("merkgen.tools.workspace").new()
      io.write(folder:write("a", "b")):flush()
      os.execute("kill -KILL $PPID")]]
    -- The pipe ends only when the shell that removes the folder has let go of it too.
    local pipe <close> = io.popen("exec lua5.4 -e " .. utils.quote_arg(script))
    local file = pipe:read("a")
    assert.matches("/merkgen%-%w+/a$", file)
    assert.is_falsy(path.exists(path.dirname(file)))
  end)
end)

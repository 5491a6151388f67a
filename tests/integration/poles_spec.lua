local poles = require("support.poles")
local utils = require("pl.utils")

describe("scripts/poles.py", function()
  it("makes tables that keep their promises", function()
    local python = os.getenv("PYTHON") or "/usr/bin/python3"
    local ok, _, printed, complaint = utils.executeex(python .. " scripts/poles.py")
    assert(ok, complaint)
    assert.same({}, poles.broken_promises(printed))
  end)
end)

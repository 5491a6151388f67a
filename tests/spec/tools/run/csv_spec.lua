local csv = require("merkgen.tools.run.csv")

describe("a line of CSV", function()
  it("keeps text from being a formula, and leaves numbers alone", function()
    local line = csv.line({ "=1+1", " @a", "-x,y", "+", "a=b", -1, -0.5 })
    assert.equal("'=1+1,' @a,\"'-x,y\",'+,a=b,-1,-0.5\n", line)
  end)
end)

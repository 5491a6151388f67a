local compilers = require("support.compilers")
local text = require("merkgen.emit.text")

describe("users' text in C", function()
  it("stays inside a comment, and comes back from a string unchanged", function()
    math.randomseed(7)
    local pieces = { "*", "/", "?", "\\", "\n", "\r", '"', "%", "1", "\226\128\174" }
    local lines, expected = { "#include <stdio.h>", "int main(void) {" }, {}
    for k = 1, 300 do
      local sample = ""
      for _ = 1, 8 do
        sample = sample .. pieces[math.random(math.random(2) == 1 and 3 or #pieces)]
      end
      expected[k] = sample
      lines[#lines + 1] = ("/* %s\n */ fputs(%s, stdout);"):format(
        text.comment(sample),
        text.string(sample)
      )
    end
    local source = table.concat(lines, "\n") .. "\n}\n"
    assert.equal(table.concat(expected), compilers.run({ { name = "main.c", text = source } }))
  end)
end)

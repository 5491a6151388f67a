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

describe("a word of a command in a comment", function()
  it("names the same file to the shell", function()
    for _, name in ipairs({ "Größe.lua", "Gr\xF6\xDFe", "a*/*/b???/\\", "it's\n\u{202E}$x" }) do
      local word = text.shell_word(name)
      assert.is_true(
        utf8.len(word)
          and not (word:find("%*/") or word:find("/%*") or word:find("%?%?") or word:find("%c"))
      )
      local shell <close> =
        io.popen("bash -c " .. require("pl.utils").quote_arg("printf %s " .. word))
      assert.equal(name, shell:read("a"))
    end
    assert.equal("'Größe.lua'", text.shell_word("Größe.lua"))
  end)
end)

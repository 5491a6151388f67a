local problems = require("support.problems")
local text = require("merkgen.input.text")

describe("text", function()
  for name, bytes in pairs({
    ["UTF-8"] = "a\n\xC3\xA9\n",
    ["a byte-order mark"] = "\xEF\xBB\xBFa\n\xC3\xA9\n",
    ["CRLF"] = "a\r\n\xC3\xA9\r\n",
    ["CR"] = "a\r\xC3\xA9\r",
    ["Latin-1"] = "a\n\xE9\n",
    ["a DOS end mark"] = "a\r\n\xE9\r\n\x1A",
    ["UTF-16LE"] = "\xFF\xFEa\0\r\0\n\0\xE9\0\n\0",
    ["UTF-16BE"] = "\xFE\xFF\0a\0\n\0\xE9\0\n",
    ["UTF-16 with no mark"] = "a\0\n\0\xE9\0\n\0",
    ["UTF-32LE"] = "\xFF\xFE\0\0a\0\0\0\n\0\0\0\xE9\0\0\0\n\0\0\0",
  }) do
    it("decodes " .. name, function()
      assert.equal("a\n\u{E9}\n", text.decode(bytes))
    end)
  end

  it("decodes the signs that Windows-1252 adds to Latin-1", function()
    assert.equal("5 € – œ", text.decode("5 \x80 \x96 \x9C"))
  end)

  it("unpacks gzip within the limit, and names what it cannot unpack", function()
    problems.with_files({ ["it's"] = ("x"):rep(3000000) }, function(folder)
      local script = "cd %s; tar czf a.tgz it*; gzip it*; head -c 99 it* >cut.gz"
      assert(os.execute(script:format(folder)))
      assert.equal(3000000, #text.read(folder .. "/it's.gz", 3000000))
      assert.matches(
        "over the limit of 2 MB",
        problems.refusal(text.read, folder .. "/it's.gz", 2000000)
      )
      assert.matches("cut short", problems.refusal(text.read, folder .. "/cut.gz", 2000000))
      assert.matches("tar archive", problems.refusal(text.read, folder .. "/a.tgz", 4000000))
    end)
  end)

  it("joins the surrogates of UTF-16", function()
    assert.equal("\u{1D70B}", text.decode("\xFE\xFF\xD8\x35\xDF\x0B"))
  end)

  it("shortens an excerpt between characters, and keeps it on one line", function()
    assert.equal("\u{E9} b...", text.excerpt("\u{E9}\nbc", 3))
    assert.equal("abc", text.excerpt("abc", 3))
  end)

  it("says why a file cannot be read", function()
    problems.with_files({ big = ("x"):rep(11) }, function(folder)
      local named_at = { file = "p.lua", line = 4 }
      assert.matches(
        "^p.lua:4: cannot read '.*/none': No such file",
        problems.refusal(text.read, folder .. "/none", 10, named_at)
      )
      assert.matches("not a regular file", problems.refusal(text.read, folder, 10))
      assert.matches(
        "^big: the file is over the limit",
        problems.refusal(text.read, folder .. "/big", 10)
      )
    end)
  end)
end)

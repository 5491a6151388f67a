local compilers = require("support.compilers")
local dir = require("pl.dir")
local methods = require("support.methods")
local path = require("pl.path")
local running = require("support.running")
local utils = require("pl.utils")

local KEYS = 'dimension = 2, L = { dense = { { 0, 1 }, { -4, 0 } } }, N = "out[0] = u[1];"'

local function scenario(title, action)
  it(title, function()
    running.with_problem(KEYS, function(merkgen, folder)
      local function file(name, text)
        local place = path.join(folder, name)
        if text then
          dir.makepath(path.dirname(place))
          assert(utils.writefile(place, text))
        end
        return utils.readfile(place)
      end
      action(merkgen, file, folder)
    end)
  end)
end

local function banner_of(source)
  return (source:match("^/%*.-%*/"):gsub("\n %*", ""))
end

local function remake_words(source)
  return (source:match("\n %* +merkgen ([^\n]*) %-o DIR\n"))
end

describe("merkgen generate", function()
  scenario(
    "writes two files in silence, and says in them what they are",
    function(merkgen, file, folder)
      assert.same({ status = 0, output = "", errors = "" }, merkgen("generate p.lua -o out"))
      assert.equal(2, #dir.getfiles(folder .. "/out"))
      for _, name in ipairs({ "out/p.h", "out/p.c" }) do
        local banner = banner_of(file(name))
        assert.matches("Method: merk4, of order 4", banner)
        assert.matches("Kernel: propagator, picked by auto as the cheapest", banner)
        assert.matches(
          "6 calls of N, and fast problems over 17/6 H, for about %d+ multiply%-adds",
          banner
        )
        assert.matches("without restriction", banner)
        assert.not_matches(os.date("%Y") .. "%f[%D]", banner)
      end
    end
  )

  scenario("gives the same bytes from any folder, and so no path", function(merkgen, file, folder)
    merkgen("generate p.lua -o here")
    merkgen(("generate %s/p.lua -o %s/there"):format(folder, folder), "cd /;")
    assert.equal(assert(file("here/p.c")), file("there/p.c"))
    assert.not_matches(path.currentdir(), file("here/p.c"), 1, true)
  end)

  scenario(
    "obeys overrides, and gives a command that remakes the same bytes",
    function(merkgen, file, folder)
      file("my methods/it's.lua", methods.source("merk3"))
      file("-t.lua", methods.source("inner/rk4"))
      local words = [[generate %s/p.lua --method "%s/my methods/it's.lua" --inner erk33,%s/-t.lua ]]
        .. "--kernel stages --unroll none --name a_rather_long_name -o %s/out"
      assert.equal(0, merkgen(words:gsub("%%s", folder), "cd /;").status)
      local source = file("out/a_rather_long_name.c")
      assert.matches(
        "merk3, of order 3.*erk33 for the stages and rk4.*stages, as asked",
        banner_of(source)
      )
      assert.not_matches(folder, source, 1, true)
      assert.same(
        { status = 0, output = "", errors = "" },
        merkgen(remake_words(source) .. " -o out --check")
      )
    end
  )

  scenario("only reports stale files with --check", function(merkgen, file)
    merkgen("generate p.lua")
    file("p.c", "edited")
    local result = merkgen("generate p.lua --check --depfile p.d")
    assert.same(
      { 1, "./p.c: stale or missing; generate it again\n" },
      { result.status, result.errors }
    )
    assert.same({ "edited" }, { file("p.c"), (file("p.d")) })
  end)

  scenario("warns of a lower order, and generates", function(merkgen, file)
    local result = merkgen("generate p.lua --inner euler")
    assert.equal(0, result.status)
    assert.matches("warning: expect order 1, not 4", result.errors)
    assert.matches("of order 1 here", file("p.h"))
  end)

  scenario("writes a rule that make understands", function(merkgen, file, folder)
    file("a $b#.lua", methods.source("merk2"))
    assert.equal(0, merkgen("generate p.lua --method 'a $b#.lua' -o out --depfile p.d").status)
    file("Makefile", "include p.d\nout/p.c: ; false\n")
    local function is_current(prefix)
      return (utils.executeex(("(cd %s; %s MAKEFLAGS= make -q out/p.c)"):format(folder, prefix)))
    end
    assert.is_true(is_current(""))
    assert.is_false(is_current("touch -t 203701010000 'a $b#.lua';"))
  end)

  scenario("exits with 1 after a mistake, and changes nothing", function(merkgen, file, folder)
    local problem = file("p.lua")
    file("p.c", "old")
    for words, message in pairs({
      ["q.lua"] = "cannot read 'q.lua'",
      ["p.lua --kernel fsed"] = "did you mean 'fused'",
      ["p.lua --inner exact --kernel stages"] = "stages kernel cannot serve",
      ["p.lua -o p.lua/out"] = "p.lua: this is a file",
      ["p.lua --depfile missing/p.d"] = "p.d: cannot write this file",
      ["p.lua --depfile ./p.lua"] = "p.lua: this file is an input",
      ["p.lua --depfile p.h"] = "p.h: this file is an input or an output",
    }) do
      local result = merkgen("generate " .. words)
      assert.equal(1, result.status, words)
      assert.matches(message, result.errors, 1, true)
      assert.not_matches("traceback", result.errors)
      assert.same({ 2, "old", problem }, { #dir.getallfiles(folder), file("p.c"), file("p.lua") })
    end
  end)

  scenario("keeps hostile names as text", function(merkgen, file)
    local name = "x*/ *y??/\n#error \\"
    file(name .. ".lua", file("p.lua"))
    file("m*/*m??/.lua", methods.source("merk2"))
    file("*p\n#error \\", file("p.lua"))
    local calls = { { name .. ".lua" }, { "*p\n#error \\", "--method", "m*/*m??/.lua" } }
    for _, words in ipairs(calls) do
      assert.equal("", merkgen("generate " .. utils.quote_arg(words)).errors)
      local files = { { name = "p.h", text = file("p.h") }, { name = "p.c", text = file("p.c") } }
      assert.equal("", compilers.complaints(files))
    end
  end)

  it("exits with 2 after a wrong call, and with 0 after --help and --version", function()
    for _, words in ipairs({ "", "generate", "generate p --kernal fused", "generate p -o" }) do
      local result = running.merkgen(words)
      assert.same({ 2, "" }, { result.status, result.output })
      assert.matches("^Usage", result.errors)
    end
    for words, start in pairs({ ["generate --help"] = "^Usage", ["--version"] = "^merkgen %d" }) do
      local result = running.merkgen(words)
      assert.same({ 0, "" }, { result.status, result.errors })
      assert.matches(start, result.output)
    end
  end)
end)

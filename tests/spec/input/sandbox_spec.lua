local limits = require("merkgen.limits")
local outline = require("merkgen.input.outline")
local problems = require("support.problems")
local sandbox = require("merkgen.input.sandbox")

local function run(source)
  return sandbox.run(source, outline.mask(source), "f.lua")
end

local function refusal(source)
  return problems.refusal(run, source)
end

describe("sandbox", function()
  it("gives what plain Lua gives", function()
    local source = [[
      local function join(...) return select("#", ...) .. "..." .. ... end
      local joint1, words, list = 1.5, {}, { 3, 1, 2 }
      for word in ("a b  c"):gmatch("%S+") do table.insert(words, 1, word:upper()) end
      table.sort(list, function(a, b) return a > b end)
      return {
        join("x", 2), 1 + 2 .. -3 * 2 .. joint1, "a" .. "b" == "ab", 1 << 4, #("a" .. ("b" .. "c")),
        table.concat(words, ","), list, table.remove(list), ("%5.2f|%s"):format(1, "s"),
        ("k=v"):gsub("(%w)=(%w)", "%2=%1"), ("abc"):gsub(".", { a = 1 }),
        ("a.b"):find(".", 1, true),
        (" x "):match("^%s*(.-)%s*$"), ("ab"):rep(2, "-"), pcall(error, "e"), next({}) == nil,
        select(2, xpcall(error, string.upper, "e", 0)),
      }]]
    assert.same(load(source)(), run(source))
  end)

  it("names what is out of reach", function()
    for name in
      ("io os require load dofile debug coroutine setmetatable getmetatable"):gmatch("%S+")
    do
      assert.matches("^f.lua:2: '" .. name .. "' is not available", refusal("\nreturn " .. name))
    end
    assert.same({}, run("return { string.dump, ('').dump, ('').pack }"))
    assert.matches("^f.lua:1: ", refusal(string.dump(load("return {}"))))
  end)

  it("reports mistakes at their line", function()
    assert.equal(
      "f.lua:2: 'merk4' is not defined; if it is meant as text, write \"merk4\"",
      refusal("return {\nmethod = merk4 }")
    )
    assert.matches("^f.lua:2: '}' expected", refusal("return { a = 1\nb = 2 }"))
    assert.matches("^f.lua:1: unexpected symbol near '%.%.'", refusal("return .. 1"))
    assert.matches("^f.lua:2: attempt to concatenate a table", refusal("\nreturn 'a' .. {}"))
    assert.matches("^f.lua:3: bad argument #1 to 'rep'", refusal("\n\nreturn { string.rep() }"))
    assert.matches("curly quote", refusal("return { a = \u{201C}b\u{201D} }"))
  end)

  it("joins strings at any depth of the stack", function()
    for locals = 0, 60 do
      assert.equal("u1v", run(("local a "):rep(locals) .. "return 'u' .. 1 .. 'v'"))
    end
  end)

  it("gives the same result on every run", function()
    assert.same(
      { 1, 2.5, "a", "b", "z" },
      run([[
      local keys = {}
      for key in pairs({ z = 1, b = 1, [2.5] = 1, a = 1, 1 }) do keys[#keys + 1] = key end
      return keys]])
    )
    assert.equal("b", run("return (next({ z = 1, b = 1, a = 1 }, 'a'))"))
    assert.equal("table table", run("return tostring({}) .. (' %s'):format({})"))
    -- The first output of SplitMix64 from the seed 0.
    assert.equal((0xE220A8397B1DCDAF >> 11) / 2 ^ 53, run("return math.random()"))
  end)

  it("accepts long tables and texts", function()
    local source = [[
      local lines, rows, d, sum = {}, 0, {}, 0
      for i = 1, 6000 do lines[i], d["k" .. i] = ("%d %d -1.5\n"):format(i, i), i end
      for _ in table.concat(lines):gmatch("(%S+) (%S+) (.-)\n") do rows = rows + 1 end
      for k, v in next, d do sum, d[k] = sum + v, nil end
      return { rows, sum, next(d) == nil, #(("x"):rep(1e7) .. "y") }]]
    assert.same({ 6000, 3000 * 6001, true, 10000001 }, run(source))
  end)

  it("leaves the caller's libraries alone", function()
    refusal("string.rep, math.pi = nil, 3; error()")
    assert.equal(string, getmetatable("").__index)
    assert.same({ "aa", math.pi }, run("return { ('a'):rep(2), math.pi }"))
  end)

  describe("names the limit", function()
    local seconds, bytes = limits.run_seconds, limits.run_memory_bytes
    after_each(function()
      limits.run_seconds, limits.run_memory_bytes = seconds, bytes
    end)

    it("on time, which pcall cannot swallow", function()
      limits.run_seconds = 0.02
      for _, source in ipairs({
        "while true do end",
        "while true do pcall(function() while true do end end) end",
        "xpcall(error, function() while true do end end)",
        "local function f() pcall(f) pcall(f) end f()",
        "table.sort({ 1, 2 }, function() while true do end end)",
      }) do
        assert.matches("^f.lua:1: the file passed the time limit", refusal(source))
      end
    end)

    it("on memory", function()
      limits.run_memory_bytes = 2000000
      collectgarbage()
      assert.matches("memory limit of 2 MB", refusal("local t while true do t = { t } end"))
    end)

    it("on time, within one library call", function()
      limits.run_seconds = 0.02
      local source = "return ('a'):rep(40):find(('a-'):rep(30) .. 'b')"
      assert.matches("^f.lua:1: the file passed the time limit", refusal(source))
    end)

    for _, source in ipairs({
      "local s = 'x' while true do s = s .. s .. s end",
      "while true do pcall(string.rep, 'x', 1e9) end",
      "local s, t = ('x'):rep(1e6), {} for i = 1, 1e3 do t[i] = s end return table.concat(t)",
      "local s = ('x'):rep(1e5) return s:gsub('.', s)",
      "local s = ('x'):rep(1e5) return s:gsub('.', { x = s })",
    }) do
      it("on memory, for " .. source:sub(1, 60), function()
        limits.run_memory_bytes = 2000000
        assert.equal("f.lua:2: the file passed the memory limit of 2 MB", refusal("\n" .. source))
      end)
    end

    for source, limit in pairs({
      ["local function f() return 1 + f() end f()"] = "limit on nesting",
      ["return " .. ("{"):rep(300) .. ("}"):rep(300)] = "limit of 200 levels",
    }) do
      it("for " .. source:sub(1, 60), function()
        assert.matches(limit, refusal(source), 1, true)
      end)
    end
  end)
end)

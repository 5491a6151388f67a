local document = require("merkgen.input.document")
local problems = require("support.problems")

local function load(source)
  return problems.with_files({ ["d.lua"] = source }, function(folder)
    return document.load(folder .. "/d.lua")
  end)
end

describe("document", function()
  it("finds keys and list items, past comments, strings and functions", function()
    local doc = load([==[
      -- return { forcing = 1 }
      return {
        note = "groups = { }, \" }", --[[ }
        ]] helper = function(a, b) if a then return a, b end end,
        groups = {
          { forcing = "N" };
          {
            stages = { 3,
              -4 },
            ["forcing"] = [=[ ]] }]=],
          },
          [5] = true,
        },
      }]==])
    assert.equal(2, doc:at({}).line)
    assert.equal(5, doc:at({ "groups" }).line)
    assert.equal(6, doc:at({ "groups", 1, "forcing" }).line)
    assert.equal(9, doc:at({ "groups", 2, "stages", 2 }).line)
    assert.equal(10, doc:at({ "groups", 2, "forcing" }).line)
    assert.equal(12, doc:at({ "groups", 5 }).line)
    assert.equal(7, doc:at({ "groups", 2, "absent" }).line)
  end)

  it("follows variables and assignments, and falls back for computed tables", function()
    local doc = load([==[
      local rows <const> = {
        { 1 },
      }
      local body = [[
        out[0] = 0; ]]
      local p = { L = { dense = rows },
        made = table.pack(1, 2) }
      p.N = body
      p.L.size = 1
      return p]==])
    assert.equal(2, doc:at({ "L", "dense", 1 }).line)
    assert.equal(7, doc:at({ "made", 2 }).line)
    assert.equal(8, doc:at({ "N" }).line)
    assert.equal(5, doc:text_at({ "N" }).line)
    assert.equal(9, doc:at({ "L", "size" }).line)
  end)

  it("counts the lines of a file from Windows", function()
    assert.equal(3, load("\xEF\xBB\xBFreturn {\r\n\r\n a = 1 }"):at({ "a" }).line)
  end)

  it("refuses unknown keys, with a near match", function()
    local doc = load("return { L = {\n dnese = 1 }, M = { 1 } }")
    assert.equal(
      "d.lua:2: unknown key 'dnese' in L; did you mean 'dense'?",
      problems.refusal(doc.check_keys, doc, { "L" }, { "dense" })
    )
    assert.matches(
      "an item in M has no name",
      problems.refusal(doc.check_keys, doc, { "M" }, { "a" })
    )
  end)

  it("refuses a list with a gap, an item 0 or a key", function()
    local doc = load("return { gap = { 1, nil, 3 }, zero = { [0] = 1, 2 }, key = { 1, a = 2 } }")
    for key, cause in pairs({ gap = "2 is missing", zero = "count from 1", key = 'key "a"' }) do
      assert.matches(cause, problems.refusal(doc.check_list, doc, { key }, "a list"))
    end
  end)

  it("refuses a file that returns no table", function()
    assert.matches("^d.lua:1: the file returns nothing", problems.refusal(load, ""))
    assert.matches("^d.lua:2: the file returns 3", problems.refusal(load, "\nreturn 3"))
  end)
end)

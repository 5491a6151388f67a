-- States in files. The .npy samples are laid out by hand, as NumPy's format page describes.
local frames = require("merkgen.tools.run.frames")
local problems = require("support.problems")
local running = require("support.running")
local utils = require("pl.utils")

local GRID =
  'dimension = 6, L = { grid = { 3, 2 }, stencil = { x = { 1 } }, boundary = "periodic" }'
local THREE = 'dimension = 3, L = { diagonal = { 1, 1, 1 } }, states = { "a", "b", "c" }'

local function last_in(keys, content)
  return problems.with_files({ state = content }, function(folder)
    return frames.last_in(problems.load(keys), folder .. "/state")
  end)
end

local function npy(kind, order, shape, data)
  local header = ("{'descr': '%s', 'fortran_order': %s, 'shape': %s, }\n"):format(
    kind,
    order,
    shape
  )
  return "\x93NUMPY\1\0" .. ("<s2"):pack(header) .. data
end

describe("a state in a file", function()
  for name, content in pairs({
    ["the CSV of a run"] = "t,a,b,c\n0,9,9,9\n1,1.5,-2,3e2\n",
    ["named columns in any order"] = "A title\nc,t,b,other,a\nm,s,m,m,m\n300,0,-2,9,1.5\n",
    ["pandas"] = ",0\n0,1.5\n1,-2\n2,300\n",
    ["a row"] = "1.5,-2,300",
    ["a column with a heading"] = "u\r\n1.5\r\n-2\r\n300\r\n\r\n",
    ["NumPy's savetxt"] = "# a b c\n1.5e+00 -2.0e+00 3.0e+02\n",
    ["decimal commas"] = '\xEF\xBB\xBF"a";"b";"c"\n1,5; -2;300\n;;\n',
    ["quotes"] = '"1,5","-2","300"\n',
    ["big-endian floats"] = npy(">f4", "False", "(3,)", (">fff"):pack(1.5, -2, 300)),
    ["frames"] = npy("<f8", "False", "(2, 3)", ("<dddddd"):pack(9, 9, 9, 1.5, -2, 300)),
    ["Fortran's order"] = npy("<f8", "True", "(2, 3)", ("<dddddd"):pack(9, 1.5, 9, -2, 9, 300)),
  }) do
    it("is read from " .. name, function()
      assert.same({ 1.5, -2, 300 }, last_in(THREE, content))
    end)
  end

  it("may be complex, or a grid with a row for each y", function()
    local keys = 'dimension = 1, scalar = "complex", L = { diagonal = { 1 } }'
    assert.same({ { 2, 3 } }, last_in(keys, "t,z_re,z_im\n1,2,3\n"))
    assert.same({ { 2, 3 } }, last_in(keys, npy("<c16", "False", "()", ("<dd"):pack(2, 3))))
    assert.same({ 1, 2, 3, 4, 5, 6 }, last_in(GRID, "1,2,3\n4,5,6\n"))
  end)

  for message, case in pairs({
    ["the shape (3, 2), but a state of p has the shape (2, 3)"] = { GRID, "1,2\n3,4\n5,6\n" },
    ["state:3: the row has 2 values"] = { THREE, "a,b,c\n1,2,3\n1,2\n" },
    ["state:1: 'x' in column 2 is not a number"] = { THREE, "1,x,3\n" },
    ["decimals or thousands"] = { THREE, '"1,234",2,3\n' },
    ["state:2: 'NA' in column 1"] = { THREE, "a,b,c\nNA,2,3\n" },
    ["no row of numbers"] = { THREE, "" },
    ["needs 24 bytes, but 3 follow"] = { THREE, npy("<f8", "False", "(3,)", "abc") },
    ["type is 'O'"] = { THREE, npy("|O", "False", "(3,)", "") },
    ["value 2 of the state is NaN"] = {
      THREE,
      npy("<f4", "False", "(3,)", ("<fff"):pack(1, 0 / 0, 1)),
    },
  }) do
    it("is refused: " .. message, function()
      assert.matches(message, problems.refusal(last_in, case[1], case[2]), 1, true)
    end)
  end

  it("lets one run go on from the frames of another, and be animated", function()
    -- u' = -u + t from u = 1, so u = t - 1 + 2 exp(-t).
    local keys =
      [[dimension = 6, L = { grid = { 3, 2 }, stencil = { x = { -1 } }, boundary = "periodic" },
      N = "for (size_t i = 0; i < n; ++i) out[i] = t;", initial = "start.csv", time = { 0, 1 }]]
    running.with_problem(keys, function(merkgen, folder)
      utils.writefile(folder .. "/start.csv", ("1\n"):rep(6))
      local first = merkgen("run p.lua --frames a.npy --outputs 4 --plot a.gif")
      assert.same({ 0, "" }, { first.status, first.output }, first.errors)
      local saved = utils.readfile(folder .. "/a.npy", true)
      assert.matches("'shape': (4, 2, 3,)", saved, 1, true)
      assert.equal(128 + 4 * 6 * 8, #saved)
      local _, count = utils.readfile(folder .. "/a.gif", true):gsub("\0\x21\xF9\4", "")
      assert.equal(4, count)
      local rows = running.rows(merkgen("run p.lua --initial a.npy --time 1:2 --outputs 2").output)
      assert.near(1 + 2 * math.exp(-2), rows[2].u5, 1e-5)
    end)
  end)
end)

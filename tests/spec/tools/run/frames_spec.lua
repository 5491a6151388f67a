-- States in files. The .npy samples are laid out by hand, as NumPy's format page describes.
local frames = require("merkgen.tools.run.frames")
local problems = require("support.problems")
local running = require("support.running")
local utils = require("pl.utils")

local GRID =
  'dimension = 6, L = { grid = { 3, 2 }, stencil = { x = { 1 } }, boundary = "periodic" }'
local THREE = 'dimension = 3, L = { diagonal = { 1, 1, 1 } }, states = { "a", "b", "c" }'
local TWO = [[equations = "u' = -u; v' = -v"]]
local FIELDS = TWO .. ', domain = { x = { from = 0, to = 1, points = 2 } }, boundary = "periodic"'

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
    ["headings in another case"] = "C,A,B\n300,1.5,-2\n",
    ["headings with units"] = "Time (s);c [mM];a (m/s);b / kg\n0;300;1,5;-2\n",
    ["units between spaces"] = "c (mM) a (mM) b (mM)\n300 1.5 -2\n",
    ["a heading in a comment"] = "# saved on Monday\n# c,a,b\n300 1.5 -2\n",
    ["other comment marks"] = "// columns: c a b\n300,1.5,-2\n",
    ["a comment that is prose"] = "% a steady state\n1.5 -2 300\n",
    ["the numbered columns of R"] = '"","V1","V2","V3"\n"1",1.5,-2,300\n',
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

  it("has its fields and complex parts found by their headings", function()
    assert.same({ 1, 2, 3, 4 }, last_in(FIELDS, "t,v_0,v_1,U[1],u_0\n0,3,4,2,1\n"))
    assert.same({ 1, 2, 3, 4 }, last_in(FIELDS, "x,V,u (K)\n0,3,1\n0.5,4,2\n"))
    assert.same({ 1, 2, 3, 4, 5, 6 }, last_in(GRID, "u5,u0,u1,u2,u3,u4\n6,1,2,3,4,5\n"))
    for _, content in ipairs({
      "u_re,v_re,u_im,v_im\n1,3,2,-1\n",
      "Im(v),Re(v),u.real,u.imag\n-1,3,1,2\n",
      "v,u\n3-1i,1 + 2i\n",
      " (1.0e+00+2.0e+00j)\n (3.0e+00+-1.0e+00j)\n",
      "# v u\n (3.0e+00-1.0e+00j)  (1.0e+00+2.0e+00j)\n",
    }) do
      assert.same({ { 1, 2 }, { 3, -1 } }, last_in(TWO .. ', scalar = "complex"', content))
    end
  end)

  it("tells a temperature from the time", function()
    local keys = [[equations = "T' = -T; n' = 1"]]
    assert.same({ 300, 2 }, last_in(keys, "t,N,T\n9,2,300\n"))
    assert.matches("no column for 'T'", problems.refusal(last_in, keys, "t,n\n9,2\n"))
  end)

  it("keeps the largest unsigned integers positive", function()
    local data = ("<i8i8"):pack(math.mininteger, -1)
    assert.same({ 2 ^ 63, 2 ^ 64 }, last_in(TWO, npy("<u8", "False", "(2,)", data)))
  end)

  for message, case in pairs({
    ["state:1: the headings (Time (s), a, b) have no column for 'c'"] = {
      THREE,
      "Time (s),a,b\n0,1,2\n",
    },
    ["(x, y, z) have no column for 'a'"] = { THREE, "# x,y,z\n1,2,3\n" },
    ["no column for 'v'"] = { TWO, "u\n1\n2\n" },
    ["two columns are headed as 'A' is"] = { THREE, "a,b,c,A\n1,2,3,4\n" },
    ["2 headings, but 3 columns"] = { TWO, "v,u\n1,2,3\n" },
    ["'u_2' is beyond the state"] = { FIELDS, "u_0,u_1,u_2,v_0,v_1\n1,2,3,4,5\n" },
    ["has x = 0.5, but that point of the grid has 0"] = { FIELDS, "x,u,v\n0.5,2,4\n0,1,3\n" },
    ["state:2: these commas may mark decimals"] = { TWO, "value\n1,2\n3,1\n" },
    ["the shape (3, 2), but a state of p has the shape (2, 3)"] = { GRID, "1,2\n3,4\n5,6\n" },
    ["state:3: the row has 2 values"] = { THREE, "a,b,c\n1,2,3\n1,2\n" },
    ["state:1: 'x' in column 2 is not a number"] = { THREE, "1,x,3\n" },
    ["decimals or thousands"] = { THREE, '"1,234",2,3\n' },
    ["state:2: 'NA' in column 1"] = { THREE, "a,b,c\nNA,2,3\n" },
    ["state:3: '#N/A' in column 1"] = { THREE, "a,b,c\n1,2,3\n#N/A,2,3\n" },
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

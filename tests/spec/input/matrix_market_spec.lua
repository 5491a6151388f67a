local entry = require("merkgen.problem.entry")
local failure = require("merkgen.failure")
local limits = require("merkgen.limits")
local matrix_market = require("merkgen.input.matrix_market")
local problems = require("support.problems")

local function load(content, scalar)
  local keys = ('dimension = 2, scalar = "%s", L = { file = "L.mtx" }'):format(scalar or "double")
  return problems.dense(problems.load(keys, { ["L.mtx"] = content }).L)
end

local function file(header, body)
  return "%%MatrixMarket matrix " .. header .. "\n" .. body:gsub(";", "\n") .. "\n"
end

local CLEAN = file("coordinate real general", "% note;2 2 3;1 1 100;2 1 -0.5;2 2 3")

describe("a Matrix Market file", function()
  for name, content in pairs({
    clean = CLEAN,
    ["CRLF and a mark"] = "\xEF\xBB\xBF" .. CLEAN:gsub("\n", "\r\n"),
    ["UTF-16"] = "\xFF\xFE" .. CLEAN:gsub(".", "%0\0"),
    ["a Latin-1 comment"] = CLEAN:gsub("note", "caf\xE9"),
    ["capitals and one %"] = CLEAN:upper():sub(2),
    ["blank lines and tabs"] = "\n" .. CLEAN:gsub("\n", " \n\n\t"):gsub(" ", "\t"),
    ["no-break spaces"] = CLEAN:gsub(" ", "\u{A0}"),
    ["Fortran's exponents"] = CLEAN:gsub("100", "1.0D+02"):gsub("0%.5", "5.0-001"),
    ["repeats"] = file("coordinate real general", "2 2 4;2 2 3;1 1 60 % note;2 1 -.5;1 1 40"),
    ["no last newline"] = CLEAN:sub(1, -2),
    ["an array"] = file("array real general", "2 2;100;-0.5;0;3"),
    ["no imaginary part"] = file("array complex general", "2 2;100 0;-0.5 0;0 0;3 0"),
  }) do
    it("is read: " .. name, function()
      assert.same({ { 100, 0 }, { -0.5, 3 } }, load(content))
    end)
  end

  it("is mirrored by its symmetry", function()
    assert.same({ { 1, 2 }, { 2, 3 } }, load(file("array integer symmetric", "2 2;1;2;3")))
    assert.same({ { 0, 2 }, { 2, 0 } }, load(file("coordinate real symmetric", "2 2 1;1 2 2")))
    assert.same({ { 0, -2 }, { 2, 0 } }, load(file("array real skew-symmetric", "2 2;2")))
    local rows = load(file("coordinate complex hermitian", "2 2 2;1 1 4 0;2 1 1.5 2"), "complex")
    assert.same(
      { 4, "(1.5 - 2.0 * I)", "(1.5 + 2.0 * I)" },
      { rows[1][1], entry.code(rows[1][2]), entry.code(rows[2][1]) }
    )
  end)

  it("may list the zero diagonal of a skew array, as MATLAB does", function()
    assert.same({ { 0, -2 }, { 2, 0 } }, load(file("array real skew-symmetric", "2 2;0;2;% c;0")))
  end)

  it("counts toward the limit what it lists, and not the mirror images", function()
    local limit = limits.matrix_entries
    finally(function()
      limits.matrix_entries = limit
    end)
    limits.matrix_entries = 3
    assert.same({ { 1, 2 }, { 2, 3 } }, load(file("array real symmetric", "2 2;1;2;3")))
  end)

  local GENERAL = "coordinate real general"
  for message, content in pairs({
    ["1: this is no Matrix Market file"] = "2 2 1\n1 1 1\n",
    ["1: the file has only a pattern"] = file("coordinate pattern general", "2 2 1;1 1"),
    ["1: unknown symmetry 'symetric'; did you mean 'symmetric'?"] = file("array real symetric", ""),
    ["2: the matrix is 2 by 3, not square"] = file(GENERAL, "2 3 0"),
    ["2: expected the size"] = file(GENERAL, "2 2"),
    ["2: 1000000000000 entries pass the limit"] = file(GENERAL, "2 2 1000000000000"),
    ["3: the file is cut short: it ends after 1 of its 2"] = file(GENERAL, "2 2 2;1 1 1"),
    ["3: the line is cut short"] = file(GENERAL, "2 2 1;1 1"),
    ["3: the line has too many numbers"] = file(GENERAL, "2 2 1;1 1 1 1"),
    ["4: the file has more than the 1 entries"] = file(GENERAL, "2 2 1;1 1 1;2 2 1"),
    ["3: the row is 0, but Matrix Market counts from 1"] = file(GENERAL, "2 2 1;0 1 1"),
    ["3: the column is 3;"] = file(GENERAL, "2 2 1;1 3 1"),
    ["3: the row is 18446744073709551617;"] = file(GENERAL, "2 2 1;18446744073709551617 1 1"),
    ["3: the value is NaN"] = file(GENERAL, "2 2 1;1 1 nan"),
    ["3: the value is infinite"] = file(GENERAL, "2 2 1;1 1 1e999"),
    ["3: '1,5' is not a number; use a decimal point"] = file(GENERAL, "2 2 1;1 1 1,5"),
    ["3: '0x10' is not a number"] = file(GENERAL, "2 2 1;1 1 0x10"),
    ["3: the value is complex"] = file("coordinate complex general", "2 2 1;1 1 0 1"),
    ["3: the diagonal of a skew"] = file("coordinate real skew-symmetric", "2 2 1;1 1 1"),
    ["4: a symmetric file lists one"] = file("coordinate real symmetric", "2 2 2;2 1 1;1 2 1"),
  }) do
    it("is refused at line " .. message, function()
      assert.matches("L.mtx:" .. message, problems.refusal(load, content), 1, true)
    end)
  end

  it("is read within bounds or refused at a line, however it is damaged", function()
    math.randomseed(1)
    local samples = { CLEAN, file("array complex hermitian", "2 2;1 0;2 3;4 0") }
    local pieces = { "\n", " ", "-", "1e99", "1e999", "0", "%", "nan", "9223372036854775807", "." }
    for trial = 1, 1000 do
      local content = problems.damage(samples[trial % 2 + 1], pieces)
      problems.with_files({ m = content }, function(folder)
        local least, most = 1, 1
        local size, mistake = failure.catch(matrix_market.read, folder .. "/m", nil, function(i, j)
          least, most = math.min(least, i, j), math.max(most, i, j)
        end)
        assert.is_true(size and least == 1 and most <= size or mistake.location.line >= 1)
      end)
    end
  end)
end)

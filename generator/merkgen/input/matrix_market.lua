--- Reads a square matrix in the Matrix Market format, in one pass: coordinate or array; real,
--- integer or complex; general, symmetric, skew-symmetric or Hermitian.
local failure = require("merkgen.failure")
local limits = require("merkgen.limits")
local tablex = require("pl.tablex")
local text = require("merkgen.input.text")

local matrix_market = {}

local EXAMPLE_HEADER = "%%MatrixMarket matrix coordinate real general"

local HEADER_WORDS = {
  { "object", { "matrix" } },
  { "format", { "coordinate", "array" } },
  { "field", { "real", "integer", "complex", "double" } },
  { "symmetry", { "general", "symmetric", "skew-symmetric", "hermitian" } },
}

--- The factors that turn an entry's real and imaginary parts into those of its mirror image.
local MIRRORS = { symmetric = { 1, 1 }, ["skew-symmetric"] = { -1, -1 }, hermitian = { 1, -1 } }

--- A line, with its first five words captured; those that it lacks are empty.
local LINE = ("[^%S\n]*(%S*)"):rep(5) .. "[^\n]*"
local PERCENT = ("%"):byte()
local NO_BREAK_SPACE = "\u{A0}"

---@class MatrixFile
---@field path string
---@field lines fun(): ...string the words of the next line
---@field line integer the number of the line last read
---@field format string
---@field field string
---@field symmetry string
---@field size integer
---@field count integer of the entries that the file lists
---@field skips_diagonal boolean? in an array
local Reader = {}
Reader.__index = Reader

---@param template string
---@param ... any
function Reader:fail(template, ...)
  failure.raise({ file = self.path, line = self.line }, template, ...)
end

--- Whether a line's data ends before this word.
---@param word string
---@return boolean
local function is_end(word)
  return word == "" or word:byte() == PERCENT
end

--- The words of the next line that has data; nothing at the end of the file.
---@return string? ...
function Reader:words()
  local line = self.line
  for a, b, c, d, e in self.lines do
    line = line + 1
    if not is_end(a) then
      self.line = line
      return a, b, c, d, e
    end
  end
  return nil
end

---@param content string the whole file
function Reader:read_header(content)
  local first, header, after = content:match("^%s*()([^\n]*)\n?()")
  self.line, self.lines = text.line_at(content, first), content:gmatch(LINE, after)
  local rest = header:lower():match("^%%+%s*matrixmarket(.*)")
  if not rest then
    self:fail("this is no Matrix Market file; it must start like '%s'", EXAMPLE_HEADER)
  end
  local words = rest:gmatch("%S+")
  for _, expected in ipairs(HEADER_WORDS) do
    local name, choices, word = expected[1], expected[2], words()
    if not word then
      self:fail("the header names no %s; write it like '%s'", name, EXAMPLE_HEADER)
    elseif word == "pattern" then
      self:fail("the file has only a pattern and no values; L needs a real, integer or complex one")
    elseif not tablex.find(choices, word) then
      word = text.excerpt(word)
      self:fail("unknown %s '%s'%s", name, word, failure.hint(word, choices))
    end
    self[name] = word
  end
end

--- Reads a number of C or Fortran: 1.5e2, 1.5D+02, or 1.5+102 with no room for the letter.
---@param word string
---@return number
function Reader:number(word)
  local value = tonumber(word)
    or tonumber((word:gsub("[dDqQ]", "e", 1)))
    or tonumber((word:gsub("^([-+]?%d*%.%d*)([-+]%d%d%d)$", "%1e%2")))
  if value and not (word:find("x", 1, true) or word:find("X", 1, true)) then
    return value
  elseif word:lower():find("^[-+]?nan") or word:lower():find("^[-+]?inf") then
    self:fail(
      "the value is %s; it must be finite",
      word:find("^.?[nN][aA]") and "NaN" or "infinite"
    )
  end
  local advice = word:find(",") and "; use a decimal point, and spaces between numbers" or ""
  return self:fail("'%s' is not a number%s", text.excerpt(word), advice)
end

--- The number of lines with data, the size's among them.
---@param content string
---@return integer
local function count_data_lines(content)
  local count = 0
  for _ in content:gmatch("\n[^%S\n]*[^%s%%]") do
    count = count + 1
  end
  return count
end

---@param content string the whole file
function Reader:read_size(content)
  local is_array = self.format == "array"
  local words = { self:words() }
  if not words[1] then
    self:fail("the file is cut short: it ends before the line that gives the size")
  end
  local numbers, wanted = {}, is_array and 2 or 3
  for i = 1, wanted do
    numbers[i] = not is_end(words[i]) and self:number(words[i]) or -1
    if numbers[i] < 0 or numbers[i] % 1 ~= 0 or not is_end(words[wanted + 1]) then
      local layout = is_array and "ROWS COLUMNS" or "ROWS COLUMNS ENTRIES"
      self:fail("expected the size, as the whole numbers %s", layout)
    end
  end
  local size = numbers[1]
  if size ~= numbers[2] then
    self:fail("the matrix is %.0f by %.0f, not square; L must be square", size, numbers[2])
  elseif size < 1 then
    self:fail("the matrix has no rows; L needs at least one")
  elseif size > limits.matrix_rows then
    self:fail("%.0f rows pass the limit of %d", size, limits.matrix_rows)
  end
  local count = numbers[3] or size * size
  if is_array and self.symmetry ~= "general" then
    count = size * (size + 1) // 2
    -- The format leaves out a skew matrix's diagonal, but MATLAB's mmwrite lists it.
    self.skips_diagonal = self.symmetry == "skew-symmetric" and count_data_lines(content) <= count
    count = self.skips_diagonal and count - size or count
  end
  if count > limits.matrix_entries then
    self:fail("%.0f entries pass the limit of %d", count, limits.matrix_entries)
  end
  self.size, self.count = math.tointeger(size), math.tointeger(count)
end

---@param word string
---@param name "row"|"column"
---@return integer
function Reader:index(word, name)
  local index = #word < 19 and tonumber(word, 10) or math.tointeger(self:number(word))
  if index == 0 then
    self:fail("the %s is 0, but Matrix Market counts from 1, not from 0", name)
  elseif not index or index < 1 or index > self.size then
    self:fail(
      "the %s is %s; it must be a whole number from 1 to %d",
      name,
      text.excerpt(word),
      self.size
    )
  end
  return index
end

--- The place after (row, column) in an array file, which goes down each column; of a matrix with
--- a symmetry it lists the lower triangle.
---@param row integer
---@param column integer 0 before the first entry
---@return integer row
---@return integer column
function Reader:next_place(row, column)
  if column > 0 and row < self.size then
    return row + 1, column
  elseif self.symmetry == "general" then
    return 1, column + 1
  end
  return column + (self.skips_diagonal and 2 or 1), column + 1
end

--- Reads entry k, which follows the one at (row, column).
---@param k integer
---@param row integer
---@param column integer
---@return integer row
---@return integer column
---@return number re
---@return number im
function Reader:read_entry(k, row, column)
  local is_array, is_complex = self.format == "array", self.field == "complex"
  local first, second, re, im, extra = self:words()
  if not first then
    self:fail("the file is cut short: it ends after %d of its %d entries", k - 1, self.count)
  elseif is_array then
    re, im, extra = first, second, re
  end
  local is_short = is_end(is_complex and im or re)
  if is_short or not is_end(is_complex and extra or im) then
    local place, value =
      is_array and "" or "ROW COLUMN ", is_complex and "REAL IMAGINARY" or "VALUE"
    local cause = is_short and "is cut short" or "has too many numbers"
    self:fail("the line %s; expected %s%s", cause, place, value)
  end
  if is_array then
    row, column = self:next_place(row, column)
  else
    row, column = self:index(first, "row"), self:index(second, "column")
  end
  return row, column, self:number(re) + 0.0, is_complex and self:number(im) + 0.0 or 0.0
end

---@param store fun(row: integer, column: integer, re: number, im: number): string?
function Reader:read_entries(store)
  local mirror, is_lower = MIRRORS[self.symmetry], nil
  local row, column = 0, 0
  for k = 1, self.count do
    local re, im
    row, column, re, im = self:read_entry(k, row, column)
    local objection = store(row, column, re, im)
    if objection then
      self:fail("the value %s", objection)
    elseif mirror and row ~= column then
      if is_lower == (row < column) then
        local template = "a %s file lists one triangle, but this one has entries in both; "
        self:fail(template .. "if it lists the whole matrix, call it general", self.symmetry)
      end
      is_lower = row > column
      store(column, row, mirror[1] * re, mirror[2] * im)
    elseif mirror and (mirror[1] * re ~= re or mirror[2] * im ~= im) then
      local kind = self.symmetry == "hermitian" and "real" or "zero"
      self:fail("the diagonal of a %s matrix must be %s", self.symmetry, kind)
    end
  end
  if self:words() then
    self:fail("the file has more than the %d entries that its size line gives", self.count)
  end
end

--- Passes each entry, and its mirror image if the file implies one, to `store`.
---@param path string
---@param named_at Location? where the path was given, in case it cannot be read
---@param store fun(row: integer, column: integer, re: number, im: number): string? an objection
---@return integer size
---@return integer count of the entries that the file lists
function matrix_market.read(path, named_at, store)
  local reader = setmetatable({ path = path }, Reader)
  local content = text.read(path, limits.matrix_file_bytes, named_at)
  if content:find(NO_BREAK_SPACE, 1, true) then
    content = content:gsub(NO_BREAK_SPACE, " ")
  end
  reader:read_header(content)
  reader:read_size(content)
  reader:read_entries(store)
  return reader.size, reader.count
end

return matrix_market

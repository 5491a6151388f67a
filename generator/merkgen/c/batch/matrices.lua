--- L as the lanes of a batch see it: a real matrix, in which a complex entry is a block of two by
--- two. Every function of L has the zeros that its powers share, so products are written out.
local code = require("merkgen.emit.code")
local entry = require("merkgen.problem.entry")
local number = require("merkgen.emit.number")
local tree = require("merkgen.formula.tree")

local matrices = {}

---@class LanePattern
---@field size integer real components
---@field places table<integer, table<integer, integer>> of each entry, by row and column; from 0
---@field list integer[][] the row and column of each entry, the diagonal first
---@field values table<integer, Formula> L's own entries, by place
---@field products integer in the multiplication of two matrices
---@field can_turn boolean whether L has a cycle, without which it cannot oscillate

--- L's real entries, by row and column from 0.
---@param matrix Matrix
---@param parts integer 2 if the state is complex
---@return table<integer, table<integer, Formula>>
local function real_entries(matrix, parts)
  local rows = {}
  for i = 0, parts * matrix.size - 1 do
    rows[i] = {}
  end
  for k, value in ipairs(matrix.values) do
    local i, j = parts * (matrix.rows[k] - 1), parts * (matrix.columns[k] - 1)
    local re, im = tree.parts(value)
    re, im = re or tree.apply("creal", value), im or tree.apply("cimag", value)
    for part = 0, re ~= 0 and parts - 1 or -1 do
      rows[i + part][j + part] = re
    end
    if im ~= 0 then
      rows[i][j + 1], rows[i + 1][j] = tree.negate(im), im
    end
  end
  return rows
end

---@param rows table<integer, table<integer, any>>
---@param size integer
---@return table<integer, table<integer, boolean>> reaches where some power has an entry
local function closure(rows, size)
  local reaches = {}
  for i = 0, size - 1 do
    reaches[i] = table.move(rows[i], 0, size - 1, 0, {})
  end
  for via = 0, size - 1 do
    for i = 0, size - 1 do
      for j = 0, reaches[i][via] and size - 1 or -1 do
        reaches[i][j] = reaches[i][j] or reaches[via][j]
      end
    end
  end
  return reaches
end

---@param matrix Matrix
---@param parts integer
---@return LanePattern
function matrices.pattern(matrix, parts)
  local size, rows = parts * matrix.size, real_entries(matrix, parts)
  local reaches = closure(rows, size)
  local pattern =
    { size = size, places = {}, list = {}, values = {}, products = 0, can_turn = false }
  local function add(i, j)
    pattern.places[i][j], pattern.values[#pattern.list] = #pattern.list, rows[i][j]
    table.insert(pattern.list, { i, j })
    for k = 0, size - 1 do
      pattern.products = pattern.products + ((j == k or reaches[j][k]) and 1 or 0)
    end
  end
  for i = 0, size - 1 do
    pattern.places[i] = {}
    add(i, i)
  end
  for i = 0, size - 1 do
    for j = 0, size - 1 do
      if i ~= j and reaches[i][j] then
        add(i, j)
        pattern.can_turn = pattern.can_turn or reaches[j][i] ~= nil
      end
    end
  end
  return pattern
end

--- The terms of one row of a matrix times a vector.
---@param pattern LanePattern
---@param row integer
---@param matrix string
---@param vector string
---@param zeros table<integer, true>? of the vector
---@return string[]
function matrices.row_terms(pattern, row, matrix, vector, zeros)
  local terms = {}
  for column = 0, pattern.size - 1 do
    local place = not (zeros and zeros[column]) and pattern.places[row][column] or nil
    terms[#terms + 1] = place and ("%s[%d] * %s[%d]"):format(matrix, place, vector, column)
  end
  return terms
end

---@param out Code
---@param pattern LanePattern
---@param name string
---@param count integer of the first entries that are wanted
---@param is_used fun(place: integer): boolean of a's entries
local function define_product(out, pattern, name, count, is_used)
  out:open(
    "static inline void %s(lane_real *restrict out, const lane_real *a, const lane_real *b)",
    name
  )
  out:line("(void)a, (void)b;")
  for k = 1, count do
    local i, j, terms = pattern.list[k][1], pattern.list[k][2], {}
    for via = 0, pattern.size - 1 do
      local left, right = pattern.places[i][via], pattern.places[via][j]
      if left and right and is_used(left) then
        terms[#terms + 1] = ("a[%d] * b[%d]"):format(left, right)
      end
    end
    out:line("out[%d] = %s;", k - 1, terms[1] and number.sum(terms) or "SPREAD(0.0)")
  end
  out:close()
  out:blank()
end

---@param pattern LanePattern
---@return string functions
function matrices.products(pattern)
  local out = code.new()
  out:comment("out = a b.")
  define_product(out, pattern, "multiply_in_lanes", #pattern.list, function()
    return true
  end)
  out:comment("The same, where a is a multiple of L.")
  define_product(out, pattern, "multiply_by_L", #pattern.list, function(place)
    return pattern.values[place] ~= nil
  end)
  out:comment("The diagonal of a b, without the products of their diagonals.")
  define_product(out, pattern, "multiply_off_diagonals_in_lanes", pattern.size, function(place)
    return place >= pattern.size
  end)
  out:comment("out += a x.")
  out:open(
    "static inline void add_image_in_lanes(lane_real *out, const lane_real *a, const lane_real *x)"
  )
  for row = 0, pattern.size - 1 do
    out:line("out[%d] += %s;", row, number.sum(matrices.row_terms(pattern, row, "a", "x")))
  end
  out:close()
  return out:text()
end

--- Declares `entries`, where `parameters` is in scope.
---@param pattern LanePattern
---@return string
function matrices.entries(pattern)
  local out, items = code.new(), {}
  for k = 1, #pattern.list do
    items[k] = entry.code(pattern.values[k - 1] or 0.0)
  end
  out:array("const double entries[MATRIX_ENTRIES]", items)
  return out:text()
end

return matrices

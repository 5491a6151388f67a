--- How the propagator stores a map. Every map is a polynomial in L, so it has the pattern of L's
--- transitive closure. A large diagonal L is worked on one cell, a few entries, at a time.
local coefficients = require("merkgen.emit.coefficients")
local code = require("merkgen.emit.code")
local number = require("merkgen.emit.number")
local stored = require("merkgen.operators.stored")

local cells = {}

--- Entries in one cell of a large diagonal.
local DIAGONAL_CELL = 16

--- Up to this many products, the multiplication of two maps is written out.
local MOST_PRODUCTS = 400

---@class Pattern
---@field size integer
---@field reaches table<integer, table<integer, true>> [i][j] if some power of L has that entry
---@field count integer entries of a map: those, and the diagonal

---@class Cell
---@field kind "diagonal"|"packed"|"dense"
---@field rows integer
---@field entries integer
---@field count integer of cells in a map
---@field products integer in the multiplication of two cells
---@field place fun(row: integer, column: integer): integer from 0, as are its arguments
---@field list integer[][]? the row and column of each packed entry

---@param matrix Matrix
---@return Pattern
function cells.pattern(matrix)
  local reaches, n, count = {}, matrix.size, 0
  for i = 0, n - 1 do
    reaches[i] = {}
  end
  for k, row in ipairs(matrix.rows) do
    reaches[row - 1][matrix.columns[k] - 1] = true
  end
  for via = 0, n - 1 do
    for i = 0, n - 1 do
      for j = 0, reaches[i][via] and n - 1 or -1 do
        reaches[i][j] = reaches[i][j] or reaches[via][j]
      end
    end
  end
  for i = 0, n - 1 do
    for j = 0, n - 1 do
      count = count + ((i == j or reaches[i][j]) and 1 or 0)
    end
  end
  return { size = n, reaches = reaches, count = count }
end

--- The columns in which a map's row has entries.
---@param pattern Pattern
---@param row integer
---@return integer[]
function cells.columns(pattern, row)
  local columns = {}
  for j = 0, pattern.size - 1 do
    columns[#columns + 1] = (j == row or pattern.reaches[row][j]) and j or nil
  end
  return columns
end

---@param size integer
---@return Cell
function cells.diagonal(size)
  local rows = math.min(size, DIAGONAL_CELL)
  local cell = { kind = "diagonal", rows = rows, entries = rows, products = rows }
  cell.count = (size + rows - 1) // rows
  function cell.place(row)
    return row
  end
  return cell
end

---@param pattern Pattern
---@param may_pack boolean
---@return Cell
function cells.square(pattern, may_pack)
  local n, list, places, products = pattern.size, {}, {}, 0
  for i = 0, n - 1 do
    for _, j in ipairs(cells.columns(pattern, i)) do
      places[i * n + j], list[#list + 1] = #list, { i, j }
      products = products + #cells.columns(pattern, j)
    end
  end
  if may_pack and products <= MOST_PRODUCTS then
    local cell =
      { kind = "packed", rows = n, entries = #list, count = 1, products = products, list = list }
    function cell.place(row, column)
      return places[row * n + column]
    end
    return cell
  end
  local cell = { kind = "dense", rows = n, entries = n * n, count = 1, products = n * n * n }
  function cell.place(row, column)
    return column * n + row
  end
  return cell
end

---@param unit Unit
---@param cell Cell
---@return string statements that add a b to out
local function declare_packed(unit, cell)
  local out, rows, columns = code.new(), {}, {}
  for k, at in ipairs(cell.list) do
    rows[k], columns[k] = at[1], at[2]
    local terms = {}
    for via = 0, cell.rows - 1 do
      local left, right = cell.place(at[1], via), cell.place(via, at[2])
      terms[#terms + 1] = left and right and ("a[%d] * b[%d]"):format(left, right) or nil
    end
    out:line("out[%d] += %s;", k - 1, number.sum(terms))
  end
  unit.declarations:array("static const int ENTRY_ROWS[]", rows)
  unit.declarations:array("static const int ENTRY_COLUMNS[]", columns)
  return out:text()
end

--- Declares the cell's shape, its multiplication, and L in that shape.
---@param unit Unit
---@param job Job
---@param cell Cell
---@param diagonal string? a diagonal L's entries, as a C array
function cells.declare(unit, job, cell, diagonal)
  unit.flags["WITH_" .. cell.kind:upper() .. "_CELL"] = true
  unit:constant("CELL_ROWS", cell.rows, "components that one cell serves")
  unit:constant("CELL_ENTRIES", cell.entries, "of a matrix in one cell")
  unit:constant("CELLS", cell.count, "in a whole map")
  local values = diagonal
    or coefficients.declare(
      unit,
      "cell_matrix",
      stored.spread(job.entries(), cell.entries, function(row, column)
        return cell.place(row - 1, column - 1) + 1
      end)
    )
  unit:include("fast/propagator/cells.c", {
    multiply = cell.kind == "packed" and declare_packed(unit, cell) or "",
    entries = ("const scalar *const L = %s;"):format(values),
  })
end

return cells

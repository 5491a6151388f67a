--- What the four kinds of stored matrix share.
local entry = require("merkgen.problem.entry")
local number = require("merkgen.emit.number")
local tuning = require("merkgen.tuning")

local stored = {}

--- A sample has about this many rows.
local SAMPLED_ROWS = 200

--- `i`, counted from the block's first row.
---@param block Block
---@return string
function stored.row(block)
  return number.shifted("i", -block.offset)
end

--- A C expression for the spectrum, from the fields of a `matrix_view` after its size.
---@param unit Unit
---@param block Block
---@param fields string
---@return string
function stored.spectrum(unit, block, fields)
  unit:include("operators/matrix.c")
  return ("matrix_spectrum(solver, (matrix_view){.size = %d, %s})"):format(block.form.size, fields)
end

--- How far apart the points of a matrix's entries lie, if its rows are so many fields.
---@param form Form
---@param fields integer
---@param wraps boolean
---@return Band
local function band_as(form, fields, wraps)
  local band = { size = form.size, fields = fields, wraps = wraps, reach = 0, cross_reach = 0 }
  local points = form.size // fields
  for k, row in ipairs(form.rows) do
    local column = form.columns[k]
    local distance = math.abs((row - 1) % points - (column - 1) % points)
    local key = (row - 1) // points == (column - 1) // points and "reach" or "cross_reach"
    band[key] = math.max(band[key], wraps and math.min(distance, points - distance) or distance)
  end
  return band
end

--- The narrowest way to read a matrix: as it is, as a ring, or as a few fields.
---@param form Form
---@return Band
function stored.band(form)
  local best, narrowest = nil, math.huge
  for fields = 1, tuning.band_fields do
    for fold = 1, form.size % fields == 0 and fields * 2 <= narrowest and 2 or 0 do
      local band = band_as(form, fields, fold == 2)
      local width = (math.max(band.reach, band.cross_reach) * fold + 1) * fields
      if width < narrowest then
        best, narrowest = band, width
      end
    end
  end
  return best
end

---@param form Form
---@return Stencils? if it is a multiple of the identity
function stored.stencils(form)
  local weight = form.values[1] or 0.0
  for k, value in ipairs(form.values) do
    local is_diagonal = #form.values == form.size and form.rows[k] == form.columns[k]
    if not is_diagonal or not entry.equal(value, weight) then
      return nil
    end
  end
  local term = { row = 1, column = 1, offset = { 0, 0, 0 }, weight = weight }
  local ends = { low = "periodic", high = "periodic" }
  return { shape = { form.size }, ends = { { ends } }, terms = { term } }
end

--- Each row counts as a field of one point.
---@param form Form
---@return StencilTerm[]
function stored.sample(form)
  local stride, terms = form.size // SAMPLED_ROWS + 1, {}
  for k, row in ipairs(form.rows) do
    if (row - 1) % stride == 0 or row == form.size then
      terms[#terms + 1] =
        { row = row, column = form.columns[k], offset = {}, weight = form.values[k] }
    end
  end
  return terms
end

--- The operator's `list_entries`, from the same fields as its spectrum.
---@param block Block
---@param fields string
---@return fun(out: Code, put: fun(row: string, column: string, value: string))
function stored.listing(block, fields)
  return function(out, put)
    out:open("for (size_t row = 0; row < %d; ++row)", block.form.size)
    out:line("const matrix_view A = {.size = %d, %s};", block.form.size, fields)
    out:open("for (size_t k = 0; k < row_length(&A, row); ++k)")
    out:line("if (value_of(&A, row, k) == 0)")
    out:line("  continue;")
    local column = number.shifted("column_of(&A, row, k)", block.offset)
    put(number.shifted("row", block.offset), column, "value_of(&A, row, k)")
    out:close()
    out:close()
  end
end

--- The entries in an array of `length`, with zeros between them.
---@param form Form
---@param length integer
---@param place fun(row: integer, column: integer): integer from 1
---@return Entry[]
function stored.spread(form, length, place)
  local values = {}
  for k = 1, length do
    values[k] = 0.0
  end
  for k, value in ipairs(form.values) do
    values[place(form.rows[k], form.columns[k])] = value
  end
  return values
end

return stored

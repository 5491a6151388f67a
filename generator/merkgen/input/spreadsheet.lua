--- Reads a table of numbers from CSV, as merkgen, NumPy, MATLAB and spreadsheets write it: with
--- commas, semicolons, tabs or spaces between the numbers, and with or without a heading.
local failure = require("merkgen.failure")
local text = require("merkgen.input.text")

local spreadsheet = {}

---@class Spreadsheet: NumberArray of rows and columns; a cell is checked when it is read
---@field heading string[]?
---@field place fun(row: integer): Location of a row of numbers, counted from 0
---@field above HeadingLine[] every line over the numbers that may head them, comments too

---@class HeadingLine
---@field cells string[]
---@field at Location
---@field is_list boolean? for a comment: whether it is single words between marks, and so no prose

local NOT_NUMBERS = { nan = true, inf = true, infinity = true, na = true, ["n/a"] = true }

---@param line string
---@param separator string
---@return string[] cells trimmed, and without quotes
local function cells_of(line, separator)
  local cells = {}
  if line:find('"', 1, true) then
    line = line:gsub('"([^"]*)"', function(quoted)
      return separator == " " and quoted or (quoted:gsub(separator, "\0"))
    end)
  end
  if separator == " " then -- a unit belongs to the heading before it
    line = line:gsub("(%a)%s+([[(]%a)", "%1%2")
  end
  local pattern = separator == " " and "%S+" or "([^" .. separator .. "]*)."
  for cell in (line .. separator):gmatch(pattern) do
    cells[#cells + 1] = (cell:match("%S.*") or ""):match("^.*%S") or ""
  end
  while cells[#cells] == "" do
    cells[#cells] = nil
  end
  return cells
end

--- Between semicolons or tabs, or in quotes, a comma is a decimal comma. But it may as well
--- separate thousands if exactly three digits follow it.
---@param cell string
---@return number? value
---@return boolean? is_doubtful
local function number_in(cell)
  local plain = not cell:find("[xX]") and tonumber(cell)
  if plain then
    return plain + 0.0
  end
  cell = cell:gsub("\u{2212}", "-"):gsub("%z", ",")
  local value = not cell:find("[xX]") and tonumber((cell:gsub(",", ".", 1):gsub("[dD]", "e", 1)))
  return value and value + 0.0 or nil, cell:find("^[-+]?[1-9]%d?%d?,%d%d%d$") ~= nil
end

--- Such as (1.5-2j) from NumPy, or 1.5-2i from MATLAB and R.
---@param cell string
---@return number? re
---@return number? im
local function complex_in(cell)
  local sum = cell:gsub("%s", ""):gsub("^%((.*)%)$", "%1"):gsub("%+%-", "-"):match("^(.+)[ij]$")
  local re, im = (sum or ""):match("^(.*[%d.])([-+].*)$")
  re, im = number_in(re or "0"), number_in(im or sum or "")
  return im and re, im
end

--- A line with any number in it is data, so that a bad cell is reported and no row is lost. But
--- pandas numbers its columns, and leaves the cell over its index empty.
---@param cells string[]
---@return boolean
local function is_heading(cells)
  for _, cell in ipairs(cells[1] == "" and cells[2] == "0" and {} or cells) do
    if
      cell:find("^%(?[-+.]*%d")
      or number_in(cell)
      or NOT_NUMBERS[cell:lower():match("[^-+].*")]
    then
      return false
    end
  end
  return true
end

--- Such as #N/A and #DIV/0!, which start like a comment.
---@param line string
---@return boolean
local function is_error_cell(line)
  return line:find("^%s*#N/A") ~= nil or line:find("^%s*#%u[%u/0]+[!?]") ~= nil
end

---@alias SheetLine { number: integer, text: string }

---@param content string
---@return SheetLine[] lines without comments and empty rows
---@return SheetLine[] comments without their marks
local function lines_of(content)
  local lines, comments, number = {}, {}, 0
  for line in content:gsub("\u{A0}", " "):gmatch("[^\n]*") do
    number = number + 1
    local comment = line:match("^%s*[#%%`!]+(.*)") or line:match("^%s*//+(.*)")
    if comment and not is_error_cell(line) then
      comments[#comments + 1] = { number = number, text = comment }
    elseif line:find('[^%s,;"]') and not line:find("^sep=.$") then
      lines[#lines + 1] = { number = number, text = line }
    end
  end
  return lines, comments
end

--- A typed heading, as in NumPy's savetxt, need not have the separator of the numbers under it.
---@param line string
---@param width integer
---@return string[]? cells unless it is prose
---@return boolean? is_list
local function typed_heading(line, width)
  line = line:gsub("^[%a ]*:", "")
  local separator = line:match("[,;|]") or line:match("%S *(\t)%s*%S") or " "
  local cells = cells_of(line, separator)
  local is_list = separator ~= " "
  for _, cell in ipairs(cells) do
    is_list = is_list and not cell:gsub("%s*%b()", ""):gsub("%s*%b[]", ""):find("%s")
  end
  return (#cells == width or is_list) and is_heading(cells) and cells or nil, is_list
end

--- One heading over rows such as 1,2 may be a title over two columns, or head decimal commas.
---@param lines SheetLine[]
---@param first integer the first that has numbers
---@return boolean
local function may_be_one_column(lines, first)
  for k = first, #lines do
    if not lines[k].text:find("^%s*[-+]?%d+,%d[%deE+-]*%s*$") then
      return false
    end
  end
  return first > 1
end

---@param content string
---@param file string
---@param allows_complex boolean? whether a cell may hold a complex number
---@return Spreadsheet
function spreadsheet.read(content, file, allows_complex)
  local lines, comments = lines_of(content)
  local last = lines[#lines] and lines[#lines].text:match("%S.*") or ""
  local separator = last:match(";") or last:match("%S *(\t)%s*%S") or last:match("[,|]") or " "
  local above, first = {}, 1
  while lines[first] and is_heading(cells_of(lines[first].text, separator)) do
    above[first], first = cells_of(lines[first].text, separator), first + 1
  end
  if not lines[first] then
    failure.raise({ file = file }, "the file has no row of numbers")
  end
  -- A title may stand over the heading, and units under it.
  local width, heading = #cells_of(lines[first].text, separator), nil
  for _, cells in ipairs(above) do
    if #cells > (heading and #heading or width - 1) and (#cells == width or width > 1) then
      heading = cells
    end
  end
  width = heading and #heading or width
  if not heading and may_be_one_column(lines, first) then
    local message = "these commas may mark decimals or part two columns; write 1.5 for 1,5, or "
      .. "give each column a heading"
    failure.raise({ file = file, line = lines[first].number }, message)
  end
  local candidates = {}
  for k, cells in ipairs(above) do
    cells = #cells ~= width and typed_heading(lines[k].text, width) or cells
    candidates[k] = { cells = cells, at = { file = file, line = lines[k].number } }
  end
  for _, comment in ipairs(comments) do
    local cells, is_list = typed_heading(comment.text, width)
    if cells and comment.number < lines[first].number then
      local at = { file = file, line = comment.number }
      candidates[#candidates + 1] = { cells = cells, is_list = is_list, at = at }
    end
  end

  local loaded, cells, at = nil, nil, nil
  local function value_at(index)
    local row, column = index // width, index % width + 1
    if row ~= loaded then
      local line = lines[first + row]
      loaded, cells, at = row, cells_of(line.text, separator), { file = file, line = line.number }
    end
    if #cells ~= width then
      failure.raise(at, "the row has %d values, but the table has %d columns", #cells, width)
    end
    local value, is_doubtful = number_in(cells[column])
    if not value and allows_complex and complex_in(cells[column]) then
      return complex_in(cells[column])
    elseif not value then
      failure.raise(at, "'%s' in column %d is not a number", text.excerpt(cells[column]), column)
    elseif is_doubtful and separator ~= ";" then
      local template = "the comma in column %d may mark decimals or thousands; write 1.234 or 1234"
      failure.raise(at, template, column)
    end
    return value
  end
  local shape = { #lines - first + 1, width }
  local function place(row)
    return { file = file, line = lines[first + row].number }
  end
  return { heading = heading, above = candidates, shape = shape, at = value_at, place = place }
end

return spreadsheet

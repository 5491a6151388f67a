--- Reads a table of numbers from CSV, as merkgen, NumPy, MATLAB and spreadsheets write it: with
--- commas, semicolons, tabs or spaces between the numbers, and with or without a heading.
local failure = require("merkgen.failure")
local text = require("merkgen.input.text")

local spreadsheet = {}

---@class Spreadsheet: NumberArray of rows and columns; a cell is checked when it is read
---@field heading string[]?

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

--- A line with any number in it is data, so that a bad cell is reported and no row is lost. But
--- pandas numbers its columns, and leaves the cell over its index empty.
---@param cells string[]
---@return boolean
local function is_heading(cells)
  for _, cell in ipairs(cells[1] == "" and cells[2] == "0" and {} or cells) do
    if cell:find("^[-+.]*%d") or number_in(cell) or NOT_NUMBERS[cell:lower():match("[^-+].*")] then
      return false
    end
  end
  return true
end

---@param content string
---@return { number: integer, text: string }[] lines without comments and empty rows
local function lines_of(content)
  local lines, number = {}, 0
  for line in content:gsub("\u{A0}", " "):gmatch("[^\n]*") do
    number = number + 1
    if line:find('[^%s,;"]') and not line:find("^%s*[#%%`]") and not line:find("^sep=.$") then
      lines[#lines + 1] = { number = number, text = line }
    end
  end
  return lines
end

---@param content string
---@param file string
---@return Spreadsheet
function spreadsheet.read(content, file)
  local lines = lines_of(content)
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
    if not value then
      failure.raise(at, "'%s' in column %d is not a number", text.excerpt(cells[column]), column)
    elseif is_doubtful and separator ~= ";" then
      local template = "the comma in column %d may mark decimals or thousands; write 1.234 or 1234"
      failure.raise(at, template, column)
    end
    return value
  end
  return { heading = heading, shape = { #lines - first + 1, width }, at = value_at }
end

return spreadsheet

--- Reads `tables`: functions of one argument, given by rows in the file or in CSV.
local document = require("merkgen.input.document")
local failure = require("merkgen.failure")
local limits = require("merkgen.limits")
local path = require("pl.path")
local spreadsheet = require("merkgen.input.spreadsheet")
local tablex = require("pl.tablex")
local text = require("merkgen.input.text")

local tables = {}

---@class Lookup linear between its rows, and constant beyond them
---@field name string
---@field index integer its place among the tables, from 1
---@field x number[] rising
---@field y number[]
---@field file string? that it was read from

local WANTED = "a CSV file in quotes, or rows such as { { 0, 2.5 }, { 24, 3 } }"

---@param lookup Lookup
---@param x number
---@param y number
---@param fail fun(template: string, ...: any) at this row
local function add_row(lookup, x, y, fail)
  local count = #lookup.x
  local before = lookup.x[count]
  if x - x ~= 0 or y - y ~= 0 then
    fail("has a number that is not finite")
  elseif before and x <= before then
    local advice = x == before and "for a jump, put the two rows a little apart" or "sort the rows"
    fail("has %.15g after %.15g, but its first column must rise; %s", x, before, advice)
  elseif before and math.abs((y - lookup.y[count]) / (x - before)) == math.huge then
    fail("is too steep: its slope overflows")
  elseif count == limits.table_rows then
    fail("passes the limit of %d rows", limits.table_rows)
  end
  lookup.x[count + 1], lookup.y[count + 1] = x + 0.0, y + 0.0
end

--- The columns of the argument and of the value, from 0. The value is under the table's name, if a
--- heading has that, and the argument then under "t" or "time", or else first.
---@param sheet Spreadsheet
---@param name string
---@return integer, integer
local function columns_of(sheet, name)
  local width, time, named = sheet.shape[2], nil, nil
  for k, label in ipairs(sheet.heading or {}) do
    local word = label:match("^[^(/[]*"):match("^(.-)%s*$")
    if word == name or not named and word:lower() == name:lower() and word ~= "t" then
      named = k - 1
    elseif not time and (word == "t" or word:lower() == "time") then
      time = k - 1
    end
  end
  local template = "the table '%s' %s; put its argument first, and head its values '%s'"
  if width < 2 or width > 2 and not named then
    local cause = ("needs two columns, but has %d"):format(width)
    failure.raise(sheet.place(0), template, name, cause, name)
  elseif time == 1 and not named then
    failure.raise(sheet.place(0), template, name, "has the time in its second column", name)
  elseif width > 2 and not time and (named == 0 or sheet.heading[1] == "") then
    failure.raise(sheet.place(0), template, name, "has no column for its argument", name)
  end
  return time or named == 0 and 1 or 0, named or 1
end

---@param doc Document
---@param keys Keys
---@param lookup Lookup
local function read_file(doc, keys, lookup)
  local file = path.join(path.dirname(doc.path), doc:get(keys))
  local sheet = spreadsheet.read(text.read(file, limits.table_file_bytes, doc:at(keys)), file)
  local rows, width = table.unpack(sheet.shape)
  local argument, value = columns_of(sheet, lookup.name)
  for row = 0, rows - 1 do
    local x, y = sheet.at(width * row + argument), sheet.at(width * row + value)
    add_row(lookup, x, y, function(template, ...)
      failure.raise(sheet.place(row), "the table '%s' %s", lookup.name, template:format(...))
    end)
  end
  lookup.file = file
end

---@param doc Document
---@param keys Keys
---@param lookup Lookup
local function read_rows(doc, keys, lookup)
  local rows = doc:check_list(keys, WANTED)
  if #rows == 0 then
    doc:fail(keys, "the table '%s' has no rows", lookup.name)
  end
  for k, row in ipairs(rows) do
    local is_pair = type(row) == "table" and tablex.size(row) == 2
    if not (is_pair and type(row[1]) == "number" and type(row[2]) == "number") then
      doc:expected(document.extend(keys, k), "two numbers, such as { 0, 2.5 }")
    end
    add_row(lookup, row[1], row[2], function(template, ...)
      local cause = template:format(...)
      doc:fail(document.extend(keys, k), "in row %d, the table '%s' %s", k, lookup.name, cause)
    end)
  end
end

---@param doc Document
---@return Lookup[] sorted by name
function tables.read(doc)
  local given, list = doc.value.tables or {}, {}
  if type(given) ~= "table" then
    doc:expected({ "tables" }, 'a table such as { inflow = "inflow.csv" }')
  end
  local names = tablex.keys(given)
  for _, name in ipairs(names) do
    if type(name) ~= "string" or not name:find("^[%a_][%w_]*$") or #name > limits.name_length then
      doc:fail({ "tables" }, 'each table needs a name, as in { inflow = "inflow.csv" }')
    end
  end
  if #names > limits.tables then
    doc:fail({ "tables" }, "%d tables pass the limit of %d", #names, limits.tables)
  end
  table.sort(names)
  local rows = 0
  for index, name in ipairs(names) do
    list[index] = { name = name, index = index, x = {}, y = {} }
    local read = type(given[name]) == "string" and read_file or read_rows
    read(doc, { "tables", name }, list[index])
    rows = rows + #list[index].x
    if rows > limits.table_rows then
      doc:fail({ "tables", name }, "the tables pass the limit of %d rows", limits.table_rows)
    end
  end
  return list
end

return tables

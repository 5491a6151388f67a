--- Reads the forms of L that list their entries: dense, diagonal, sparse and a Matrix Market file.
local document = require("merkgen.input.document")
local entry = require("merkgen.problem.entry")
local limits = require("merkgen.limits")
local matrix = require("merkgen.problem.matrix")
local matrix_market = require("merkgen.input.matrix_market")
local path = require("pl.path")
local recognise = require("merkgen.problem.recognise")
local tree = require("merkgen.formula.tree")

local listed = {}

--- Counts toward a limit that holds for all of L's blocks together.
---@param reading Reading
---@param keys Keys
---@param what "rows"|"entries"
---@param count integer
local function spend(reading, keys, what, count)
  local limit = limits["matrix_" .. what]
  reading.spent[what] = reading.spent[what] + count
  if reading.spent[what] > limit then
    local template = "L has %d %s, over the limit of %d for a matrix that lists its entries"
    reading.doc:fail(keys, template, reading.spent[what], what, limit)
  end
end

--- Stops at item i of the list at `keys`.
---@param reading Reading
---@param keys Keys
---@param i integer
---@param objection string?
local function object(reading, keys, i, objection)
  local item = document.extend(keys, i)
  reading.doc:fail(item, "%s %s", document.label(item), objection)
end

--- A list of entries.
---@param reading Reading
---@param keys Keys
---@return Entry[]
function listed.entries(reading, keys)
  local entries = {}
  for i, value in ipairs(reading.doc:check_list(keys, "a list of entries")) do
    local read, objection = reading.entry(value)
    entries[i] = read or object(reading, keys, i, objection)
  end
  return entries
end

---@type table<string, fun(reading: Reading, keys: Keys, size: integer?): Matrix>
local READERS = {}

function READERS.diagonal(reading, keys)
  spend(reading, keys, "entries", #reading.doc:check_list(keys, "a list of entries"))
  local entries = listed.entries(reading, keys)
  local result = matrix.new(#entries)
  for i, value in ipairs(entries) do
    matrix.append(result, i, i, value)
  end
  return result
end

function READERS.dense(reading, keys)
  local size = #reading.doc:check_list(keys, "a list of rows")
  spend(reading, keys, "entries", size * size)
  local result = matrix.new(size)
  for row = 1, size do
    local entries = listed.entries(reading, document.extend(keys, row))
    if #entries ~= size then
      local template = "has %d entries, but there are %d rows; L must be square"
      object(reading, keys, row, template:format(#entries, size))
    end
    for column, value in ipairs(entries) do
      matrix.append(result, row, column, value)
    end
  end
  return result
end

---@param index any
---@param name "row"|"column"
---@param size integer
---@return string? objection
local function check_index(index, name, size)
  if type(index) ~= "number" or not math.tointeger(index) or index < 1 or index > size then
    local advice = index == 0 and "rows and columns count from 1" or "it must be a whole number"
    return ("has the %s %s; %s, up to %d"):format(name, document.describe(index), advice, size)
  end
  return nil
end

function READERS.sparse(reading, keys, size)
  local items = reading.doc:check_list(keys, "a list of { row, column, value }")
  spend(reading, keys, "entries", #items)
  local result = matrix.new(size)
  for i, item in ipairs(items) do
    if type(item) ~= "table" or #item ~= 3 then
      object(reading, keys, i, "must be { row, column, value }")
    end
    local value, objection = reading.entry(item[3])
    objection = check_index(item[1], "row", size)
      or check_index(item[2], "column", size)
      or objection and "has a value that " .. objection
    if objection then
      object(reading, keys, i, objection)
    end
    matrix.append(result, math.tointeger(item[1]), math.tointeger(item[2]), value)
  end
  return result
end

function READERS.file(reading, keys)
  local doc, name = reading.doc, reading.doc:get(keys)
  if type(name) ~= "string" or name == "" or name:find("%c") then
    doc:expected(keys, "the path of a Matrix Market file")
  end
  local file, result = path.join(path.dirname(doc.path), name), matrix.new(0)
  local size, count = matrix_market.read(file, doc:at(keys), function(row, column, re, im)
    local objection = entry.objection(re, im, reading.scalar)
    return objection or matrix.append(result, row, column, entry.constant(re, im))
  end)
  result.size = size
  spend(reading, keys, "entries", count)
  table.insert(reading.files, file)
  return result
end

--- entry.add, for a sum that must be as sound as its terms.
---@param reading Reading
---@param keys Keys
---@return fun(a: Entry, b: Entry, row: integer, column: integer): Entry
local function checked_add(reading, keys)
  return function(a, b, row, column)
    local sum = entry.add(a, b)
    local re, im = entry.parts(sum)
    local objection = re and entry.objection(re, im, reading.scalar)
    if not re and tree.size(sum) > limits.formula_parts then
      objection = ("has more parts than the limit of %d"):format(limits.formula_parts)
    end
    if objection then
      local template = "the sum of the entries at row %d, column %d %s"
      reading.doc:fail(keys, template, row, column, objection)
    end
    return sum
  end
end

local DESCRIPTIONS = { file = "an L from a file", stencil = "a stencil" }

---@param reading Reading
---@param keys Keys of the list or the path
---@param size integer? needed by "sparse" alone
---@return Form
function listed.read(reading, keys, size)
  local written = keys[#keys]
  local entries = READERS[written](reading, keys, size)
  if entries.size == 0 then
    reading.doc:fail(keys, "%s is empty; it needs an item for each row", document.label(keys))
  end
  spend(reading, keys, "rows", entries.size)
  local form = recognise.form(matrix.normalise(entries, checked_add(reading, keys)))
  if form.kind ~= written then
    local before = DESCRIPTIONS[written] or ("a %s L"):format(written)
    form.recognised = ("%s that is %s"):format(before, DESCRIPTIONS[form.kind] or form.kind)
  end
  return form
end

return listed

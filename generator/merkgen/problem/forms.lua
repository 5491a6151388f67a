--- Reads L, in any of the forms that a problem file may write, into a checked Form.
local document = require("merkgen.input.document")
local expand = require("merkgen.problem.expand")
local failure = require("merkgen.failure")
local limits = require("merkgen.limits")
local listed = require("merkgen.problem.listed")
local matrix = require("merkgen.problem.matrix")
local recognise = require("merkgen.problem.recognise")
local text = require("merkgen.input.text")
local values = require("merkgen.problem.values")

local forms = {}

---@class Form
---@field kind "diagonal"|"banded"|"dense"|"sparse"|"stencil"|"grid"|"coupled"|"blocks"|"callback"
---@field size integer? nil for a stencil or a callback with a run-time dimension
---@field rows integer[]? of the first four kinds: their entries, as in a sorted Matrix
---@field columns integer[]?
---@field values Entry[]?
---@field held_in string? of a sparse Jacobian: the C array that has them all
---@field offsets integer[]? of a banded form: each column - row, sorted
---@field weights Entry[]|Entry[][]|nil of a stencil, or of each axis of a grid
---@field ends Ends[]|Ends[][]|nil for each axis of a stencil or a grid, or of each coupled field
---@field domain Domain? of coupled fields
---@field terms FieldTerm[]?
---@field shape integer[]? of a grid; x runs fastest
---@field blocks Form[]? none of them blocks or a callback
---@field recognised string? says so, if the kind is not the one that the user wrote

---@class Reading what all the parts of one L share
---@field doc Document
---@field scalar Scalar
---@field entry fun(value: any): Entry?, string?
---@field files string[] the matrix files read so far
---@field spent { rows: integer, entries: integer, blocks: integer }

local extend, label = document.extend, document.label

--- A table with both `grid` and `stencil` is a grid, so the order counts.
local KINDS = { "dense", "diagonal", "sparse", "grid", "stencil", "blocks", "file" }
local COMPANIONS = { grid = { "stencil", "boundary" }, stencil = { "boundary" } }
local AXES = { "x", "y", "z" }

---@param reading Reading
---@param keys Keys
---@return Entry[]
local function read_weights(reading, keys)
  local doc = reading.doc
  local count = #doc:check_list(keys, "a list of weights, such as { 1, -2, 1 }")
  if count > limits.stencil_weights then
    local template = "%s has %d weights, over the limit of %d"
    doc:fail(keys, template, label(keys), count, limits.stencil_weights)
  elseif count % 2 == 0 then
    local template = "%s has %d weights; a stencil is centred, so it needs an odd number: add a 0"
    doc:fail(keys, template, label(keys), count)
  end
  return listed.entries(reading, keys)
end

--- One boundary for both ends of an axis, or { low = ..., high = ... }.
---@param doc Document
---@param keys Keys
---@return Ends
local function read_ends(doc, keys)
  local by_side = type(doc:get(keys)) == "table" and doc:check_keys(keys, { "low", "high" })
  local low = values.choice(doc, by_side and extend(keys, "low") or keys, expand.BOUNDARIES)
  local high = values.choice(doc, by_side and extend(keys, "high") or keys, expand.BOUNDARIES)
  if (low == "periodic") ~= (high == "periodic") then
    doc:fail(keys, "%s is periodic at one end only; it must be at both, or at neither", label(keys))
  end
  return { low = low, high = high }
end

---@type table<string, fun(reading: Reading, keys: Keys, size: integer?): Form>
local READERS = {}

function READERS.stencil(reading, keys, size)
  local weights = read_weights(reading, extend(keys, "stencil"))
  return {
    kind = "stencil",
    size = size,
    weights = weights,
    ends = { read_ends(reading.doc, extend(keys, "boundary")) },
  }
end

function READERS.grid(reading, keys)
  local doc, grid, stencil = reading.doc, extend(keys, "grid"), extend(keys, "stencil")
  local axes = #doc:check_list(grid, "{ nx, ny } or { nx, ny, nz }")
  if axes < 2 or axes > #AXES then
    local template = "%s must be { nx, ny } or { nx, ny, nz }; in one dimension, leave it out"
    doc:fail(grid, template, label(grid))
  end
  local names = table.move(AXES, 1, axes, 1, {})
  local given = doc:check_keys(stencil, names)
  local form = { kind = "grid", size = 1, shape = {}, weights = {}, ends = {} }
  for i = 1, axes do
    form.shape[i] = values.count(doc, extend(grid, i), limits.dimension)
    form.weights[i] = given[AXES[i]] == nil and { 0.0 }
      or read_weights(reading, extend(stencil, AXES[i]))
    form.size = form.size * form.shape[i]
    if form.size > limits.dimension then
      doc:fail(grid, "the grid has more points than the dimension's limit of %d", limits.dimension)
    end
  end
  local boundary = extend(keys, "boundary")
  local by_axis = type(doc:get(boundary)) == "table" and doc:check_keys(boundary, names)
  for i, name in ipairs(names) do
    form.ends[i] = read_ends(doc, by_axis and extend(boundary, name) or boundary)
  end
  return form
end

--- Checks the keys of a form's table, and says which form it is.
---@param doc Document
---@param keys Keys
---@param is_block boolean
---@return string
local function written_kind(doc, keys, is_block)
  local known = { "boundary", is_block and "size" or nil }
  local given =
    doc:check_keys(keys, table.move(known, 1, #known, #KINDS + 1, { table.unpack(KINDS) }))
  for _, kind in ipairs(KINDS) do
    if given[kind] ~= nil then
      local is_allowed = { [kind] = true, size = true }
      for _, companion in ipairs(COMPANIONS[kind] or {}) do
        is_allowed[companion] = true
      end
      for _, key in ipairs({ "boundary", table.unpack(KINDS) }) do
        if given[key] ~= nil and not is_allowed[key] then
          doc:fail(extend(keys, key), "'%s' does not go with '%s'; leave one out", key, kind)
        end
      end
      return kind
    end
  end
  return doc:fail(
    keys,
    "%s names no form; give it one of %s",
    label(keys),
    table.concat(KINDS, ", ")
  )
end

--- Reads L or one of its blocks.
---@param reading Reading
---@param keys Keys
---@param kind string as written
---@param size integer? as declared
---@param size_name string
---@return Form
local function read_form(reading, keys, kind, size, size_name)
  local form = READERS[kind] and READERS[kind](reading, keys, size)
    or listed.read(reading, extend(keys, kind), size)
  if size and form.size ~= size then
    local at, template = extend(keys, kind), "%s gives %d rows, but %s is %d; they must agree"
    reading.doc:fail(at, template, label(at), form.size, size_name, size)
  end
  return form
end

---@param reading Reading
---@param keys Keys
---@return Form
local function read_block(reading, keys)
  local doc, size_keys = reading.doc, extend(keys, "size")
  if doc:get(keys) == "callback" then
    doc:fail(
      keys,
      'a block cannot be a callback; let one callback apply all of L, with L = "callback"'
    )
  end
  local kind = written_kind(doc, keys, true)
  reading.spent.blocks = reading.spent.blocks + (kind == "blocks" and 0 or 1)
  if reading.spent.blocks > limits.blocks then
    doc:fail(keys, "L has more blocks than the limit of %d", limits.blocks)
  end
  local has_size = doc:get(size_keys) ~= nil or kind == "sparse" or kind == "stencil"
  local size = has_size and values.count(doc, size_keys, limits.dimension) or nil
  return read_form(reading, keys, kind, size, "its size")
end

function READERS.blocks(reading, keys)
  local doc, list = reading.doc, extend(keys, "blocks")
  if #keys // 2 >= limits.block_depth then
    doc:fail(list, "the nesting of blocks passes the limit of %d levels", limits.block_depth)
  end
  local blocks, size, is_diagonal = {}, 0, true
  for i = 1, #doc:check_list(list, "a list of blocks") do
    local form = read_block(reading, extend(list, i))
    for _, block in ipairs(form.blocks or { form }) do
      blocks[#blocks + 1], size = block, size + block.size
      is_diagonal = is_diagonal and block.kind == "diagonal"
    end
  end
  if #blocks == 0 then
    doc:fail(list, "%s is empty; it needs at least one block", label(list))
  elseif is_diagonal then
    local form = recognise.form(matrix.block_diagonal(blocks))
    form.recognised = "an L of blocks that is diagonal"
    return form
  end
  return { kind = "blocks", size = size, blocks = blocks }
end

---@param doc Document
---@param dimension integer? nil if it is given at run time
---@param scalar Scalar
---@param key string? of another matrix than L
---@return Form
---@return string[] files the matrix files that it read
function forms.read(doc, dimension, scalar, key)
  local keys, given = { key or "L" }, doc.value[key or "L"]
  if given == "callback" then
    return { kind = "callback", size = dimension }, {}
  elseif type(given) ~= "table" then
    local word = type(given) == "string" and text.excerpt(given) or ""
    if failure.hint(word, { "callback" }):find("did you mean") then
      doc:fail(keys, "unknown L '%s'; did you mean 'callback'?", word)
    end
    doc:expected(keys, 'a table such as { dense = ... } or { file = "L.mtx" }, or "callback"')
  end
  local kind = written_kind(doc, keys, false)
  if not dimension and kind ~= "stencil" then
    local template = "dimension = \"runtime\" needs a stencil or a callback for L, not '%s'; "
    doc:fail({ "dimension" }, template .. "give the dimension as a number", kind)
  end
  local reading = {
    doc = doc,
    scalar = scalar,
    entry = values.entry_reader(doc.value.parameters or {}, scalar),
    files = {},
    spent = { rows = 0, entries = 0, blocks = 0 },
  }
  return read_form(reading, keys, kind, dimension, "the dimension"), reading.files
end

return forms

--- States in files. A frame is the state at one time: `run` can save its frames as .npy, and can
--- start from the last frame of a .npy or CSV file.
local entry = require("merkgen.problem.entry")
local failure = require("merkgen.failure")
local limits = require("merkgen.limits")
local npy = require("merkgen.input.npy")
local output = require("merkgen.output")
local path = require("pl.path")
local spreadsheet = require("merkgen.input.spreadsheet")
local tablex = require("pl.tablex")
local text = require("merkgen.input.text")

local frames = {}

---@type table<Scalar, string>
local NUMPY_TYPES = { double = "f8", float = "f4", complex = "c16" }

local CHUNK_BYTES = 1 << 22

--- A frame's axes, slowest first: the fields if there are several, then z, y and x.
---@param problem Problem
---@param dimension integer
---@return integer[]
local function shape_of(problem, dimension)
  local domain, shape = problem.domain, {}
  for i, axis in ipairs(domain and domain.axes or problem.L.shape or { dimension }) do
    table.insert(shape, 1, domain and domain.axes[i].points or axis)
  end
  if domain and #domain.fields > 1 then
    table.insert(shape, 1, #domain.fields)
  end
  return shape
end

--- The name of each column of the CSV after t. A complex component has two.
---@param problem Problem
---@param dimension integer
---@return string[]
function frames.column_names(problem, dimension)
  local names, suffixes = {}, problem.scalar == "complex" and { "_re", "_im" } or { "" }
  local domain = problem.domain
  for i = 0, dimension - 1 do
    local name = domain and domain.fields[i // domain.points + 1] .. "_" .. i % domain.points
      or problem.states and problem.states[i + 1]
      or "u" .. i
    for _, suffix in ipairs(suffixes) do
      names[#names + 1] = name .. suffix
    end
  end
  return names
end

---@param work Runner
---@param name string of the file in its folder that holds the frames
---@param target string
---@param counts integer[]? the shape of a grid of frames, if they are not one for each time
function frames.save(work, name, target, counts)
  local problem = work.problem
  local shape = tablex.copy(counts or { #work.times })
  tablex.insertvalues(shape, shape_of(problem, #problem.initial))
  local rows <close> = assert(io.open(work.folder:file(name), "rb"))
  local folder, base = path.splitpath(path.abspath(target))
  local header = npy.header(NUMPY_TYPES[problem.scalar], shape)
  output.write({ { name = base, text = header, rest = rows:lines(CHUNK_BYTES) } }, folder)
end

--- The column of each state, counted from 0, if the heading names them all and each once.
---@param heading string[]
---@param states string[]
---@param suffix string
---@return integer[]?
local function named_columns(heading, states, suffix)
  local columns, places = {}, tablex.index_map(heading)
  for i, name in ipairs(states) do
    local place = places[name .. suffix]
    if not place then
      return nil
    end
    columns[i], places[name .. suffix] = place - 1, nil
  end
  return columns
end

--- Reads a table such as `run` prints: without its times or index, and with re and im joined.
---@param sheet Spreadsheet
---@param states string[]? the problem's names for its components
---@return NumberArray|{ is_history: boolean } history in which each row must be a whole state
local function without_labels(sheet, states)
  local heading, rows, width = sheet.heading or {}, sheet.shape[1], sheet.shape[2]
  local corner = heading[1] and heading[1]:lower()
  local is_timed = corner == "t" or corner == "time"
  local skipped = (is_timed or corner == "") and 1 or 0
  local is_paired = (heading[width] or ""):find("_im$") and (width - skipped) % 2 == 0
  local named = states and named_columns(heading, states, is_paired and "_re" or "")
  local columns = named or tablex.range(skipped, width - 1, is_paired and 2 or 1)
  return {
    shape = { rows, #columns },
    is_history = is_timed or named ~= nil,
    at = function(index)
      local place = index // #columns * width + columns[index % #columns + 1]
      return sheet.at(place), is_paired and sheet.at(place + 1) or nil
    end,
  }
end

---@param shape integer[]
---@return integer[] sizes those above 1
local function squeezed(shape)
  return tablex.filter(shape, function(size)
    return size > 1
  end)
end

--- Whether an array is one frame or a list of them, each flat or in the problem's own shape.
---@param shape integer[]
---@param frame integer[] the problem's own shape
---@param dimension integer
---@return boolean
local function holds_frames(shape, frame, dimension)
  local given = table.concat(squeezed(shape), " ")
  local each = table.concat(squeezed({ table.unpack(shape, 2) }), " ")
  local own, flat = table.concat(squeezed(frame), " "), table.concat(squeezed({ dimension }))
  return given == own or given == flat or each == own or each == flat
end

---@param problem Problem
---@param file string
---@param named_at Location?
---@return (number|number[])[] initial
function frames.last_in(problem, file, named_at)
  local bytes, at = text.read_bytes(file, limits.state_file_bytes, named_at), { file = file }
  local array = bytes:sub(1, #npy.MAGIC) == npy.MAGIC and npy.read(bytes, at)
    or without_labels(spreadsheet.read(text.decode(bytes), file), problem.states)
  local shape, count = array.shape, 1
  for _, size in ipairs(shape) do
    count = count * size
  end
  local is_column = #shape == 2 and shape[2] == 1 and not array.is_history
  local dimension = problem.dimension or is_column and count or shape[#shape] or 1
  local frame = shape_of(problem, dimension)
  local fits = array.is_history and shape[2] == dimension
    or not array.is_history and holds_frames(shape, frame, dimension)
  if count == 0 or not fits then
    local template = "the values have the shape (%s), but a state of %s has the shape (%s)"
    failure.raise(at, template, table.concat(shape, ", "), problem.name, table.concat(frame, ", "))
  end
  local initial = {}
  for i = 1, dimension do
    local re, im = array.at(count - dimension + i - 1)
    local objection = entry.objection(re, im or 0, problem.scalar)
    if objection then
      failure.raise(at, "value %d of the state %s", i, objection)
    end
    initial[i] = im and im ~= 0 and { re, im } or re
  end
  return initial
end

return frames

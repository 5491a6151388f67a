--- States in files. A frame is the state at one time: `run` can save its frames as .npy, and can
--- start from the last frame of a .npy or CSV file.
local entry = require("merkgen.problem.entry")
local failure = require("merkgen.failure")
local headings = require("merkgen.tools.run.headings")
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

--- A frame's axes, slowest first: the fields if there are several, then z, y and x.
---@param problem Problem
---@param dimension integer
---@return integer[]
function frames.shape_of(problem, dimension)
  local domain, shape = problem.domain, {}
  for i, axis in ipairs(domain and domain.axes or problem.L.shape or { dimension }) do
    table.insert(shape, 1, domain and domain.axes[i].points or axis)
  end
  if domain and #domain.fields > 1 then
    table.insert(shape, 1, #domain.fields)
  end
  return shape
end

---@param problem Problem
---@param dimension integer
---@return string[]
function frames.component_names(problem, dimension)
  local names, domain = {}, problem.domain
  for i = 0, dimension - 1 do
    names[i + 1] = domain and domain.fields[i // domain.points + 1] .. "_" .. i % domain.points
      or problem.states and problem.states[i + 1]
      or "u" .. i
  end
  return names
end

--- The name of each column of the CSV after t. A complex component has two.
---@param problem Problem
---@param dimension integer
---@return string[]
function frames.column_names(problem, dimension)
  local names, suffixes = {}, problem.scalar == "complex" and { "_re", "_im" } or { "" }
  for _, name in ipairs(frames.component_names(problem, dimension)) do
    for _, suffix in ipairs(suffixes) do
      names[#names + 1] = name .. suffix
    end
  end
  return names
end

--- Those of a row of CSV, after its time or its parameters: the states, then the observables.
---@param problem Problem
---@return string[]
function frames.printed_names(problem)
  local names = frames.column_names(problem, #problem.initial)
  for _, part in ipairs(problem.observables) do
    for _, suffix in ipairs(problem.scalar == "complex" and { "_re", "_im" } or { "" }) do
      names[#names + 1] = part.name .. suffix
    end
  end
  return names
end

--- Prepares for a program to write its frames as they come.
---@param work Runner
---@param wishes RunWishes
---@param counts integer[] the shape of the grid of frames
---@return string file for the program: the user's, one to draw from, or "-" for none
function frames.prepare(work, wishes, counts)
  local problem = work.problem
  local shape = tablex.insertvalues(tablex.copy(counts), frames.shape_of(problem, #problem.initial))
  work.folder:write("header", npy.header(NUMPY_TYPES[problem.scalar], shape))
  if not wishes.frames then
    return wishes.format and work.folder:file("rows.npy") or "-"
  end
  local file = path.abspath(wishes.frames)
  output.check_writable(file)
  return file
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
    or headings.states_in(spreadsheet.read(text.decode(bytes), file, true), problem, function(count)
      return frames.component_names(problem, count)
    end)
  local shape, count = array.shape, 1
  for _, size in ipairs(shape) do
    count = count * size
  end
  local is_column = #shape == 2 and shape[2] == 1 and not array.is_history
  local dimension = problem.dimension or is_column and count or shape[#shape] or 1
  local frame = frames.shape_of(problem, dimension)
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

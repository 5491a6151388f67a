--- Writes a set of files: all of them, or none. Each goes to a temporary name beside its place,
--- and they are renamed only when all are whole.
local failure = require("merkgen.failure")
local lfs = require("lfs")
local path = require("pl.path")
local utils = require("pl.utils")

local output = {}

---@param file File
---@param directory string
---@return string
function output.path_of(file, directory)
  return path.join(directory, file.name)
end

--- The paths of the files that are missing or differ.
---@param files File[]
---@param directory string
---@return string[]
function output.stale(files, directory)
  local stale = {}
  for _, file in ipairs(files) do
    local place = output.path_of(file, directory)
    stale[#stale + 1] = utils.readfile(place, true) ~= file.text and place or nil
  end
  return stale
end

---@param place string
---@param file File
---@return string? cause if it failed
local function write_whole(place, file)
  local handle, refused = io.open(place, "wb")
  if not handle then
    return refused:sub(#place + 3)
  end
  local _, unwritten = handle:write(file.text)
  local _, unclosed = handle:close()
  return unwritten or unclosed
end

--- Penlight's makepath would fold `a/..` away, and so make another folder than the one written to.
---@param directory string
local function make_directory(directory)
  if directory == "" or path.isdir(directory) then
    return
  elseif path.exists(directory) then
    failure.raise({ file = directory }, "this is a file, where a folder is needed")
  end
  make_directory(path.dirname(directory))
  local made, cause = lfs.mkdir(directory)
  if not made and not path.isdir(directory) then
    failure.raise({ file = directory }, "cannot make this folder: %s", cause)
  end
end

---@param files File[] their names may be paths of their own
---@param directory string made if it is missing
function output.write(files, directory)
  make_directory(directory)
  local suffix, drafts = (".%08x.part"):format(math.random(0, 0xffffffff)), {}
  local function give_up(place, cause)
    for _, draft in ipairs(drafts) do
      os.remove(draft)
    end
    failure.raise({ file = place }, "cannot write this file: %s", cause)
  end
  for k, file in ipairs(files) do
    local place = output.path_of(file, directory)
    drafts[k] = place .. suffix
    local cause = path.isdir(place) and "it is a folder" or write_whole(drafts[k], file)
    if cause then
      give_up(place, cause)
    end
  end
  for k, file in ipairs(files) do
    local place = output.path_of(file, directory)
    local renamed, cause = os.rename(drafts[k], place)
    if not renamed then
      give_up(place, cause)
    end
  end
end

--- For a file that another program will write: makes its folder, and changes nothing else.
---@param place string
function output.check_writable(place)
  make_directory(path.dirname(place))
  local is_new = not lfs.symlinkattributes(place)
  local handle, refused = io.open(place, "ab")
  if not handle then
    local cause = path.isdir(place) and "it is a folder" or refused:sub(#place + 3)
    failure.raise({ file = place }, "cannot write this file: %s", cause)
  end
  handle:close()
  if is_new then
    os.remove(place)
  end
end

--- Prints a line, and unlike Lua's own print does not pass over a full disk.
---@param line string
function output.print(line)
  local _, unwritten = io.stdout:write(line, "\n")
  local _, unflushed = io.stdout:flush()
  if unwritten or unflushed then
    failure.raise(nil, "cannot write to standard output: %s", unwritten or unflushed)
  end
end

return output

--- Reads a user's file as UTF-8 with "\n" line ends, however it was saved: with a byte-order
--- mark, in UTF-16, UTF-32 or Windows-1252, with the line ends of Windows or of old Macs.
local failure = require("merkgen.failure")
local gzip = require("merkgen.input.gzip")
local lfs = require("lfs")

local text = {}

--- Each is known by its mark or, without one, by the zero bytes of a first ASCII character.
local WIDE_ENCODINGS = {
  { unit = "<I4", mark = "^\xFF\xFE\0\0", unmarked = "^[^\0]\0\0\0" },
  { unit = ">I4", mark = "^\0\0\xFE\xFF", unmarked = "^\0\0\0[^\0]" },
  { unit = "<I2", mark = "^\xFF\xFE", unmarked = "^[^\0]\0" },
  { unit = ">I2", mark = "^\xFE\xFF", unmarked = "^\0[^\0]" },
}

local REPLACEMENT = 0xFFFD

--- The bytes 0x80 to 0x9F, where Windows-1252 differs from Latin-1.
-- stylua: ignore
local WINDOWS_1252 = {
  0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
  0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
  0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178,
}

--- Ways to pack a file that merkgen does not undo, by their first bytes.
local ARCHIVES = {
  { "a zip archive", "^PK\3\4" },
  { "packed by bzip2", "^BZh%d1AY" },
  { "packed by xz", "^\xFD7zXZ" },
  { "packed by zstd", "^%(\xB5/\xFD" },
  { "a tar archive", "^" .. ("."):rep(257) .. "ustar[ \0][ 0]" },
}

---@param high string a UTF-16 surrogate, encoded on its own
---@param low string
---@return string
local function join_surrogates(high, low)
  local upper, lower = utf8.codepoint(high .. low, 1, -1, true)
  return utf8.char(0x10000 + ((upper - 0xD800) << 10) + (lower - 0xDC00))
end

---@param bytes string
---@param unit string how string.unpack reads one code unit
---@return string
local function from_wide(bytes, unit)
  local characters = setmetatable({}, {
    __index = function(known, encoded)
      local code = unit:unpack(encoded)
      known[encoded] = utf8.char(code <= 0x10FFFF and code or REPLACEMENT)
      return known[encoded]
    end,
  })
  local decoded = bytes:gsub(("."):rep(unit:packsize()), characters)
  if utf8.len(decoded) then
    return decoded
  end
  return (decoded:gsub("(\xED[\xA0-\xAF].)(\xED[\xB0-\xBF].)", join_surrogates))
end

--- Keeps what is valid UTF-8, and takes each other byte as Windows-1252.
---@param bytes string
---@return string
local function from_windows_1252(bytes)
  if utf8.len(bytes) then
    return bytes
  end
  local characters = {}
  for code = 0x80, 0xFF do
    characters[string.char(code)] = utf8.char(WINDOWS_1252[code - 0x7F] or code)
  end
  return (
    bytes:gsub("[\x80-\xFF]+", function(run)
      return utf8.len(run) and run or (run:gsub(".", characters))
    end)
  )
end

---@param bytes string
---@return string
function text.decode(bytes)
  for _, encoding in ipairs(WIDE_ENCODINGS) do
    if bytes:find(encoding.mark) or bytes:find(encoding.unmarked) then
      bytes = from_wide(bytes, encoding.unit)
      break
    end
  end
  local first = 1
  while bytes:find("^\xEF\xBB\xBF", first) do
    first = first + 3
  end
  bytes = bytes:sub(first)
  if bytes:sub(-1) == "\x1A" then -- the end-of-file mark of DOS
    bytes = bytes:sub(1, -2)
  end
  if bytes:find("\r", 1, true) then
    bytes = bytes:gsub("\r\r?\n", "\n"):gsub("\r", "\n")
  end
  return from_windows_1252(bytes)
end

--- The number of the line that holds a position.
---@param content string
---@param position integer
---@return integer
function text.line_at(content, position)
  local line, newline = 1, content:find("\n", 1, true)
  while newline and newline < position do
    line, newline = line + 1, content:find("\n", newline + 1, true)
  end
  return line
end

--- A user's text made fit for a message: one short line with no control characters.
---@param content string
---@param length integer? the most characters to keep
---@return string
function text.excerpt(content, length)
  length = length or 60
  local valid = from_windows_1252(content:sub(1, 4 * length + 4))
  local cut = utf8.offset(valid, length + 1)
  local short = cut and cut <= #valid and valid:sub(1, cut - 1) .. "..." or valid
  return (short:gsub("%c", " "):gsub("\xC2[\x80-\x9F]", " "))
end

--- A file's bytes, unpacked if gzip has packed them.
---@param path string
---@param most_bytes integer
---@param named_at Location? where the path was given
---@return string
function text.read_bytes(path, most_bytes, named_at)
  local file, reason = nil, "it is not a regular file"
  local mode = lfs.attributes(path, "mode")
  if mode == nil or mode == "file" then -- a pipe or a device might never end
    file, reason = io.open(path, "rb")
  end
  if not file then
    failure.raise(named_at, "cannot read '%s': %s", path, reason:match("[^:]*$"):match("%S.*"))
  end
  local open <close> = file
  local size = lfs.attributes(path, "size")
  if size > most_bytes then
    failure.raise({ file = path }, "the file is over the limit of %d MB", most_bytes // 1000000)
  end
  local bytes = open:read(size) or ""
  bytes = bytes:sub(1, #gzip.MAGIC) == gzip.MAGIC and gzip.unpack(path, most_bytes) or bytes
  for _, archive in ipairs(ARCHIVES) do
    if bytes:find(archive[2]) then
      failure.raise({ file = path }, "this is %s; unpack it, and name the file inside", archive[1])
    end
  end
  return bytes
end

---@param path string
---@param most_bytes integer
---@param named_at Location? where the path was given
---@return string
function text.read(path, most_bytes, named_at)
  return text.decode(text.read_bytes(path, most_bytes, named_at))
end

return text

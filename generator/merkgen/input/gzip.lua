--- Unpacks a file with the system's gzip, up to a limit on the result.
local failure = require("merkgen.failure")
local utils = require("pl.utils")

local gzip = {}

gzip.MAGIC = "\x1F\x8B"

local CHUNK_BYTES, NOT_FOUND = 1 << 20, 127

---@param path string
---@param most_bytes integer
---@return string bytes
function gzip.unpack(path, most_bytes)
  local pipe = assert(io.popen("gzip -dc 2>/dev/null <" .. utils.quote_arg(path)))
  local chunks, size = {}, 0
  for chunk in pipe:lines(CHUNK_BYTES) do
    chunks[#chunks + 1], size = chunk, size + #chunk
    if size > most_bytes then
      break
    end
  end
  local is_whole, _, status = pipe:close()
  local at = { file = path }
  if size > most_bytes then
    failure.raise(at, "unpacked, the file is over the limit of %d MB", most_bytes // 1000000)
  elseif status == NOT_FOUND then
    failure.raise(at, "cannot find gzip, which unpacks this file; install it, or unpack the file")
  elseif not is_whole then
    failure.raise(at, "gzip cannot unpack this file; it is damaged or cut short")
  end
  return table.concat(chunks)
end

return gzip

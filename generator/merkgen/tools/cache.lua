--- Keeps what was slow to make, under $XDG_CACHE_HOME/merkgen. An entry is one file, named by the
--- digest of all that went into it. It appears whole, by a rename, and is checked when it is read,
--- so no lock is needed, and any fault in the folder is only a miss.
local digest = require("merkgen.digest")
local failure = require("merkgen.failure")
local lfs = require("lfs")
local limits = require("merkgen.limits")
local output = require("merkgen.output")
local path = require("pl.path")
local shell = require("merkgen.tools.shell")
local utils = require("pl.utils")

local cache = {}

---@type string? none until cache.open, so that a user of the library leaves no files
local folder

--- Entries, and the drafts of processes that were killed.
local OWN_NAME = "^" .. ("%x"):rep(16) .. "%.entry"

---@return string?
local function home()
  local given, user = os.getenv("XDG_CACHE_HOME") or "", os.getenv("HOME") or ""
  return given:find("^/") and given or user:find("^/") and path.join(user, ".cache") or nil
end

--- What is kept gets run, so the folder must be the user's own, and closed to others' writing.
function cache.open()
  local place = not folder and home() and path.join(home(), "merkgen")
  local command = "umask 077; test -d %s || mkdir -p %s; test -O %s"
  if place and shell.capture((command:gsub("%%s", { ["%s"] = shell.quote(place) }))).ok then
    local permissions = lfs.attributes(place, "permissions") or ""
    folder = permissions:find("^....%-..%-") and place or nil
  end
end

---@return boolean
function cache.is_open()
  return folder ~= nil
end

--- Strings in a row, with their lengths. A list of lists is packed twice.
---@param items string[]
---@return string
function cache.pack(items)
  local packed = {}
  for i, item in ipairs(items) do
    packed[i] = ("<s8"):pack(item)
  end
  return table.concat(packed)
end

---@param bytes string
---@return string[]
function cache.unpack(bytes)
  local items, at = {}, 1
  while at <= #bytes do
    items[#items + 1], at = ("<s8"):unpack(bytes, at)
  end
  return items
end

---@param key string a digest
---@return string[]? items
function cache.get(key)
  local place = folder and path.join(folder, key .. ".entry")
  local bytes = place and path.isfile(place) and utils.readfile(place, true)
  local content = bytes and bytes:sub(2 * #key + 1)
  if not content or bytes:sub(1, 2 * #key) ~= key .. digest.of(content) then
    return nil
  end
  lfs.touch(place)
  return cache.unpack(content)
end

--- Removes the entries that were used longest ago, until the rest fit.
---@param room integer bytes
local function evict(room)
  local entries, total = {}, 0
  for name in lfs.dir(folder) do
    local entry = name:find(OWN_NAME) and lfs.attributes(path.join(folder, name))
    if entry then
      entry.name, entries[#entries + 1], total = name, entry, total + entry.size
    end
  end
  table.sort(entries, function(a, b)
    return a.modification > b.modification
  end)
  while total > room do
    local oldest = table.remove(entries)
    os.remove(path.join(folder, oldest.name))
    total = total - oldest.size
  end
end

---@param key string a digest
---@param items string[]
function cache.put(key, items)
  local content = folder and cache.pack(items)
  if content and #content < limits.cache_bytes // 2 and pcall(lfs.dir, folder) then
    local entry = { name = key .. ".entry", text = key .. digest.of(content) .. content }
    evict(limits.cache_bytes - #entry.text)
    failure.catch(output.write, { entry }, folder)
  end
end

return cache

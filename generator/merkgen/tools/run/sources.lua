--- A problem's generated files, from the cache if it has them.
local cache = require("merkgen.tools.cache")
local digest = require("merkgen.digest")
local failure = require("merkgen.failure")
local lfs = require("lfs")
local merkgen = require("merkgen")
local path = require("pl.path")
local resources = require("merkgen.resources")
local tablex = require("pl.tablex")
local utils = require("pl.utils")

local sources = {}

--- The parts of a Problem that a command may change after loading it, besides single values.
local ADJUSTED = { "overrides", "parameters", "stops", "time", "bindings" }

--- A file's times have whole seconds, so they tell an edit only once they are this old.
local SETTLED_SECONDS = 2

---@param folder string
---@param found table[] gains the attributes of each file in it, with its `path`
local function list_files(folder, found)
  for name in lfs.dir(folder) do
    local file = not name:find("^%.") and lfs.attributes(folder .. "/" .. name)
    if file and file.mode == "directory" then
      list_files(folder .. "/" .. name, found)
    elseif file then
      file.path, found[#found + 1] = folder .. "/" .. name, file
    end
  end
end

--- Of its whole text, which is read only if a file may have changed since it was last.
---@return string
local function digest_of_merkgen()
  local files, stamps, is_settled = {}, {}, true
  for _, folder in ipairs({
    resources.LIBRARY,
    resources.path("templates"),
    resources.path("methods"),
  }) do
    list_files(folder, files)
  end
  table.sort(files, function(a, b)
    return a.path < b.path
  end)
  for i, file in ipairs(files) do
    stamps[i] = ("zjjjj"):pack(file.path, file.ino, file.size, file.modification, file.change)
    is_settled = is_settled and file.change + SETTLED_SECONDS < os.time()
  end
  local key = digest.of(table.concat(stamps))
  local known = cache.get(key)
  if not known then
    known = {
      digest.of_data(tablex.imap(function(file)
        return path.basename(file.path) .. "\0" .. (utils.readfile(file.path, true) or "")
      end, files)),
    }
    if is_settled then
      cache.put(key, known)
    end
  end
  return known[1]
end

--- The choice of a kernel looks at a start that is given as values, perhaps from another file.
---@param problem Problem
---@return string
local function start_of(problem)
  local packed = {}
  for i, value in ipairs(not problem.initial_for and problem.initial or {}) do
    packed[i] = type(value) == "table" and ("dd"):pack(value[1], value[2]) or ("d"):pack(value)
  end
  return table.concat(packed)
end

---@param problem Problem
---@return string key
local function key_of(problem)
  local inner, own = problem.inner, {}
  for name, value in pairs(problem) do
    local is_single = type(value) ~= "table" and type(value) ~= "function"
    if is_single or tablex.find(ADJUSTED, name) then
      own[name] = value
    end
  end
  local files = tablex.imap(function(file)
    return utils.readfile(file, true) or false
  end, problem.files)
  local solves = {}
  for name, value in pairs(inner) do
    solves[name] = type(value) == "table" and (value.path or true) or value
  end
  return digest.of_data({
    digest_of_merkgen(),
    own,
    files,
    problem.method.path,
    solves,
    start_of(problem),
  })
end

---@param compiled Compiled
---@return string[]
local function to_items(compiled)
  local names, texts = {}, {}
  for i, file in ipairs(compiled.files) do
    names[i], texts[i] = file.name, file.text
  end
  local choice = { compiled.kernel, compiled.reason }
  return tablex.imap(cache.pack, { names, texts, choice, compiled.kernels, compiled.libraries })
end

---@param items string[]
---@return Compiled
local function from_items(items)
  local names, texts, choice, kernels, libraries = table.unpack(tablex.imap(cache.unpack, items))
  local files = {}
  for i, name in ipairs(names) do
    files[i] = { name = name, text = texts[i] }
  end
  local kernel, reason = table.unpack(choice)
  return {
    files = files,
    kernel = kernel,
    reason = reason,
    kernels = kernels,
    libraries = libraries,
  }
end

---@param problem Problem
---@return Compiled
local function generate(problem)
  local key = cache.is_open() and key_of(problem)
  local kept = key and cache.get(key)
  if kept then
    return from_items(kept)
  end
  local compiled = merkgen.compile(problem, { line_directives = true })
  if key then
    cache.put(key, to_items(compiled))
  end
  return compiled
end

--- The programs take the parameters at run time. So the code for the file's own values serves any
--- that --set gives, unless they change a field's start so that it calls for another kernel.
---@param problem Problem
---@return Compiled
function sources.of(problem)
  if problem.own_parameters then
    local unset = tablex.update(tablex.copy(problem), { parameters = problem.own_parameters })
    local compiled = failure.catch(generate, unset)
    if compiled and not problem.domain then
      return compiled
    end
    local kernel, kernels = merkgen.choice(problem)
    if compiled and compiled.kernel == kernel and tablex.deepcompare(compiled.kernels, kernels) then
      return compiled
    end
  end
  return generate(problem)
end

return sources

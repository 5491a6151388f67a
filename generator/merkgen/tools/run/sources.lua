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

---@param folder string
---@return table contents the digest of each file in it, by its name
local function contents_of(folder)
  local contents = {}
  for name in lfs.dir(folder) do
    local place = folder .. "/" .. name
    if not name:find("^%.") then
      contents[name] = path.isdir(place) and contents_of(place)
        or digest.of(utils.readfile(place, true) or "")
    end
  end
  return contents
end

local own_digest

--- By its text, as neither a version nor a file's time tells every edit.
---@return string
local function digest_of_merkgen()
  own_digest = own_digest
    or digest.of_data({
      contents_of(resources.LIBRARY),
      contents_of(resources.path("templates")),
      contents_of(resources.path("methods")),
    })
  return own_digest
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

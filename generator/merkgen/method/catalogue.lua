--- Finds method and tableau files: the shipped ones by name, and any other by its path.
local dir = require("pl.dir")
local document = require("merkgen.input.document")
local failure = require("merkgen.failure")
local path = require("pl.path")
local resources = require("merkgen.resources")
local tablex = require("pl.tablex")
local text = require("merkgen.input.text")

local catalogue = {}

---@alias Kind "method"|"tableau"

---@type table<Kind, string>
local FOLDERS = { method = resources.path("methods"), tableau = resources.path("methods", "inner") }

---@param kind Kind
---@return string[] names sorted
function catalogue.names(kind)
  local names = {}
  for _, file in ipairs(dir.getfiles(FOLDERS[kind])) do
    names[#names + 1] = path.basename(file):match("^([%w_]+)%.lua$")
  end
  table.sort(names)
  return names
end

---@param reference string
---@param wanted Kind?
---@param context MethodContext
---@return string path
local function find(reference, wanted, context)
  local choices = { context.alternative }
  for _, kind in ipairs({ "method", "tableau" }) do
    local names = catalogue.names(kind)
    if tablex.find(names, reference) then
      return path.join(FOLDERS[kind], reference .. ".lua")
    elseif kind == (wanted or kind) then
      tablex.insertvalues(choices, names)
    end
  end
  local file = reference
  if context.directory and context.directory ~= "" and not path.isabs(reference) then
    file = path.join(context.directory, reference)
  end
  if not reference:find("[./]") and not path.isfile(file) then
    local name = text.excerpt(reference)
    local hint = failure.hint(name, path.isfile(file .. ".lua") and { name .. ".lua" } or choices)
    failure.raise(context.location, "unknown %s '%s'%s", wanted or "method or tableau", name, hint)
  end
  return file
end

---@param reference any a shipped name, or a path
---@param wanted Kind? either, if absent
---@param context MethodContext
---@return Document, Kind
function catalogue.open(reference, wanted, context)
  if type(reference) ~= "string" or reference:find("\0", 1, true) then
    local template = "a %s is given by its name or the path of its file, but this is %s"
    failure.raise(context.location, template, wanted or "method", document.describe(reference))
  end
  local doc = document.load(find(reference, wanted, context), context.location)
  local value = doc.value
  local kind = (value.groups or value.nodes or value.tableau or value.family) and "method"
    or (value.a or value.b) and "tableau"
    or wanted
    or "method"
  if kind ~= (wanted or kind) then
    local template = "'%s' is a %s, but a %s is needed here, such as %s"
    local names = table.concat(catalogue.names(wanted), ", ")
    failure.raise(context.location, template, text.excerpt(reference, 200), kind, wanted, names)
  end
  return doc, kind
end

return catalogue

--- Usage: generate.lua INTEGRATOR DIRECTORY
--- Writes one integrator of tests.mk as tested.{h,c}, with a traits.h that tells the adapter which
--- options it has. The integrator "generic" is merk_generic.{h,c}, with the tests' methods added.
package.path = "generator/?.lua;generator/?/init.lua;" .. package.path
local dir = require("pl.dir")
local failure = require("merkgen.failure")
local merkgen = require("merkgen")
local method = require("merkgen.method")
local path = require("pl.path")
local stringx = require("pl.stringx")

local PROBLEM_DIRECTORIES = { "examples", "tests/c/problems" }
local METHOD_DIRECTORIES = { "examples/methods", "tests/c/methods" }

--- The file of that name, or else the name itself, as one that is shipped.
local function locate(name, directories)
  for _, directory in ipairs(directories) do
    local file = path.join(directory, name .. ".lua")
    if path.isfile(file) then
      return file
    end
  end
  return name
end

local function generic_files()
  local shipped, found = method.shipped(), { method = {}, tableau = {} }
  local lists = { shipped.methods, shipped.tableaux }
  for _, directory in ipairs(METHOD_DIRECTORIES) do
    lists[#lists + 1] = dir.getfiles(directory, "*.lua"):sort()
  end
  for _, references in ipairs(lists) do
    for _, reference in ipairs(references) do
      local loaded, kind = method.load_any(reference)
      if loaded.family ~= "merb" then
        table.insert(found[kind], loaded)
      end
    end
  end
  return merkgen.generic({ methods = found.method, tableaux = found.tableau }).files
end

local function read_inner(field)
  if field == "exact" or field == "default" then
    return field == "exact" and field or {}
  end
  local stages, final = table.unpack(stringx.split(field, "+"))
  return {
    stages = locate(stages, METHOD_DIRECTORIES),
    final = locate(final or stages, METHOD_DIRECTORIES),
  }
end

local function traits(problem, takes_fast)
  local entries = {}
  for _, parameter in ipairs(problem.parameters) do
    local row, column = parameter.name:match("^l(%d)(%d)$")
    entries[#entries + 1] = row and ("SET(%s, %d, %d)"):format(parameter.name, row - 1, column - 1)
  end
  return table.concat({
    "#define TAKES_SLOW " .. (problem.N and 0 or 1),
    "#define TAKES_FAST " .. (takes_fast and 1 or 0),
    "#define TAKES_ENTRIES " .. (#entries > 0 and 1 or 0),
    "#define FOR_EACH_ENTRY(SET) " .. table.concat(entries, "; "),
    "",
  }, "\n")
end

local function specialised_files(name)
  local problem_name, method_name, inner, kernel, unroll = table.unpack(stringx.split(name, "."))
  local problem = merkgen.load(locate(problem_name, PROBLEM_DIRECTORIES), {
    name = "tested",
    method = locate(method_name, METHOD_DIRECTORIES),
    inner = read_inner(inner),
    kernel = kernel,
    unroll = unroll,
  })
  local files = merkgen.compile(problem).files
  files[#files + 1] = { name = "traits.h", text = traits(problem, problem_name == "callback") }
  return files
end

local name, directory = ...
local _, mistake = failure.catch(function()
  merkgen.write(name == "generic" and generic_files() or specialised_files(name), directory)
end)
if mistake then
  io.stderr:write(name, ": ", failure.format(mistake.location, mistake.message), "\n")
  os.exit(1)
end

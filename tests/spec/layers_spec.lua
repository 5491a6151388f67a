local dir = require("pl.dir")
local path = require("pl.path")
local tablex = require("pl.tablex")
local utils = require("pl.utils")

local ROOT = "generator/merkgen"

-- Each may require only itself and those before it. "merkgen" is the library's entry, init.lua.
-- stylua: ignore
local LAYERS = {
  "version", "limits", "tuning", "resources", "digest", "failure", "output",
  "exact", "formula", "input", "method", "problem", "equations", "emit", "operators", "fast", "c",
  "bindings", "merkgen", "tools", "commands", "cli",
}

local function module_of(file)
  return (file:gsub("^generator/", ""):gsub("%.lua$", ""):gsub("/init$", ""):gsub("/", "."))
end

local function layer_of(module)
  local name = module:match("^merkgen%.([%w_]+)") or module
  return assert(tablex.find(LAYERS, name), name .. " is in no layer")
end

-- The folder inside a layer, such as "merkgen.tools.run", or nothing for the layer's own files.
local function room_of(module)
  local folder = module:match("^merkgen%.[%w_]+%.[%w_]+")
  return folder and path.isdir("generator/" .. folder:gsub("%.", "/")) and folder or nil
end

local sources, requires = {}, {}
for _, file in ipairs(dir.getallfiles(ROOT, "*.lua")) do
  local module = module_of(file)
  sources[module], requires[module] = assert(utils.readfile(file)), {}
  for name in sources[module]:gmatch('"(merkgen[%w_.]-)%.?"') do
    local stem = "generator/" .. name:gsub("%.", "/")
    if
      path.isfile(stem .. ".lua")
      or path.isdir(stem) and sources[module]:find('require%("' .. name)
    then
      table.insert(requires[module], name)
    end
  end
end

describe("the generator's folders", function()
  it("require each other in one direction", function()
    local upward = {}
    for module, names in pairs(requires) do
      for _, name in ipairs(names) do
        upward[#upward + 1] = layer_of(name) > layer_of(module) and module .. " -> " .. name or nil
      end
    end
    assert.is_true(tablex.size(requires) > 100)
    assert.same({}, upward)
  end)

  it("have no cycle among the folders inside them", function()
    local reaches = {}
    for module, names in pairs(requires) do
      local room = room_of(module)
      for _, name in ipairs(room and names or {}) do
        reaches[room] = reaches[room] or {}
        reaches[room][room_of(name) or room] = true
      end
    end
    local function leads(from, to, seen)
      for next_room in pairs(reaches[from] or {}) do
        if next_room ~= from and not seen[next_room] then
          seen[next_room] = true
          if next_room == to or leads(next_room, to, seen) then
            return true
          end
        end
      end
      return false
    end
    for room in pairs(reaches) do
      assert.is_false(leads(room, room, {}), room)
    end
  end)

  it("give no two classes one name", function()
    local home, twice = {}, {}
    for module, source in pairs(sources) do
      for name in source:gmatch("%-%-%-@[ca]l[ai][as]s ([%w_]+)") do
        twice[#twice + 1] = home[name] and ("%s: %s, %s"):format(name, home[name], module)
        home[name] = module
      end
    end
    assert.same({}, twice)
  end)
end)

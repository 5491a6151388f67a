-- The templates' folders call each other in one direction, and only as they declare.
local dir = require("pl.dir")
local tablex = require("pl.tablex")
local utils = require("pl.utils")

-- Each may need only those before it. The map in docs/contributing.md follows this list.
-- stylua: ignore
local ROOMS = {
  "base", "control", "solver", "transform", "operators", "slow", "space", "kernel", "fast/maps",
  "fast/subcycling", "fast/", "family", "generic", "pulses", "driver", "batch",
}
local ALWAYS_AT_HAND = { base = true, solver = true }

local function rank_of(room)
  return tablex.find(ROOMS, room) or tablex.find(ROOMS, room:match("^fast/"))
end

local function declared(source, directive)
  local words = {}
  for list in source:gmatch("/%* @" .. directive .. " (.-) %*/") do
    for word in list:gmatch("%S+") do
      words[word] = true
    end
  end
  return words
end

local templates, homes = {}, {}
for _, file in ipairs(dir.getallfiles("templates", "*.c")) do
  local room = file:match("^templates/(fast/[^/]+)/") or file:match("^templates/([^/]+)/")
  if room and room ~= "programs" and room ~= "bindings" then
    local source = assert(utils.readfile(file))
    local code = source:gsub("/%*.-%*/", ""):gsub('"[^"\n]*"', "")
    local template = { file = file, room = room, source = source, code = code, defines = {} }
    template.needs, template.gives = declared(source, "needs"), declared(source, "gives")
    for name in ("\n" .. code):gmatch("\nstatic [%w_ *]-([%w_]+)%(") do
      template.defines[name], homes[name] = true, homes[name] or {}
      table.insert(homes[name], template)
    end
    templates[#templates + 1] = template
  end
end

local function may_call(template, name)
  return tablex.find_if(homes[name], function(home)
    local is_needed = template.needs[home.room] and home.gives[name]
    local is_at_hand = ALWAYS_AT_HAND[home.room] and rank_of(home.room) < rank_of(template.room)
    return home.room == template.room or is_needed or is_at_hand
  end)
end

-- The faults that `check` finds in any template.
local function faults_by(check)
  local faults = {}
  for _, template in ipairs(templates) do
    check(template, function(is_right, what)
      faults[#faults + 1] = not is_right and template.file .. ": " .. what or nil
    end)
  end
  assert.is_true(#templates > 80)
  return faults
end

describe("a template", function()
  it("needs only folders that come before its own", function()
    assert.same(
      {},
      faults_by(function(template, expect)
        for room in pairs(template.needs) do
          expect(rank_of(room) < rank_of(template.room), room)
        end
      end)
    )
  end)

  it("calls only what the folders that it needs give, and gives only what it has", function()
    assert.same(
      {},
      faults_by(function(template, expect)
        local expected = declared(template.source, "expects")
        for name in template.code:gmatch("[^%w_.>]([%a_][%w_]*)%f[(]") do
          expect(not homes[name] or expected[name] or may_call(template, name), name)
        end
        for name in pairs(template.gives) do
          expect(template.defines[name], name)
        end
      end)
    )
  end)

  it("leaves the controller to the driver, and scratch vectors to their owners", function()
    local owners = {}
    for _, template in ipairs(templates) do
      for owner in template.source:gmatch("@scratch ([%w_]+):") do
        owners[owner] = template.file
      end
    end
    assert.is_truthy(owners.estimate)
    assert.same(
      {},
      faults_by(function(template, expect)
        for member in template.code:gmatch("solver%->([%w_]+)") do
          expect(member ~= "control" or template.room == "driver", member)
          expect(member ~= "spare" and (owners[member] or template.file) == template.file, member)
        end
      end)
    )
  end)
end)

describe("the driver, and what it stands on", function()
  local function is_core(template)
    return ALWAYS_AT_HAND[template.room] or template.room == "driver" or template.room == "control"
  end

  it("names no kernel", function()
    assert.same(
      {},
      faults_by(function(template, expect)
        for _, kernel in ipairs(is_core(template) and require("merkgen.fast").ALL or {}) do
          expect(
            not template.code:lower():find("%f[%w_]" .. kernel.name .. "%f[^%w_]"),
            kernel.name
          )
        end
      end)
    )
  end)

  it("has few conditionals, as what varies belongs in a module", function()
    local count = 0
    for _, template in ipairs(tablex.filter(templates, is_core)) do
      count = count + select(2, template.code:gsub("#%a*if !?WITH_", ""))
    end
    assert.is_true(count > 0 and count <= 35, count)
  end)
end)

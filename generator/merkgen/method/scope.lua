--- The names of a MERK method file: its nodes and definitions, which may use each other in any
--- order, and the symbols s, c, N, D2, D3, ... and phi, each where it has a meaning.
local document = require("merkgen.input.document")
local failure = require("merkgen.failure")
local field = require("merkgen.method.field")
local limits = require("merkgen.limits")
local monomials = require("merkgen.method.monomials")
local tablex = require("pl.tablex")
local text = require("merkgen.input.text")

local scope = {}

---@class Definition
---@field formula MethodFormula
---@field fail Fail

--- Where a formula stands. A definition takes its meaning from the formula that uses it.
---@class Setting
---@field kind "node"|"forcing"|"exprk"
---@field own_node Rational? c, in an exprk formula
---@field values table<string, Monomials|false> of the definitions; false while one is in hand

---@class Scope
---@field node_names string[] in the order of their stages
---@field private names string[] of nodes and definitions
---@field private definitions table<string, Definition>
---@field private constants Setting
local Scope = {}
Scope.__index = Scope

local NODE_NAME = "^c([1-9]%d*)$"

--- Each reserved name, and what to say where it is out of place.
local RESERVED = {
  s = "s belongs in a forcing only",
  c = "c, the stage's own node, belongs in an exprk formula only; name a node, such as c2",
  N = "N belongs in a forcing only; an exprk formula gives just the terms in D2, D3, ...",
  phi = "phi belongs in an exprk formula only, as phi(2, c)",
}

--- Names that papers use, and what to write here.
local UNSCALED = "; leave out the step: a forcing is in s = tau / H, and exprk has no factor H"
local ADVICE = { H = UNSCALED, h = UNSCALED, tau = UNSCALED }

---@param a string
---@param b string
---@return boolean
local function shorter_first(a, b)
  return #a < #b or #a == #b and a < b
end

--- The keys of a table of names, sorted so that c9 comes before c10.
---@param named table
---@return string[]
function scope.sorted_names(named)
  local names = {}
  for key in pairs(named) do
    names[#names + 1] = type(key) == "string" and key or ("[%s]"):format(document.describe(key))
  end
  table.sort(names, shorter_first)
  return names
end

---@param doc Document
---@param section "nodes"|"define"
---@return string[]
local function read_names(doc, section)
  local named = doc.value[section]
  if named ~= nil and type(named) ~= "table" then
    doc:expected({ section }, 'a table such as { c2 = "1/2" }')
  elseif tablex.size(named or {}) > limits.method_definitions then
    doc:fail({ section }, "%s passes the limit of %d names", section, limits.method_definitions)
  end
  local names = scope.sorted_names(named or {})
  for _, name in ipairs(names) do
    local keys, shown = { section, name }, text.excerpt(name)
    if section == "nodes" then
      if not name:find(NODE_NAME) or name == "c1" then
        doc:fail(keys, "'%s' is no node; nodes are named c2, c3, ... after their stages", shown)
      end
    elseif not field.is_identifier(name) then
      doc:fail(keys, "'%s' cannot be defined; a name is a word of letters, digits and _", shown)
    elseif RESERVED[name] or name:find("^[cD]%d+$") then
      doc:fail(keys, "'%s' cannot be defined: s, c, N, phi, c2, ... and D2, ... are taken", shown)
    end
  end
  return names
end

---@param doc Document
---@param overrides table<string, Definition> nodes that replace the file's
---@return Scope
function scope.new(doc, overrides)
  local self = setmetatable({ names = {}, definitions = {} }, Scope)
  self.constants = { kind = "node", values = {} }
  self.node_names = read_names(doc, "nodes")
  local sections = { { "nodes", self.node_names }, { "define", read_names(doc, "define") } }
  for _, entry in ipairs(sections) do
    local section, names = table.unpack(entry)
    for _, name in ipairs(names) do
      local fail = field.blame_key(doc, { section, name })
      self.names[#self.names + 1] = name
      self.definitions[name] = overrides[name]
        or { formula = field.formula(doc.value[section][name], fail), fail = fail }
    end
  end
  return self
end

---@param name string
---@param setting Setting
---@return Monomials?
local function symbol(name, setting)
  local stage = math.tointeger(tonumber(name:match("^D([1-9]%d?%d?)$")))
  if setting.kind == "forcing" and name == "s" then
    return monomials.symbol({ degree = 1 })
  elseif setting.kind == "forcing" and name == "N" then
    return monomials.symbol({ source = 1 })
  elseif setting.kind == "exprk" and name == "c" then
    return monomials.constant(setting.own_node)
  elseif setting.kind ~= "node" and stage and stage > 1 then
    return monomials.symbol({ source = stage })
  end
  return nil
end

---@param name string
---@param setting Setting
---@param fail Fail
---@return Monomials
function Scope:resolve(name, setting, fail)
  local definition = self.definitions[name]
  if not definition then
    local value = symbol(name, setting)
    if not value and RESERVED[name] then
      fail("%s", RESERVED[name])
    elseif not value then
      local choices = table.move(self.names, 1, #self.names, 1, {})
      for _, node in ipairs(setting.kind ~= "node" and self.node_names or {}) do
        choices[#choices + 1] = "D" .. node:sub(2)
      end
      local shown = text.excerpt(name)
      fail("'%s' is not defined%s", shown, ADVICE[name] or failure.hint(shown, choices))
    end
    return value --[[@as Monomials]]
  end
  local home = name:find(NODE_NAME) and self.constants or setting
  if home.values[name] == false then
    fail("%s depends on itself; give one name in the circle a value", name)
  elseif not home.values[name] then
    home.values[name] = false
    home.values[name] = self:evaluate(definition, home)
  end
  return home.values[name]
end

--- phi(k, node), or phi(k) at the stage's own node.
---@param call MethodFormula
---@param setting Setting
---@param meanings Meanings
---@return Monomials
local function phi(call, setting, meanings)
  local written = text.excerpt(call.text)
  if call.name ~= "phi" then
    meanings.fail("%s is no function: there is only phi(k, c); for a product, write *", written)
  elseif setting.kind ~= "exprk" then
    meanings.fail("%s", RESERVED.phi)
  end
  local first = monomials.to_constant(monomials.evaluate(call[1], meanings))
  local index, node = first and first:to_integer(), setting.own_node
  if call[2] then
    node = monomials.to_constant(monomials.evaluate(call[2], meanings))
  end
  if not (index and node) or #call > 2 or index < 1 or index > limits.forcing_degree + 1 then
    local template = "%s must be phi(k, node), with a whole k from 1 to the limit of %d"
    meanings.fail(template, written, limits.forcing_degree + 1)
  end
  return monomials.symbol({ phi = { index = index, node = node, text = written } })
end

--- The values of the nodes in a formula that has come out as zero.
---@param zero MethodFormula
---@return string
function Scope:explain_zero(zero)
  local values, seen = {}, {}
  for name in zero.text:gmatch("[%w_]+") do
    if name:find(NODE_NAME) and not seen[name] then
      seen[name] = true
      values[#values + 1] = name .. " = " .. field.show(self:node(name))
    end
  end
  local repeated = zero.text:find("^[( ]*c%d+ ?%- ?c%d+[ )]*$")
  return (#values > 0 and " when " .. table.concat(values, " and ") or "")
    .. (repeated and "; these nodes must differ" or "")
end

---@param definition Definition
---@param setting Setting
---@return Monomials
function Scope:evaluate(definition, setting)
  local meanings = { fail = definition.fail }
  function meanings.name(name)
    return self:resolve(name, setting, definition.fail)
  end
  function meanings.call(call)
    return phi(call, setting, meanings)
  end
  function meanings.explain_zero(zero)
    return self:explain_zero(zero)
  end
  return monomials.evaluate(definition.formula, meanings)
end

---@param name string one of `node_names`
---@return Rational
function Scope:node(name)
  local value = self:resolve(name, self.constants, self.definitions[name].fail)
  return assert(monomials.to_constant(value))
end

return scope

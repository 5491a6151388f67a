--- Reads the file of a MERK or MERB method: its nodes, its groups of stages, and each group's
--- forcing, whether that is written out, given as an ExpRK formula, or left to interpolation.
local document = require("merkgen.input.document")
local field = require("merkgen.method.field")
local forcing = require("merkgen.method.forcing")
local limits = require("merkgen.limits")
local rational = require("merkgen.exact.rational")
local scope = require("merkgen.method.scope")
local tablex = require("pl.tablex")

local merk = {}

local extend = document.extend

---@class Group
---@field stages integer[] none in the final solve
---@field forcing Forcing

---@class MerkReader
---@field doc Document
---@field scope Scope
---@field nodes Rational[] by stage
---@field groups Group[] the final solve last
---@field group_of integer[] by stage
local Reader = {}
Reader.__index = Reader

function Reader:read_nodes()
  for i, name in ipairs(self.scope.node_names) do
    local keys = { "nodes", name }
    if name ~= "c" .. i + 1 then
      self.doc:fail(keys, "c%d is missing; nodes count from c2 with no gap", i + 1)
    elseif i + 1 > limits.method_stages then
      self.doc:fail(keys, "the method passes the limit of %d stages", limits.method_stages)
    end
  end
  for i, name in ipairs(self.scope.node_names) do
    local node = self.scope:node(name)
    if node <= 0 or node > limits.method_node then
      local template = "%s is %s, but a node must be above 0 and within the limit of %d"
      self.doc:fail({ "nodes", name }, template, name, field.show(node), limits.method_node)
    end
    self.nodes[i + 1] = node
  end
end

---@param index integer
---@return integer[]
function Reader:read_stages(index)
  local doc, keys = self.doc, { "groups", index, "stages" }
  doc:check_keys({ "groups", index }, { "stages", "forcing", "exprk" })
  local stages = {}
  for i in ipairs(doc:check_list(keys, "a list of stages such as { 3, 4 }")) do
    local stage = field.whole_number(doc, extend(keys, i), 2, limits.method_stages)
    if not self.nodes[stage] then
      doc:fail(keys, "stage %d has no node; add c%d to nodes", stage, stage)
    elseif self.group_of[stage] then
      doc:fail(keys, "stage %d is already in group %d", stage, self.group_of[stage])
    end
    stages[i], self.group_of[stage] = stage, index
  end
  if #stages == 0 then
    doc:fail(keys, "group %d has no stages; list them, or remove the group", index)
  end
  return stages
end

---@param keys Keys
---@param setting { kind: string, own_node: Rational? }
---@return Monomials value, Fail fail
function Reader:evaluate(keys, setting)
  local fail = field.blame_key(self.doc, keys)
  local definition = { formula = field.formula(self.doc:get(keys), fail), fail = fail }
  local fresh = { kind = setting.kind, own_node = setting.own_node, values = {} }
  return self.scope:evaluate(definition, fresh), fail
end

---@param keys Keys of the formula
---@return Forcing
function Reader:written_forcing(keys)
  local sum, fail = self:evaluate(keys, { kind = "forcing" })
  local of_n = {}
  for _, term in ipairs(sum) do
    if not term.source then
      fail("a term has neither N nor a D; a forcing is N plus multiples of D2, D3, ...")
    end
    of_n[#of_n + 1] = term.source == 1 and term or nil
  end
  local n_part = forcing.describe(forcing.new(of_n))
  if n_part ~= "N" then
    fail("the terms in N come to %s, but a forcing is N plus multiples of D2, D3, ...", n_part)
  end
  return forcing.new(sum)
end

---@param keys Keys of one formula for the group, or of a table of them by stage
---@param stages integer[]
---@return Forcing
function Reader:exprk_forcing(keys, stages)
  local function convert(at, node, stage_name)
    local sum, fail = self:evaluate(at, { kind = "exprk", own_node = node })
    return forcing.from_exprk(sum, node, stage_name, fail)
  end
  if #stages == 0 then
    return convert(keys, rational.ONE, "the final solve")
  end
  local formulas = self.doc:get(keys)
  local by_stage = type(formulas) == "table"
  if by_stage and not tablex.compare_no_order(stages, tablex.keys(formulas)) then
    local template = '%s must be one formula, or one for each stage: { [%s] = "..." }'
    self.doc:fail(keys, template, document.label(keys), table.concat(stages, '] = "...", ['))
  end
  local shared
  for _, stage in ipairs(stages) do
    local at = by_stage and extend(keys, stage) or keys
    local own = convert(at, self.nodes[stage], "stage " .. stage)
    shared = shared or own
    local first, second = forcing.describe(shared), forcing.describe(own)
    if first ~= second then
      local template = "stages %d and %d share a group, but their forcings differ: %s, and %s; "
        .. "correct the formula, or give each stage a group of its own"
      self.doc:fail(at, template, stages[1], stage, first, second)
    end
  end
  return shared
end

---@param keys Keys of the group
---@param previous integer[] the stages of the group before it
---@return Forcing
function Reader:interpolated_forcing(keys, previous)
  local fail = field.blame_key(self.doc, keys)
  local lowest = self.doc.value.family == "merb" and 2 or 1
  if #previous + lowest - 1 > limits.forcing_degree then
    fail("interpolation passes the limit of %d on the power of s", limits.forcing_degree)
  end
  for i, stage in ipairs(previous) do
    for _, other in ipairs({ table.unpack(previous, i + 1) }) do
      if self.nodes[stage] == self.nodes[other] then
        local template = "interpolation through D%d and D%d divides by zero, as c%d and c%d are "
          .. "both %s; these nodes must differ"
        fail(template, stage, other, stage, other, field.show(self.nodes[stage]))
      end
    end
  end
  return forcing.interpolate(previous, self.nodes, lowest)
end

---@param index integer of the group
---@param fail Fail
function Reader:check_terms(index, fail)
  for _, terms in ipairs(self.groups[index].forcing) do
    for _, term in ipairs(terms) do
      local stage, group = term.source, self.group_of[term.source]
      if stage > 1 and not group then
        fail("D%d is used, but the method has no stage %d", stage, stage)
      elseif stage > 1 and group >= index then
        local template = "D%d is used before it is known: stage %d is in group %d, "
          .. "and only later groups can use it"
        fail(template, stage, stage, group)
      end
      field.check_size(term.weight, fail)
    end
  end
end

---@param index integer
---@param keys Keys of the group
function Reader:read_forcing(index, keys)
  local group, written = self.groups[index], self.doc:get(keys) or {}
  if written.forcing ~= nil and written.exprk ~= nil then
    self.doc:fail(keys, "%s has both forcing and exprk; keep one", document.label(keys))
  elseif written.forcing ~= nil then
    keys = extend(keys, "forcing")
    group.forcing = self:written_forcing(keys)
  elseif written.exprk ~= nil then
    keys = extend(keys, "exprk")
    group.forcing = self:exprk_forcing(keys, group.stages)
  else
    group.forcing =
      self:interpolated_forcing(keys, index > 1 and self.groups[index - 1].stages or {})
  end
  self:check_terms(index, field.blame_key(self.doc, keys))
end

---@param doc Document
---@param overrides table<string, Definition> nodes that replace the file's
---@return Rational[] nodes by stage, the first of them 0
---@return Group[] groups the final solve last
function merk.read(doc, overrides)
  local self = setmetatable({ doc = doc, nodes = { rational.ZERO }, groups = {} }, Reader)
  self.scope, self.group_of = scope.new(doc, overrides), {}
  self:read_nodes()
  for index in ipairs(doc:check_list({ "groups" }, "a list such as { { stages = { 2 } } }")) do
    self.groups[index] = { stages = self:read_stages(index) }
  end
  for stage = 2, #self.nodes do
    if not self.group_of[stage] then
      doc:fail({ "nodes", "c" .. stage }, "stage %d has a node but is in no group", stage)
    end
  end
  for index in ipairs(self.groups) do
    self:read_forcing(index, { "groups", index })
  end
  if doc.value.final ~= nil then
    doc:check_keys({ "final" }, { "forcing", "exprk" })
  end
  table.insert(self.groups, { stages = {} })
  self:read_forcing(#self.groups, { "final" })
  return self.nodes, self.groups
end

return merk

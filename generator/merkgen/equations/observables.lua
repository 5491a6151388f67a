--- Reads `observables`: the definitions that a run gives out beside the states.
local failure = require("merkgen.failure")
local tablex = require("pl.tablex")
local text = require("merkgen.input.text")
local notation = require("merkgen.equations.notation")
local tree = require("merkgen.formula.tree")

local observables = {}

---@param doc Document
---@param system System
---@return Part[]
function observables.read(doc, system)
  local list, part_of, is_listed = {}, {}, {}
  for _, part in ipairs(system.parts) do
    part_of[part.name] = part
  end
  local wanted = 'a list of definitions, such as { "energy" }'
  local given = doc.value.observables ~= nil and doc:check_list({ "observables" }, wanted) or {}
  for k, written in ipairs(given) do
    local keys = { "observables", k }
    local name = type(written) == "string" and notation.plain(written)
      or doc:expected(keys, "the name of a definition, in quotes")
    local part, shown = part_of[name], text.excerpt(name)
    if system.state_named[name] then
      doc:fail(keys, "'%s' is a state, which a run gives out anyway; list only definitions", name)
    elseif not part then
      local names = tablex.keys(part_of)
      table.sort(names)
      local hint = failure.hint(shown, names)
      hint = hint:find("did you mean") and hint or "; add a line NAME = ... there, and list NAME"
      doc:fail(keys, "the observable '%s' is no definition in equations%s", shown, hint)
    elseif is_listed[name] then
      doc:fail(keys, "the observable '%s' is listed twice", name)
    elseif tree.holds(part.formula, "noise") then
      doc:fail(keys, "the observable '%s' holds noise(), which serves only in initial", name)
    elseif
      tree.holds(part.formula, "wave")
      or #system.coordinates > 0
        and (tree.holds(part.formula, "state") or tree.holds(part.formula, "coordinate"))
    then
      doc:fail(
        keys,
        "the observable '%s' varies over the domain, but must be one number; take its mean(...)",
        name
      )
    end
    list[k], is_listed[name] = part, true
  end
  return list
end

return observables

--- L's entries, row by row, as the sparse ways to factor take them in.
local code = require("merkgen.emit.code")
local coefficients = require("merkgen.emit.coefficients")
local expand = require("merkgen.problem.expand")
local indices = require("merkgen.emit.indices")

local entries = {}

--- The entries that a form may have. Those of a field's Jacobian change from step to step.
---@param form Form
---@return Matrix
function entries.pattern(form)
  if form.kind ~= "coupled" then
    return expand.entries(form)
  end
  local terms = {}
  for k, term in ipairs(form.terms) do -- with weights of which no few cancel
    terms[k] = setmetatable({ weight = 1 + 1 / (k + math.pi) }, { __index = term })
  end
  return expand.entries(setmetatable({ terms = terms }, { __index = form }))
end

--- Defines gather_entries(), which gives L's entries in the order of its pattern.
---@param unit Unit
---@param form Form
---@param L Matrix
---@param parts Operator[]
local function define_gathering(unit, form, L, parts)
  if form.kind ~= "coupled" then
    local own = #parts == 1 and #L.values > 0 and parts[1].entries
    local array = own or coefficients.declare(unit, "listed", L.values[1] and L.values or { 0.0 })
    return unit:include("operators/solve/real/stored.c", { entries = "return " .. array .. ";" })
  end
  local out = code.new()
  indices.declare_rows(unit, "LISTED", L)
  unit:workspace("scalar", "listed", #L.rows)
  parts[1].list_entries(out, function(row, column, value)
    out:line("add_to_listed(solver, %s, %s, %s);", row, column, value)
  end)
  unit:include("operators/solve/real/listed.c", { listing = out:text() })
end

--- Declares solver->entries and take_in_system().
---@param unit Unit
---@param form Form
---@param L Matrix
---@param parts Operator[]
function entries.declare(unit, form, L, parts)
  unit:constant("L_ENTRIES", #L.rows, "that need not be zero")
  unit.fields:line("const scalar *entries; /* of L, row by row */")
  define_gathering(unit, form, L, parts)
  unit:include("operators/solve/real/sparse.c")
end

return entries

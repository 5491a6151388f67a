--- Chooses the tableaux that solve a method's fast problems, and works out the order to expect.
local document = require("merkgen.input.document")
local failure = require("merkgen.failure")
local implicit = require("merkgen.method.implicit")
local linear = require("merkgen.method.linear")
local method = require("merkgen.method")
local plan = require("merkgen.method.plan")
local scope = require("merkgen.method.scope")
local tablex = require("pl.tablex")
local text = require("merkgen.input.text")

local inner = {}

---@class Inner
---@field exact boolean? true if the fast problems are solved exactly, with no tableau
---@field implicit ImplicitSolves? if they are solved so; with `exact`, where that is quicker
---@field stages Tableau?
---@field final Tableau?
---@field is_default boolean? whether nobody named the tableaux
---@field order integer of the whole scheme
---@field warning string? if that is below the method's

---@alias Role "stages"|"final"

---@type Role[]
local ROLES = { "stages", "final" }

--- The orders that a role's tableau may lack. A MERK stage reaches u only through H N, which gains
--- one (Theorem 2 of the paper); an MIS stage is the start of the next fast problem.
---@param subject Method
---@param role Role
---@return integer
local function slack(subject, role)
  return subject.family ~= "mis" and role == "stages" and 1 or 0
end

--- An MIS method's own tableau, then the shipped ones by name.
---@param subject Method
---@return Tableau[]
local function candidates(subject)
  local tableaux = { subject.tableau }
  for _, name in ipairs(method.shipped().tableaux) do
    tableaux[#tableaux + 1] = method.load_tableau(name)
  end
  return tableaux
end

--- The first with the fewest stages among those that come closest to an order.
---@param tableaux Tableau[]
---@param order integer
---@return Tableau
local function cheapest(tableaux, order)
  local best = tableaux[1]
  for _, tableau in ipairs(tableaux) do
    local gain = math.min(tableau.order, order) - math.min(best.order, order)
    if gain > 0 or gain == 0 and #linear.live(tableau).b < #linear.live(best).b then
      best = tableau
    end
  end
  return best
end

---@param declared any
---@param location Location?
---@return table<Role, any> references
local function by_role(declared, location)
  if declared == nil or type(declared) == "string" then
    return { stages = declared, final = declared }
  elseif type(declared) ~= "table" then
    local template =
      'inner must be a tableau, { stages = ..., final = ... }, "exact" or "implicit", but it is %s'
    failure.raise(location, template, document.describe(declared))
  end
  for _, key in ipairs(scope.sorted_names(declared)) do
    if key ~= "stages" and key ~= "final" then
      local shown = text.excerpt(key)
      failure.raise(location, "unknown key '%s' in inner%s", shown, failure.hint(shown, ROLES))
    elseif declared[key] == "exact" or declared[key] == "implicit" then
      local template = '"%s" serves all fast problems or none; write inner = "%s"'
      failure.raise(location, template, declared[key], declared[key])
    end
  end
  return declared
end

--- Exact solves, and implicit ones beside them where a MERB method has sound ones.
---@param subject Method
---@return Inner
function inner.quickest(subject)
  local serves = subject.family == "merb" and subject.implicit and subject.embedded_order
  local solves = serves and not implicit.flaw(subject) and subject.implicit or nil
  return { exact = true, implicit = solves, order = subject.order }
end

---@param subject Method
---@param location Location?
---@return Inner
local function choose_implicit(subject, location)
  if not subject.implicit then
    local template = "%s has no implicit solves, as its file lacks the key 'implicit'; "
      .. "use a method such as merk4 or merb6s"
    failure.raise(location, template, subject.name)
  end
  local flaw = implicit.flaw(subject)
  if flaw then
    failure.raise(location, "the implicit solves of %s are unsound: %s", subject.name, flaw)
  end
  return { implicit = subject.implicit, order = subject.order }
end

---@param subject Method
---@param declared string|table<Role, string>|nil a tableau or two, "exact" or "implicit"
---@param context MethodContext?
---@return Inner
function inner.choose(subject, declared, context)
  if declared == "exact" then
    return { exact = true, order = subject.order }
  elseif declared == "implicit" then
    return choose_implicit(subject, context and context.location)
  end
  context = tablex.merge(context or {}, { alternative = "exact" }, true)
  local references = by_role(declared, context.location)
  local choice, needed, defaults = { order = subject.order }, {}, nil
  choice.is_default = declared == nil
  for _, role in ipairs(ROLES) do
    needed[role] = subject.order - slack(subject, role)
    if references[role] == nil then
      defaults = defaults or candidates(subject)
      choice[role] = cheapest(defaults, needed[role])
    else
      choice[role] = method.load_tableau(references[role], context)
    end
  end
  for _, problem in ipairs(plan.build(subject).problems) do
    if not problem.span:is_zero() then
      local role = problem.inner
      choice.order = math.min(choice.order, choice[role].order + slack(subject, role))
    end
  end
  if choice.order < subject.order then
    local template = "expect order %d, not %d, from %s with %s for the stages and %s for the final "
      .. "solve; to keep its order, these need orders %d and %d"
    choice.warning = template:format(
      choice.order,
      subject.order,
      subject.name,
      choice.stages.name,
      choice.final.name,
      needed.stages,
      needed.final
    )
  end
  return choice
end

return inner

--- Orders the work of N between the modes and the points, with as few transforms as it can find.
---
--- A formula at the points reads *inputs*, each a combination that is brought back from the modes.
--- Its value is a *product*, which goes to the modes. Derivatives of products inside other products
--- take further rounds. There are two choices, and all four pairs are counted: whether terms under
--- one derivative are summed at the points or each distinct term is transformed once for all
--- fields; and whether a sum of fields' derivatives is one input or one for each derivative.
local combinations = require("merkgen.equations.fourier.combinations")
local mesh = require("merkgen.problem.mesh")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local schedule = {}

---@class WaveTerm
---@field field integer? its operand, or else
---@field product integer?
---@field is_aliased boolean? whether that product holds a field, and is no mere source
---@field orders integer[]
---@field filter Formula?
---@field coefficient Formula

--- A combination whose operands are all in modes.
---@class WaveSum
---@field terms WaveTerm[]
---@field constant Formula added at every point
---@field round integer the last in which one of its products or means is made; 0 if it has none

---@class SlowSchedule
---@field reads table<integer, true> the fields whose own values are read at the points
---@field inputs WaveSum[] at the points they follow the fields, as if they were further ones
---@field products { formula: Formula, round: integer, mean: Node? }[] over the leaves of a mesh.
--- Of one with a mean only that is taken, and it stays at the points
---@field outputs WaveSum[] one for each field
---@field dealias boolean whether inputs and products lose the upper third of their waves

---@param operand Formula
---@return boolean
local function needs_points(operand)
  return operand ~= 1 and operand.kind ~= "state"
end

--- Sums, at the points, all operands that stand under the same derivative. A lone one keeps its
--- coefficient outside if a derivative is to be taken anyway, as others may share it; and a complex
--- one, as C's product of complex numbers would not vectorise.
---@param combination Combination
---@param dealias boolean whether sources stay apart from the products of fields, which are cut
---@return Combination
local function summed(combination, dealias)
  local result, groups = {}, {}
  for _, summand in ipairs(combination) do
    local key = needs_points(summand.operand) and combinations.action(summand)
    key = key and dealias and not tree.holds(summand.operand, "state") and key .. " source" or key
    if not groups[key] then
      result[#result + 1] = { summand }
      groups[key] = key and result[#result]
    else
      table.insert(groups[key], summand)
    end
  end
  return tablex.imap(function(group)
    local first, sum = group[1], 0.0
    local is_plain = tablex.deepcompare(first.orders, combinations.NO_ORDERS)
    is_plain = is_plain and not (tree.is_complex(first.coefficient) or first.filter)
    if not needs_points(first.operand) or #group == 1 and not is_plain then
      return first
    end
    for _, summand in ipairs(group) do
      sum = tree.add(sum, tree.multiply(summand.coefficient, summand.operand))
    end
    return { operand = sum, orders = first.orders, filter = first.filter, coefficient = 1.0 }
  end, result)
end

--- Equal for equal combinations.
---@param combination Combination
---@return string
local function signature(combination)
  return table.concat(
    tablex.imap(function(summand)
      local re, im = tree.parts(summand.coefficient)
      local coefficient = re and ("%a %a"):format(re, im) or tostring(summand.coefficient)
      return ("%s %s %s"):format(summand.operand, combinations.action(summand), coefficient)
    end, combination),
    ";"
  )
end

--- What to work out.
---@class Demand
---@field rests Formula[] N, for each field; or none
---@field uniforms Formula[] whose means are needed too
---@field find fun(symbol: Formula): Filtered?
---@field dealias boolean

---@param demand Demand
---@param problem Problem
---@param choice { sums_products: boolean, sums_inputs: boolean }
---@return SlowSchedule
local function build(demand, problem, choice)
  local dealias, images = demand.dealias, problem.equations.nonlocal.images
  local plan = { reads = {}, inputs = {}, products = {}, dealias = dealias }
  local domain, read = problem.domain, combinations.reader(demand.find)
  local is_complex, fields = problem.scalar == "complex", #domain.fields
  local input_numbers, product_numbers, at_points, product = {}, {}, nil, nil

  --- The last round that a formula waits for.
  local function round_of(formula)
    local round = 0
    for _, node in ipairs(tree.nodes({ formula })) do
      local earlier = node.kind == "state" and plan.inputs[node.index - fields]
        or node.kind == "mean" and plan.products[product(node)]
      round = math.max(round, earlier and earlier.round or 0)
    end
    return round
  end

  function product(operand)
    if not product_numbers[operand] then
      local mean = operand.kind == "mean" and operand or nil
      local formula = at_points(mean and images[mean].source or operand)
      local round = round_of(formula) + 1
      table.insert(plan.products, { formula = formula, round = round, mean = mean })
      product_numbers[operand] = #plan.products
    end
    return product_numbers[operand]
  end

  local function in_modes(f)
    local sum = { terms = {}, constant = 0.0, round = 0 }
    for _, summand in ipairs(choice.sums_products and summed(read(f), dealias) or read(f)) do
      local term =
        { orders = summand.orders, filter = summand.filter, coefficient = summand.coefficient }
      sum.round = math.max(sum.round, round_of(summand.coefficient))
      if summand.operand == 1 then
        term, sum.constant = nil, summand.coefficient
      elseif needs_points(summand.operand) then
        term.product = product(summand.operand)
        term.is_aliased = tree.holds(summand.operand, "state")
        sum.round = math.max(sum.round, plan.products[term.product].round)
      else
        term.field = summand.operand.index
      end
      sum.terms[#sum.terms + 1] = term
    end
    return sum
  end

  local function input(f)
    local key = signature(read(f))
    if key == "" then
      return 0.0
    elseif not input_numbers[key] then
      local sum = in_modes(f)
      table.insert(plan.inputs, sum)
      input_numbers[key] = #plan.inputs
    end
    local number = input_numbers[key]
    local symbol = tree.symbol("state", "input" .. number, fields + number, is_complex)
    local leaf = mesh.neighbour(symbol, { 0, 0, 0 })
    return f.complex and leaf or tree.apply("creal", leaf)
  end

  at_points = tree.rewriter(function(f)
    local is_sum = choice.sums_inputs
      and (f.op == "+" or f.op == "-")
      and tree.holds(f, "derivative")
    for _, summand in ipairs(is_sum and read(f) or {}) do
      is_sum = is_sum and not needs_points(summand.operand)
    end
    if is_sum or f.op == "derivative" or f.kind == "state" and (dealias or images[f]) then
      return input(f)
    elseif f.kind == "state" then
      plan.reads[f.index] = true
      return mesh.neighbour(f, { 0, 0, 0 })
    end
    return f.kind == "coordinate" and mesh.position(domain, f.index, 0) or nil
  end)

  plan.outputs = tablex.imap(in_modes, demand.rests)
  tablex.foreachi(demand.uniforms, round_of)
  return plan
end

--- In one call of N, from modes to modes.
---@param plan SlowSchedule
---@return integer
function schedule.transforms(plan)
  local count = tablex.size(plan.reads) + #plan.inputs
  for _, product in ipairs(plan.products) do
    count = count + (product.mean and 0 or 1)
  end
  return count
end

---@param demand Demand
---@param problem Problem
---@return SlowSchedule
function schedule.plan(demand, problem)
  local best
  for _, sums_products in ipairs({ true, false }) do
    for _, sums_inputs in ipairs({ false, true }) do
      local choice = { sums_products = sums_products, sums_inputs = sums_inputs }
      local plan = build(demand, problem, choice)
      best = (not best or schedule.transforms(plan) < schedule.transforms(best)) and plan or best
    end
  end
  return best
end

return schedule

--- The `fused` kernel: each micro step as the affine map y <- R(h L) y + Q(s). A 1-D stencil gets
--- R(h L) as one wide stencil; a grid gets Horner's rule as a wavefront; any other L, Horner's rule
--- one level at a time.
local costs = require("merkgen.fast.costs")
local lanes = require("merkgen.fast.fused.lanes")
local levels = require("merkgen.fast.fused.levels")
local locals = require("merkgen.fast.subcycling.locals")
local marching = require("merkgen.fast.subcycling.marching")
local moments = require("merkgen.fast.subcycling.moments")
local number = require("merkgen.emit.number")
local operators = require("merkgen.operators")
local rational = require("merkgen.exact.rational")
local subcycling = require("merkgen.fast.subcycling")
local tablex = require("pl.tablex")

local fused = { name = "fused", refusal = marching.refusal, needs_constant_L = true }

---@param job Job
---@return Estimate
function fused.estimate(job)
  local product, unrolled = marching.product_cost(job)
  local estimate = marching.estimate(job, unrolled, function(tableau, terms)
    return #tableau.b * (product + job.size) + (terms - 1) * job.size
  end)
  for _, problem in ipairs(job.plan.problems) do
    local terms = #problem.forcing
    estimate.work = estimate.work + terms * #job.tableaux[problem.inner].b * product
  end
  return estimate
end

--- Less than `stages` in each micro step, and more at the start of each leg.
---@param job Job
---@return CostModel
function fused.cost(job)
  local product, is_unrolled = marching.product_cost(job)
  if is_unrolled then
    local stage = (2 + 0.22 * product) * costs.arithmetic(job)
    return marching.cost(job, 0.75 * stage, 150 + 20 * stage)
  end
  local pass = costs.pass(job)
  product = costs.product(job)
  if operators.ask(job.problem.L, "widens") then
    return marching.cost(job, 5 + 0.4 * product, 500 * #job.route.legs + 20 * pass + 30 * product)
  end
  return marching.cost(job, 0.6 * pass + 0.95 * product, 150 + 25 * pass + 10 * product)
end

---@param n integer
---@param k integer
---@return Rational
local function binomial(n, k)
  return k == 0 and rational.ONE or binomial(n - 1, k - 1) * n / k
end

---@param L SmallMatrix
---@param tableau Tableau
---@param terms integer
---@return MicroStep
local function in_locals(L, tableau, terms)
  local rows, scaled = moments.of(tableau, terms), {}
  for k = 1, #L.entries do
    scaled[k] = "hL" .. k
  end

  --- Horner's rule: result = sum over j from `top` down to 0 of (h L)^j addend(j).
  local function horner(out, result, top, addend)
    for j = top, 0, -1 do
      for i = 0, L.size - 1 do
        local above = j < top and locals.row_terms(L, i, ("%sv%d"):format(result, j + 1), scaled)
        local name = ("%s%s_%d"):format(result, j > 0 and "v" .. j or "", i)
        out:value("scalar", name, number.sum(tablex.insertvalues(addend(j, i), above or {})))
      end
    end
  end

  local function prepare(out)
    for k, value in ipairs(L.entries) do
      out:value("scalar", scaled[k], "h * " .. value)
    end
    for e = 0, terms - 1 do
      out:value("real", "h" .. e, e == 0 and "h" or ("h%d * ds"):format(e - 1))
    end
    for k = 0, terms - 1 do
      horner(out, "Q" .. k, #rows - 1, function(j, i)
        local addends = {}
        for d = k, terms - 1 do
          local weight = rows[j + 1][d - k + 1] * binomial(d, k)
          addends[#addends + 1] =
            number.times(weight, ("h%d * p%d_%d"):format(d - k, d, i), L.scalar)
        end
        return addends
      end)
    end
  end
  local function take(out)
    horner(out, "next", #rows, function(j, i)
      if j > 0 then
        return { number.times(rows[j][1], "y_" .. i, L.scalar) }
      end
      local forcing = tablex.imap(function(k)
        return ("Q%d_%d"):format(k, i)
      end, tablex.range(0, terms - 1))
      return { number.horner(forcing, "s"), "y_" .. i }
    end)
    for i = 0, L.size - 1 do
      out:line("y_%d = next_%d;", i, i)
    end
  end
  return { prepare = prepare, take = take }
end

---@param unit Unit
---@param job Job
---@param parts Operator[]
---@return Stepper
function fused.declare(unit, job, parts)
  if job.unrolled then
    return locals.declare(unit, job, in_locals)
  end
  subcycling.declare(unit, job)
  local degrees, plain, calls = moments.declare(unit, job), {}, {}
  unit:vector("relay")
  unit:include("fast/fused/micro_map.c")
  for _, part in ipairs(parts) do
    if lanes.serves(part, degrees) then
      calls[#calls + 1] = lanes.declare(unit, job, part, degrees)
    elseif part.layout and #part.layout.reach > 1 then
      calls[#calls + 1] = levels.declare_wavefront(unit, job, part)
    else
      plain[#plain + 1] = part
    end
  end
  calls[#calls + 1] = #plain > 0 and levels.declare_plain(unit, job, plain) or nil
  unit:include("fast/fused/advance.c", { parts = table.concat(calls, "\n") })
  return {
    uses_forcing = true,
    control = subcycling.control(unit),
    begin = subcycling.count,
    advance = function(writer, work)
      writer.out:line(
        "advance(solver, %s, %d, %s, H, %d, solver->leg_steps[%d], %s, %s);",
        subcycling.ROLES[work.leg.problem.inner],
        #work.forcing,
        work.forcing_array,
        work.from ~= work.start and 1 or 0,
        work.leg.index,
        work.from,
        work.to
      )
    end,
  }
end

return fused

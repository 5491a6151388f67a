--- The `stages` kernel: the inner tableau, stage by stage, with its zeros gone. A small problem
--- gets local variables. A large one gets one fused loop for each stage, which applies L, adds the
--- forcing, and forms the next stage's argument.
local locals = require("merkgen.kernels.locals")
local marching = require("merkgen.kernels.marching")
local number = require("merkgen.c.number")
local sweep = require("merkgen.c.sweep")
local tablex = require("pl.tablex")

local stages = { name = "stages", refusal = marching.refusal }

--- The weights that form the argument of a stage; one past the last stage, those of the result.
---@param tableau Tableau
---@param stage integer
---@return Rational[]
local function weights_for(tableau, stage)
  return tableau.a[stage] or tableau.b
end

---@param job Job
---@return Estimate
function stages.estimate(job)
  local product, unrolled = marching.product_cost(job)
  return marching.estimate(job, unrolled, function(tableau, terms)
    local weights = 0
    for stage = 2, #tableau.b + 1 do
      for _, weight in ipairs(weights_for(tableau, stage)) do
        weights = weights + (weight:is_zero() and 0 or 1)
      end
    end
    return #tableau.b * (product + (terms - 1) * job.size) + weights * job.size
  end)
end

--- The local that holds h times a weight.
---@param tableau Tableau
---@param stage integer
---@param j integer
---@return string
local function scaled_name(tableau, stage, j)
  return stage > #tableau.b and "hb" .. j or ("ha%d_%d"):format(stage, j)
end

--- Declares h times each nonzero weight among `columns`, and returns those columns.
---@param out Code
---@param scalar Scalar
---@param tableau Tableau
---@param stage integer
---@param columns integer[]
local function scale_weights(out, scalar, tableau, stage, columns)
  for _, j in ipairs(columns) do
    local scaled = number.times(weights_for(tableau, stage)[j], "h", scalar)
    out:value("real", scaled_name(tableau, stage, j), scaled)
  end
end

---@param tableau Tableau
---@param stage integer
---@return integer[] those whose slopes the stage's argument needs
local function columns_of(tableau, stage)
  local columns = {}
  for j, weight in ipairs(weights_for(tableau, stage)) do
    columns[#columns + 1] = not weight:is_zero() and j or nil
  end
  return columns
end

---@param tableau Tableau
---@param stage integer
---@param columns integer[]
---@param slope fun(j: integer): string
---@return string[]
local function increments(tableau, stage, columns, slope)
  return tablex.imap(function(j)
    return scaled_name(tableau, stage, j) .. " * " .. slope(j)
  end, columns)
end

--- The forcing's value at s, from coefficients named by `format`.
---@param terms integer
---@param format string
---@param s string
---@return string
local function forcing_at(terms, format, s)
  return number.horner(
    tablex.imap(function(d)
      return format:format(d)
    end, tablex.range(0, terms - 1)),
    s
  )
end

---@param L SmallMatrix
---@param tableau Tableau
---@param terms integer
---@return MicroStep
local function in_locals(L, tableau, terms)
  local last = #tableau.b
  local function increments_of(stage, i)
    return increments(tableau, stage, columns_of(tableau, stage), function(j)
      return ("k%d_%d"):format(j, i)
    end)
  end
  local function prepare(out)
    for stage = 2, last + 1 do
      scale_weights(out, L.scalar, tableau, stage, columns_of(tableau, stage))
    end
  end
  local function take(out)
    for stage = 1, last do
      local s, argument = "s", "y"
      if stage > 1 then
        s, argument = "s" .. stage, "Y" .. stage
        out:value("real", s, number.sum({ "s", number.times(tableau.c[stage], "ds", L.scalar) }))
        for i = 0, L.size - 1 do
          local terms_of_Y = { "y_" .. i, table.unpack(increments_of(stage, i)) }
          out:value("scalar", argument .. "_" .. i, number.sum(terms_of_Y))
        end
      end
      for i = 0, L.size - 1 do
        local slope = locals.row_terms(L, i, argument)
        table.insert(slope, 1, forcing_at(terms, "p%d_" .. i, s))
        out:value("scalar", ("k%d_%d"):format(stage, i), number.sum(slope))
      end
    end
    for i = 0, L.size - 1 do
      out:line("y_%d += %s;", i, number.sum(increments_of(last + 1, i)))
    end
  end
  return { prepare = prepare, take = take }
end

--- Which slopes outlive their own loop. The others go into the running sum at once.
---@param tableau Tableau
---@return table<integer, true>
local function kept_slopes(tableau)
  local kept = {}
  for stage = 3, #tableau.b do
    for _, j in ipairs(columns_of(tableau, stage)) do
      kept[j] = j < stage - 1 or kept[j]
    end
  end
  return kept
end

--- The loop of one stage. `sum` gathers y + h (b1 k1 + ...), and the next stage's Y is formed.
---@param unit Unit
---@param tableau Tableau
---@param terms integer
---@param stage integer
---@param sum_begun boolean
---@param needs_product boolean whether L's product needs a vector to wait in
---@return Sweep
---@return boolean adds_to_sum
local function stage_sweep(unit, tableau, terms, stage, sum_begun, needs_product)
  local kept, final, is_last = kept_slopes(tableau), #tableau.b + 1, stage == #tableau.b
  local argument, following = stage > 1 and "Y" .. stage or "y", "Y" .. stage + 1
  local ahead = is_last and {} or columns_of(tableau, stage + 1)
  local summed = tablex.filter(columns_of(tableau, final), function(j)
    return kept[j] and is_last or not kept[j] and j == stage
  end)

  local work = { linear = argument, product = following }
  work.reals = { "h", terms > 1 and "s" or nil }
  work.reads, work.writes = { argument }, { (not is_last or needs_product) and following or nil }
  if stage > 1 and (not is_last or not sum_begun) then
    table.insert(work.reads, "y")
  end
  for d = 0, terms - 1 do
    table.insert(work.reads, "p" .. d)
  end
  for _, j in ipairs(is_last and summed or ahead) do
    work.reads[#work.reads + 1] = j < stage and "k" .. j or nil
  end
  work.writes[#work.writes + 1] = kept[stage] and "k" .. stage or nil
  work.writes[#work.writes + 1] = #summed > 0 and "sum" or nil

  function work.prologue(out)
    scale_weights(out, unit.scalar, tableau, stage + 1, ahead)
    scale_weights(out, unit.scalar, tableau, final, summed)
    if #ahead + #summed == 0 then
      out:line("(void)h;")
    end
  end
  function work.body(out, v)
    local function slope(j)
      return j == stage and "k" or v.at("k" .. j)
    end
    out:line("const scalar k = %s + %s;", forcing_at(terms, v.at("p%d"), "s"), v.linear)
    if kept[stage] then
      out:line("%s = k;", v.at("k" .. stage))
    end
    if #summed > 0 then
      local base = v.at(sum_begun and "sum" or "y")
      out:line(
        "%s = %s + %s;",
        v.at("sum"),
        base,
        number.group(increments(tableau, final, summed, slope))
      )
    end
    if not is_last then
      local steps = increments(tableau, stage + 1, ahead, slope)
      out:line("%s = %s;", v.at(following), number.sum({ v.at("y"), table.unpack(steps) }))
    end
  end
  return work, #summed > 0
end

---@param unit Unit
---@param parts Operator[]
---@param name string
---@param tableau Tableau
---@param terms integer
---@return integer scratch how many vectors it needs
local function define_looped(unit, parts, name, tableau, terms)
  local calls, sum_begun, needs_product = {}, false, false
  for _, part in ipairs(parts) do
    needs_product = needs_product or part.needs_product == true
  end
  for stage = 1, #tableau.b do
    local work, adds = stage_sweep(unit, tableau, terms, stage, sum_begun, needs_product)
    work.name = ("%s_stage%d"):format(name, stage)
    calls[stage], sum_begun = sweep.define(unit, work, parts), sum_begun or adds
  end

  local out, scratch = unit:open_function("void", name, marching.PARAMETERS), 3
  for d = 0, terms - 1 do
    out:line("const scalar *const p%d = p[%d];", d, d)
  end
  for stage, kept in tablex.sort(kept_slopes(tableau)) do
    if kept then
      out:line("scalar *const k%d = solver->scratch[%d];", stage, scratch)
      scratch = scratch + 1
    end
  end
  for stage = 2, #tableau.b + (needs_product and 1 or 0) do
    out:line("scalar *const Y%d = solver->scratch[%d];", stage, 1 + stage % 2)
  end
  out:line("const scalar *y = from;")
  out:line("long long left = steps.count + (steps.rest > 0);")
  out:open("for (steps = first_stretch(steps); steps.count > 0; steps = next_stretch(steps))")
  out:line("const real h = (real)(H * steps.h);")
  out:open("for (long long step = 0; step < steps.count; ++step)")
  out:line("scalar *const sum = --left %% 2 ? solver->scratch[0] : to;")
  for stage, call in ipairs(calls) do
    if terms > 1 then
      local place = number.group({
        "(double)step",
        not tableau.c[stage]:is_zero() and number.ratio(tableau.c[stage]) or nil,
      })
      out:line("%ss = (real)(steps.s + %s * steps.h);", stage == 1 and "real " or "", place)
    end
    out:line("%s", call)
  end
  out:line("y = sum;")
  out:close()
  out:close()
  out:close()
  return scratch
end

---@param unit Unit
---@param job Job
---@param parts Operator[]
---@return Stepper
function stages.declare(unit, job, parts)
  if job.unrolled then
    return locals.declare(unit, job, in_locals)
  end
  unit.aligned_index = parts[1].layout and parts[1].layout.reach[1]
  local scratch = 0
  local stepper = marching.declare(unit, job, function(name, tableau, terms)
    scratch = math.max(scratch, define_looped(unit, parts, name, tableau, terms))
  end)
  unit:vectors("scratch", scratch)
  return stepper
end

return stages

--- The `stages` kernel for a large problem: one fused loop for each stage, which applies L, adds
--- the forcing, and forms the next stage's argument.
local marching = require("merkgen.fast.subcycling.marching")
local number = require("merkgen.emit.number")
local sums = require("merkgen.fast.stages.sums")
local sweep = require("merkgen.emit.sweep")
local tablex = require("pl.tablex")

local stage_loops = {}

--- Which slopes outlive their own loop. The others go into the running sum at once.
---@param tableau Tableau
---@return table<integer, true>
local function kept_slopes(tableau)
  local kept = {}
  for stage = 3, #tableau.b do
    for _, j in ipairs(sums.columns_of(tableau, stage)) do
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
  local ahead = is_last and {} or sums.columns_of(tableau, stage + 1)
  local summed = tablex.filter(sums.columns_of(tableau, final), function(j)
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
    sums.scale_weights(out, unit.scalar, tableau, stage + 1, ahead)
    sums.scale_weights(out, unit.scalar, tableau, final, summed)
    if #ahead + #summed == 0 then
      out:line("(void)h;")
    end
  end
  function work.body(out, v)
    local function slope(j)
      return j == stage and "k" or v.at("k" .. j)
    end
    out:line("const scalar k = %s + %s;", sums.forcing_at(terms, v.at("p%d"), "s"), v.linear)
    if kept[stage] then
      out:line("%s = k;", v.at("k" .. stage))
    end
    if #summed > 0 then
      local base = v.at(sum_begun and "sum" or "y")
      out:line(
        "%s = %s + %s;",
        v.at("sum"),
        base,
        number.group(sums.increments(tableau, final, summed, slope))
      )
    end
    if not is_last then
      local steps = sums.increments(tableau, stage + 1, ahead, slope)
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
function stage_loops.define(unit, parts, name, tableau, terms)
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
  out:open(
    "for (steps = first_equal_steps(steps); steps.count > 0; steps = next_equal_steps(steps))"
  )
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

return stage_loops

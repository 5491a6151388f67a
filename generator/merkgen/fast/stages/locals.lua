--- The `stages` kernel for a small problem: one micro step, in local variables.
local locals = require("merkgen.fast.subcycling.locals")
local number = require("merkgen.emit.number")
local sums = require("merkgen.fast.stages.sums")
local tablex = require("pl.tablex")

local stage_locals = {}

---@param L SmallMatrix
---@param tableau Tableau
---@param terms integer
---@return MicroStep
function stage_locals.micro_step(L, tableau, terms)
  local last = #tableau.b
  local function increments_of(stage, i)
    return sums.increments(tableau, stage, sums.columns_of(tableau, stage), function(j)
      return ("k%d_%d"):format(j, i)
    end)
  end
  local function scaled_entries(stage)
    return tablex.imap(function(k)
      return ("haL%d_%d"):format(stage, k)
    end, tablex.range(1, #L.entries))
  end
  -- With so few entries in L, a stage mostly waits for the one before. Taking h a (f + L Y) as
  -- h a f + (h a L) Y halves that wait.
  local function is_distributed(stage)
    return L.count > 0 and L.count <= L.size and not tableau.a[stage][stage - 1]:is_zero()
  end
  local function argument_of(stage, i)
    local sum = { "y_" .. i, table.unpack(increments_of(stage, i)) }
    if is_distributed(stage) then
      sum[#sum] = ("%s * f%d_%d"):format(sums.scaled_name(tableau, stage, stage - 1), stage - 1, i)
      local before = stage > 2 and "Y" .. stage - 1 or "y"
      tablex.insertvalues(sum, locals.row_terms(L, i, before, scaled_entries(stage)))
    end
    return number.sum(sum)
  end

  local function prepare(out)
    for stage = 2, last + 1 do
      sums.scale_weights(out, L.scalar, tableau, stage, sums.columns_of(tableau, stage))
      local is_needed = stage <= last and is_distributed(stage)
      for k, name in ipairs(is_needed and scaled_entries(stage) or {}) do
        out:value(
          "scalar",
          name,
          sums.scaled_name(tableau, stage, stage - 1) .. " * " .. L.entries[k]
        )
      end
    end
  end
  local function take(out)
    for stage = 1, last do
      local s, argument = "s", "y"
      if stage > 1 then
        s, argument = "s" .. stage, "Y" .. stage
        out:value("real", s, number.sum({ "s", number.times(tableau.c[stage], "ds", L.scalar) }))
        for i = 0, L.size - 1 do
          out:value("scalar", argument .. "_" .. i, argument_of(stage, i))
        end
      end
      for i = 0, L.size - 1 do
        local slope = locals.row_terms(L, i, argument)
        table.insert(slope, 1, ("f%d_%d"):format(stage, i))
        out:value("scalar", slope[1], sums.forcing_at(terms, "p%d_" .. i, s))
        out:value("scalar", ("k%d_%d"):format(stage, i), number.sum(slope))
      end
    end
    for i = 0, L.size - 1 do
      out:line("y_%d += %s;", i, number.sum(increments_of(last + 1, i)))
    end
  end
  return { prepare = prepare, take = take }
end

return stage_locals

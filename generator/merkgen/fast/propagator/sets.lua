--- The propagator with a set of maps for each H and m, one map from the start of each fast problem
--- to each of its nodes. It serves micro steps, a diagonal L, and a step that is written out.
local blocks = require("merkgen.fast.propagator.blocks")
local links = require("merkgen.fast.links")
local moments = require("merkgen.fast.subcycling.moments")
local subcycling = require("merkgen.fast.subcycling")
local tablex = require("pl.tablex")
local weighted = require("merkgen.fast.propagator.weighted")

local sets = {}

--- An adaptive run keeps this many sets, on a ladder with this many rungs in an octave.
---@param layout BlockLayout
---@return integer sets
---@return integer rungs
function sets.ladder(layout)
  if layout.shape.has_panels then
    return 4, 1
  elseif layout.groups * layout.shape.entries > 4096 then
    return 4, 2
  end
  return 16, 4
end

--- Declares what must come before the maps' own types.
---@param unit Unit
---@param job Job
function sets.begin(unit, job)
  if not job.problem.inner.exact then
    subcycling.declare(unit, job)
    moments.declare(unit, job)
    return
  end
  links.declare(unit, job.route)
  unit.declarations:line("static const struct {")
  unit.declarations:line("  int estimates; /* it serves only the error estimate */")
  unit.declarations:array(
    "} LEGS[]",
    tablex.imap(function(leg)
      return leg.estimates and "{1}" or "{0}"
    end, job.route.legs)
  )
end

---@param unit Unit
---@param job Job
---@param layout BlockLayout
---@param pattern Pattern? set if the step is written out
---@return Stepper
function sets.declare(unit, job, layout, pattern)
  local is_exact, is_weighted = job.problem.inner.exact, pattern or not layout.members
  local count, rungs = sets.ladder(layout)
  unit:constant("MAP_SETS", count, "that an adaptive run keeps")
  unit:constant("RUNGS_PER_OCTAVE", rungs, "on its ladder of steps")
  unit.flags.WITH_WEIGHTED_MAPS = is_weighted and true or false
  if is_weighted then
    weighted.declare(unit, job.route, layout)
  else
    unit:constant("MAPS_IN_A_SET", #job.route.legs, "one for each leg")
    unit.declarations:line("typedef struct step_map step_map;")
  end
  unit.fields:line("step_map *maps; /* for the step in hand */")
  unit.fields:line("struct map_cache *cache;")
  unit.reserve:line("reserve_sets(solver, memory);")
  unit.load:line("forget_sets(solver);")
  if unit.flags.WITH_PHI then
    unit:include("fast/propagator/diagonal.c")
  else
    blocks.declare_chain(unit)
  end
  if unit.flags.WITH_EXACT_MAP then
    unit:workspace("struct map", "links", "LINK_COUNT + 1")
    unit:include("fast/maps/links.c")
  end
  local control = is_exact and { state_at = "mapped_state_at" } or subcycling.control(unit, true)
  control.prepare, control.rung = "prepare_set", "rung_of_sets"
  unit:include("fast/propagator/sets.c")

  return {
    uses_forcing = not is_weighted,
    control = control,
    begin = function(out, is_step)
      subcycling.count(out, is_step and not is_exact)
      if pattern then
        out:line("step_map *const M = solver->maps;")
      end
      if is_weighted and (not is_step or job.plan.stage_count == 1) then
        out:line("(void)H;")
      end
    end,
    advance = function(writer, work)
      if pattern then
        weighted.write_out(writer, work, pattern)
      elseif is_weighted then
        weighted.write_diagonal(writer, work)
      else
        local call = "apply_leg(solver, %d, %s, %d, H, %s, %s);"
        writer.out:line(
          call,
          work.leg.index,
          work.forcing_array,
          #work.forcing,
          work.start,
          work.to
        )
      end
    end,
  }
end

return sets

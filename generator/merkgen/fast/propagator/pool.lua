--- The propagator for exact solves of blocks that are not written out: each leg is crossed with
--- maps from a pool, which templates/fast/propagator/pool.c fills as they come to pay.
local legs = require("merkgen.method.legs")
local number = require("merkgen.emit.number")
local tablex = require("pl.tablex")
local tuning = require("merkgen.tuning")

local pool = {}

--- The pool computes in double. A float problem up to this size does without it, as it may be meant
--- for a processor that has no other arithmetic.
local SMALL_FLOAT_PROBLEM = 64

--- Whether the pool takes a problem whose step is not written out.
---@param job Job
---@param layout BlockLayout
---@return boolean
function pool.serves(job, layout)
  local stays_in_float = job.problem.scalar == "float" and job.size <= SMALL_FLOAT_PROBLEM
  return job.problem.inner.exact and layout.members and not stays_in_float or false
end

---@param route Route
---@param layout BlockLayout
---@return integer maps that the steps may keep
function pool.size(route, layout)
  local lengths = {}
  for _, leg in ipairs(route.legs) do
    lengths[tostring(leg.length)] = true
  end
  local is_large = layout.groups * layout.shape.entries > tuning.large_map
  return tablex.size(lengths) + (is_large and tuning.large_pool_chain or tuning.pool_chain)
end

--- How often a map must be missed before it is made. A join takes the arithmetic of one use for
--- each row, but runs from the cache; and a run that has missed a map is likely to go on.
---@param layout BlockLayout
---@return integer
local function join_price(layout)
  return 2 + math.min(layout.shape.rows, 400) // 8
end

---@param unit Unit
---@param job Job
---@param layout BlockLayout
---@return Stepper
function pool.declare(unit, job, layout)
  unit:constant("LEG_DIVISOR", legs.least_uncut(job.route), "legs are multiples of H over this")
  unit:constant("STEP_MAPS", pool.size(job.route, layout), "that the pool keeps for steps")
  unit:constant("RECENT_CROSSINGS", 2 * #job.route.legs, "those of two steps")
  unit:constant("JOIN_PRICE", join_price(layout), "uses of a map that pay for a new one")
  unit.fields:line("struct map_pool *pool;")
  unit.reserve:line("reserve_pool(solver, memory);")
  unit:include("fast/propagator/pool.c")
  return {
    uses_forcing = true,
    control = {
      reset = "forget_pool",
      rung = "rung_of_pool",
      prepare = "prepare_pool",
      state_at = "pooled_state_at",
    },
    begin = function(out, is_step)
      if unit.flags.WITH_SHARED_START then
        out:line("begin_pooled_step(solver, %s);", is_step and "u" or "NULL")
      end
    end,
    advance = function(writer, work)
      writer:check(
        "cross_leg(solver, %s, %d, H, %s, %s, %s, %s)",
        work.forcing_array,
        #work.forcing,
        number.ratio(work.leg.offset),
        number.ratio(work.leg.length),
        work.from,
        work.to
      )
    end,
  }
end

return pool

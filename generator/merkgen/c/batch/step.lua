--- Writes take_step_in_lanes() with the single solver's own writer. Only the types differ, and how
--- a leg is crossed and N is called.
local code = require("merkgen.emit.code")
local matrices = require("merkgen.c.batch.matrices")
local number = require("merkgen.emit.number")
local step = require("merkgen.c.step")
local tablex = require("pl.tablex")

local lane_step = {}

---@param pattern LanePattern
---@return Stepper
local function stepper_for(pattern)
  return {
    uses_forcing = true,
    advance = function(writer, work)
      local vectors = { work.start, table.unpack(work.forcing) }
      for row = 0, pattern.size - 1 do
        local terms = {}
        for part, vector in ipairs(vectors) do
          local map = ("M[%d][%d]"):format(work.leg.index, part - 1)
          tablex.insertvalues(terms, matrices.row_terms(pattern, row, map, vector))
        end
        writer.out:line("%s[%d] = %s;", work.to, row, number.sum(terms))
      end
    end,
  }
end

---@param job Job
---@param pattern LanePattern
---@return string
function lane_step.define(job, pattern)
  local out = code.new()
  local in_lanes =
    tablex.merge(job, { size = pattern.size, unrolled = true, loop_free = true }, true)
  local writer = step.writer({ scalar = "double" }, in_lanes, stepper_for(pattern), out)
  writer.pool.type, writer.real, writer.home = "lane_real", "lane_real", "group"
  function writer.copy(_, to, from)
    return ("memcpy(%s, %s, sizeof(lane_real[REALS]))"):format(to, from)
  end
  function writer.evaluate(_, node, value, result)
    local time = number.sum({ "t", number.times(node, "H") })
    out:line("slow_in_lanes(solver, group, %s, %s, %s);", time, value, result)
  end
  function writer:record(work)
    for d, name in ipairs(job.plan.witness and work.forcing or {}) do
      out:line("if (keep & KEEP_ESTIMATE)")
      out:line("  %s;", self:copy(("group->forcing[%d]"):format(d - 1), name))
    end
  end

  out:comment(
    "One step in every lane. M[k][0] takes u, and M[k][d + 1] the forcing's s^d, along leg k."
  )
  out:open(
    "static inline void take_step_in_lanes(const %s_solver *solver, lane_group *group, "
      .. "const lane_real *N, lane_real *next, int keep)",
    job.problem.name
  )
  out:line("lane_matrix(*const M)[FORCING_TERMS + 1] = group->maps;")
  out:line("const lane_real t = group->t, H = group->H, *const u = group->u;")
  out:line("(void)solver, (void)keep, (void)t, (void)H;")
  writer:solve_problems()
  out:line("%s;", writer:copy("next", "u_next"))
  out:close()
  return out:text()
end

return lane_step

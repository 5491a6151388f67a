--- Writes take_step_in_lanes() with the single solver's own writer. Only the types differ, and how
--- a leg is crossed and N is called. Each fast problem is done for a few groups in turn, so that
--- one group's work fills the time in which another waits for its last result.
local code = require("merkgen.emit.code")
local matrices = require("merkgen.c.batch.matrices")
local number = require("merkgen.emit.number")
local step = require("merkgen.c.step")
local tablex = require("pl.tablex")

local lane_step = {}

---@param pattern LanePattern
---@param unforced table<integer, true> the components, from 0, in which N is always 0
---@return Stepper
local function stepper_for(pattern, unforced)
  return {
    uses_forcing = true,
    advance = function(writer, work)
      local maps = "to_" .. work.to
      local declaration = "lane_matrix *const %s = group->maps[maps_of[%d]];"
      writer.out:line(declaration, maps, work.leg.index)
      for row = 0, pattern.size - 1 do
        local terms = matrices.row_terms(pattern, row, maps .. "[0]", work.start)
        if not pattern.values[row] and #terms == 1 then
          terms[1] = ("%s[%d]"):format(work.start, row) -- L leaves it as it is
        end
        for d, vector in ipairs(work.forcing) do
          local map = ("%s[%d]"):format(maps, d)
          tablex.insertvalues(terms, matrices.row_terms(pattern, row, map, vector, unforced))
        end
        writer.out:line("%s[%d] = %s;", work.to, row, number.sum(terms))
      end
    end,
  }
end

--- The vectors that a problem makes for later ones.
---@param writer StepWriter
---@param problem FastProblem
---@return string[]
local function results_of(writer, problem)
  local names = {}
  for _, stop in ipairs(problem.stops) do
    for _, stage in ipairs(stop.stages) do
      names[#names + 1] = writer.last_read[stage] and "D" .. stage or nil
      for _, later in ipairs(writer.job.plan.problems) do
        names[#names + 1] = later.start == stage and writer.values[stage] or nil
      end
    end
  end
  return names
end

--- Makes the writer put each part of the step in a loop over the groups.
---@param writer StepWriter
---@return string[] kept the vectors that pass from one loop to another, once all is written
local function take_turns(writer)
  local out, kept = writer.out, {}
  function writer:write_part(problem, write)
    local first_line = #out.lines + 1
    out:open("for (int g = 0; g < count; ++g)")
    out:line("lane_group *const group = groups[g];")
    out:value("lane_real", "t", "group->t")
    out:value("lane_real", "H", "group->H")
    if not problem or problem.start == 1 then
      out:value("lane_real *const", "u", "group->u")
    end
    out:value("lane_real *const", "N", "group->slow")
    for _, name in ipairs(kept) do
      out:value("lane_real *const", name, ("kept[g].%s"):format(name))
    end
    write()
    for _, name in ipairs(problem and results_of(self, problem) or {}) do
      out:line("%s;", self:copy("kept[g]." .. name, name))
      kept[#kept + 1] = name
    end
    if problem == self.job.plan.problems[#self.job.plan.problems] then
      out:line("%s;", self:copy("keep ? group->trial : group->u", "u_next"))
    end
    out:close()
    out:prune(first_line)
  end
  return kept
end

---@param job Job
---@param pattern LanePattern
---@param unforced table<integer, true>
---@return string
function lane_step.define(job, pattern, unforced)
  local body, changes = code.new(), { size = pattern.size, unrolled = true, loop_free = true }
  local in_lanes, stepper = tablex.merge(job, changes, true), stepper_for(pattern, unforced)
  local writer = step.writer({ scalar = "double" }, in_lanes, stepper, body)
  writer.pool.type, writer.real, writer.home = "lane_real", "lane_real", "group"
  function writer.copy(_, to, from)
    return ("copy_lanes(%s, %s)"):format(to, from)
  end
  function writer.evaluate(_, node, value, result)
    local time = number.sum({ "t", number.times(node, "H") })
    body:line("slow_in_lanes(solver, group, %s, %s, %s);", time, value, result)
  end
  function writer:record(work)
    for d, name in ipairs(job.plan.witness and work.forcing or {}) do
      body:line("if (keep & KEEP_ESTIMATE)")
      body:line("  %s;", self:copy(("group->forcing[%d]"):format(d - 1), name))
    end
  end
  body.indent = "  "
  local kept = take_turns(writer)
  writer:solve_problems()

  local out = code.new()
  out:comment("One step of some groups, from `u` and `slow`. Leg k uses maps_of[k].")
  out:open(
    "static inline void take_step_in_lanes(const merk_solver *solver, lane_group *const *groups, "
      .. "int count, const int *maps_of, int keep)"
  )
  if #kept > 0 then
    out:open("struct")
    out:line("lane_real %s[REALS];", table.concat(kept, "[REALS], "))
    out:close(" kept[GROUPS_IN_TURN];")
  end
  out:line("(void)solver, (void)keep;")
  out:blank()
  out:verbatim(body:text())
  out:close()
  return out:text()
end

return lane_step

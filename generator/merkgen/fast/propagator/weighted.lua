--- A stage as U = E u + W1 N + W2 D2 + ..., as in an ExpRK method: each W is the sum of a leg's
--- maps for the powers of s, with the weights that its source has in the forcing. It serves a step
--- that is written out, and a diagonal L.
local number = require("merkgen.emit.number")
local rational = require("merkgen.exact.rational")
local sources = require("merkgen.fast.sources")
local tablex = require("pl.tablex")

local weighted = {}

---@param route Route
---@param with_estimate boolean
---@return integer count of the maps in a step
function weighted.count(route, with_estimate)
  local count = 0
  for _, leg in ipairs(route.legs) do
    if with_estimate or not leg.estimates then
      count = count + 1 + #sources.of(leg.problem.forcing)
    end
  end
  return count
end

--- Such as U3_E or U3_W2.
---@param leg Leg
---@param source integer? nil for the start
---@return string
local function map_name(leg, source)
  local stage = leg.stop and leg.stop.stages[1]
  local target = leg.problem.witnesses and "WITNESS"
    or stage and "U" .. stage
    or leg.stop and "NEXT"
    or "EMBEDDED"
  return target .. (source and "_W" .. source or "_E")
end

---@param forcing Forcing
---@param source integer
---@return string
local function weights_of(forcing, source)
  local weights = tablex.new(#forcing, rational.ZERO)
  for d, terms in ipairs(forcing) do
    for _, term in ipairs(terms) do
      weights[d] = term.source == source and term.weight or weights[d]
    end
  end
  return table.concat(tablex.imap(number.ratio, weights), ", ")
end

--- Declares the names of the step's maps, and how each is made.
---@param unit Unit
---@param route Route
---@param layout BlockLayout
function weighted.declare(unit, route, layout)
  local out, firsts, rows = unit.declarations, {}, {}
  out:blank()
  out:comment("The maps of a step. Stage j is Uj = Uj_E u + Uj_W1 N + Uj_W2 D2 + ...")
  out:open("enum")
  for k, leg in ipairs(route.legs) do
    local names = { map_name(leg) }
    for _, source in ipairs(sources.of(leg.problem.forcing)) do
      names[#names + 1] = map_name(leg, source)
      rows[#rows + 1] = ("[%s] = {%s},"):format(
        names[#names],
        weights_of(leg.problem.forcing, source)
      )
    end
    firsts[k] = names[1]
    out:line("%s,", table.concat(names, ", "))
  end
  out:line("MAPS_IN_A_SET")
  out:close(";")
  out:line("static const int FIRST_MAP_OF_LEG[] = {%s, MAPS_IN_A_SET};", table.concat(firsts, ", "))
  out:comment("Of each W's source in the forcing, for the powers of s.")
  out:array(
    "static const double FORCING_WEIGHTS[MAPS_IN_A_SET][FORCING_TERMS]",
    tablex.imap(function(row)
      return row:sub(1, -2)
    end, rows)
  )
  -- Long maps are staggered, as they would else meet in the same sets of the cache.
  local stagger = layout.groups > 16 and " + 72" or ""
  out:line("typedef scalar step_map[GROUP_COUNT * GROUP_ENTRIES%s];", stagger)
end

---@param writer StepWriter
---@param work FastWork
---@param pattern Pattern
function weighted.write_out(writer, work, pattern)
  for row = 0, writer.job.size - 1 do
    local function product(source, vector)
      return number.group(tablex.imap(function(entry)
        local factor = ("M[%s][%d] * "):format(map_name(work.leg, source), entry.place)
        return ("%s%s[%d]"):format(
          entry.is_one and not source and "" or factor,
          vector,
          entry.column
        )
      end, pattern.rows[row]))
    end
    local sums = { product(nil, work.start) }
    for k, source in ipairs(sources.of(work.leg.problem.forcing)) do
      sums[k + 1] = product(source, source == 1 and "N" or "D" .. source)
    end
    writer.out:line("%s[%d] = %s;", work.to, row, number.sum(sums))
  end
end

---@param writer StepWriter
---@param work FastWork
function weighted.write_diagonal(writer, work)
  local list = sources.of(work.leg.problem.forcing)
  writer:sweep({
    name = "propagate_to_" .. work.to,
    reads = tablex.insertvalues({ work.start }, sources.reads(list)),
    writes = { work.to },
    prologue = function(out)
      out:line("step_map *const M = solver->maps;")
    end,
    body = function(out, v)
      local values = sources.values(writer, out, list, v.index)
      local terms = { ("M[%s][i] * %s"):format(map_name(work.leg), v.at(work.start)) }
      for k, source in ipairs(list) do
        terms[k + 1] = ("M[%s][i] * %s"):format(map_name(work.leg, source), values[source])
      end
      out:line("%s = %s;", v.at(work.to), number.sum(terms))
    end,
  })
end

return weighted

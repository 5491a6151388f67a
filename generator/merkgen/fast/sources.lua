--- N and the D's in a step's C, and the forcings that are summed from them. Source 1 is N, and
--- source j is Dj. A MERB step holds each Dj itself, and has HV as one more source.
local forcings = require("merkgen.method.forcing")
local number = require("merkgen.emit.number")
local tablex = require("pl.tablex")

local sources = {}

--- The vector in which N's value at a stage is kept.
---@param source integer
---@param plan Plan?
---@return string
function sources.vector(source, plan)
  local letter = plan and plan.linearises and "D" or "N"
  return source == forcings.DRIFT and "HV" or source == 1 and "N" or letter .. source
end

--- The sources of a forcing, in rising order.
---@param forcing Forcing
---@return integer[]
function sources.of(forcing)
  local list = {}
  for _, terms in ipairs(forcing) do
    for _, term in ipairs(terms) do
      list[#list + 1] = not tablex.find(list, term.source) and term.source or nil
    end
  end
  table.sort(list)
  return list
end

--- The vectors that a sweep must read for these sources.
---@param list integer[]
---@param plan Plan?
---@return string[]
function sources.reads(list, plan)
  if plan and plan.linearises then
    return tablex.imap(sources.vector, list, plan)
  end
  local reads = { list[1] and "N" }
  for _, source in ipairs(list) do
    reads[#reads + 1] = source > 1 and sources.vector(source) or nil
  end
  return reads
end

--- One component of N or of each D. An unrolled step has its D's at hand; a loop forms them as it
--- goes, which saves a pass over memory.
---@param writer StepWriter
---@param out Code
---@param list integer[]
---@param index integer|string
---@return table<integer, string> by source
function sources.values(writer, out, list, index)
  local values = {}
  for _, source in ipairs(list) do
    local name = source == 1 and "N" or "D" .. source
    if writer.job.plan.linearises then
      values[source] = ("%s[%s]"):format(sources.vector(source, writer.job.plan), index)
    elseif source == 1 or writer.job.unrolled then
      values[source] = ("%s[%s]"):format(name, index)
    else
      out:line("const scalar %s = N%d[%s] - N[%s];", name, source, index, index)
      values[source] = name
    end
  end
  return values
end

--- Sets each target to its sum of N and D's, times `factor` and plus `base` if those are given.
---@param writer StepWriter
---@param name string
---@param targets string[]
---@param sums Term[][]
---@param base string?
---@param factor string?
function sources.combine(writer, name, targets, sums, base, factor)
  local list = sources.of(sums)
  writer:sweep({
    name = name,
    reals = { factor },
    reads = tablex.insertvalues({ base }, sources.reads(list, writer.job.plan)),
    writes = targets,
    body = function(out, v)
      local values = sources.values(writer, out, list, v.index)
      for k, target in ipairs(targets) do
        local terms = tablex.imap(function(term)
          return number.times(term.weight, values[term.source], writer.unit.scalar)
        end, sums[k])
        local sum = base and ("%s + %s * %s"):format(v.at(base), factor, number.group(terms))
        out:line("%s = %s;", v.at(target), sum or number.sum(terms))
      end
    end,
  })
end

--- Forms a forcing's coefficients. One that is just N needs no vector of its own.
---@param writer StepWriter
---@param problem FastProblem
---@param label string
---@param lasting boolean whether they must outlive the step
---@return string[] names
function sources.form_forcing(writer, problem, label, lasting)
  local names, targets, sums = {}, {}, {}
  for d, terms in ipairs(problem.forcing) do
    local is_bare = #terms == 1 and terms[1].source <= 1 and terms[1].weight:to_integer() == 1
    if writer.job.plan.linearises and (is_bare or #terms == 0) then
      names[d] = is_bare and sources.vector(terms[1].source) or "zero"
    elseif is_bare and not (lasting and writer.job.unrolled) then
      names[d] = "N"
    else
      local name = ("%s_s%d"):format(label, d - 1)
      names[d] = lasting and writer.pool:lasting(name) or writer.pool:declare(name)
      targets[#targets + 1], sums[#sums + 1] = name, terms
    end
  end
  if #targets > 0 then
    sources.combine(writer, "form_" .. label, targets, sums)
  end
  return names
end

return sources

--- A tableau as the affine map of one micro step, for the kernels that use that map directly:
--- y + sum_j (h L)^j (m[j][0] h L y + h sum_e m[j][e] ds^e q_e), where m[j][e] = b^T A^j c^e and
--- q_e are the forcing's Taylor coefficients where the micro step begins.
local linear = require("merkgen.method.linear")
local number = require("merkgen.emit.number")
local tablex = require("pl.tablex")

local moments = {}

--- rows[j + 1][e + 1] = m[j][e].
---@param tableau Tableau
---@param terms integer
---@return Rational[][] rows
function moments.of(tableau, terms)
  return linear.moments(tableau, terms - 1)
end

--- Declares moments_for(), which serves both roles.
---@param unit Unit
---@param job Job
---@return integer[] degrees of the stability polynomials, each once
function moments.declare(unit, job)
  local out, tables, degrees = unit.declarations, {}, {}
  local tableaux = job.tableaux
  local roles = tableaux.stages == tableaux.final and { "final" } or { "stages", "final" }
  for k, role in ipairs(roles) do
    tables[k] = moments.of(tableaux[role], job.route.terms)
    degrees[#degrees + 1] = #tables[k] ~= degrees[1] and #tables[k] or nil
  end
  if unit.included["fast/subcycling/moments.c"] then
    return degrees
  end
  unit.included["fast/subcycling/moments.c"] = true
  unit:constant("POWERS", math.max(table.unpack(degrees)), "the highest power of L in a micro step")
  out:blank()
  out:verbatim(unit:render("fast/subcycling/moments.c"))
  out:open("static const moments MOMENTS[] =")
  for _, rows in ipairs(tables) do
    out:line("{%d, {", #rows)
    for _, row in ipairs(rows) do
      out:line("  {%s},", table.concat(tablex.imap(number.ratio, row), ", "))
    end
    out:line("}},")
  end
  out:close(";")
  out:blank()
  out:open("static const moments *moments_for(int inner)")
  out:line(#tables > 1 and "return &MOMENTS[inner];" or "return (void)inner, MOMENTS;")
  out:close()
  out:blank()
  return degrees
end

return moments

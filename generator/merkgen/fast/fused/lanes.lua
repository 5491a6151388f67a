--- The inner loops of templates/fast/fused/lanes.c: a wide stencil over vectors whose lanes hold
--- far-apart stretches of the grid. Each vector is loaded once, and slides through the
--- registers until the stencil has passed it, so a sweep can work in place.
local code = require("merkgen.emit.code")
local number = require("merkgen.emit.number")
local registers = require("merkgen.emit.lanes")
local tablex = require("pl.tablex")
local tuning = require("merkgen.tuning")

local lanes = {}

local UNROLL = tuning.sweep_unroll

---@param part Operator
---@param degrees integer[]
---@return boolean
function lanes.serves(part, degrees)
  local reach = part.layout and part.layout.reach or {}
  return #reach == 1 and reach[1] * math.max(table.unpack(degrees)) <= tuning.widest_stencil
end

---@param out Code
---@param name string
---@param reach integer
---@param addends integer
---@param symmetric boolean
local function define_sweep(out, name, reach, addends, symmetric)
  out:blank()
  out:open(
    "static void %s(ptrdiff_t depth, const scalar *w, const lanes *x, lanes *const *Q, real s, "
      .. "lanes *out)",
    name
  )
  for k = 0, symmetric and reach or 2 * reach do
    out:line("const scalar w%d = w[%d];", k, k - reach)
  end
  for k = 0, addends - 1 do
    out:line("const lanes *const Q%d = Q[%d];", k, k)
  end
  if addends < 2 then
    out:line(addends == 0 and "(void)Q, (void)s;" or "(void)s;")
  end
  local function load(type, first, last, index)
    local loads = tablex.imap(function(k)
      return ("x%d = x[%s]"):format(k, index:format(k - reach))
    end, tablex.range(first, last))
    out:line("%s %s;", type, table.concat(loads, ", "))
  end
  if reach > 0 then
    load("lanes", 0, 2 * reach - 1, "%d")
  end
  out:open("for (ptrdiff_t j = 0; j < depth; j += %d)", UNROLL)
  load("const lanes", 2 * reach, 2 * reach + UNROLL - 1, "j + %d")
  for row = 0, UNROLL - 1 do
    local terms = {}
    for k = 0, addends - 1 do
      terms[k + 1] = ("Q%d[j + %d]"):format(k, row)
    end
    terms = { number.horner(terms, "s") }
    for k = 0, symmetric and reach or 2 * reach do
      local mirror = symmetric and k < reach and "x" .. row + 2 * reach - k or nil
      terms[#terms + 1] = ("w%d * %s"):format(k, number.group({ "x" .. row + k, mirror }))
    end
    out:line("out[j + %d] = %s;", row, number.sum(terms))
  end
  for k = 0, 2 * reach - 1 do
    out:line("x%d = x%d;", k, k + UNROLL)
  end
  out:close()
  out:close()
end

---@param unit Unit
---@param job Job
---@param part Operator
---@param degrees integer[] of the stability polynomials
---@return string call a statement for advance()
function lanes.declare(unit, job, part, degrees)
  local sweeps, cases, wanted = code.new(), code.new(), {}
  for _, degree in ipairs(degrees) do
    wanted[degree - 1] = wanted[degree - 1] or 1
    wanted[degree] = job.route.terms
  end
  for degree, most in tablex.sort(wanted) do
    for addends = 0, most do
      local name = ("sweep_degree%d_plus%d"):format(degree, addends)
      define_sweep(sweeps, name, degree * part.layout.reach[1], addends, part.layout.symmetric)
      cases:case(
        ("%d * (FORCING_TERMS + 1) + %d"):format(degree, addends),
        name .. "(depth, w, x, Q, s, out);"
      )
    end
  end
  unit:constant(
    "STENCIL_SYMMETRIC",
    part.layout.symmetric and 1 or 0,
    "it reads the same backwards"
  )
  unit:constant("SWEEP_UNROLL", UNROLL, "vectors that one pass of a sweep writes")
  unit:constant("CACHED_POINTS", tuning.window_points, "of a window")
  registers.declare(unit)
  unit.fields:line("struct window *windows; /* one for each thread */")
  unit:workspace("wide", "stencil_powers", "(size_t)STENCIL_BLOCKS * (POWERS + 1) * WIDE_SIZE")
  unit.fields:line("double stencil_norm;")
  unit.reserve:line("reserve_windows(solver, memory);")
  unit.load:line("raise_stencils(solver);")
  unit:include("fast/fused/wide_stencil.c")
  unit:include("fast/fused/window.c")
  unit:include("fast/fused/lanes.c", { sweeps = sweeps:text(), cases = cases:text() })
  return "advance_stencils(solver, problem, steps, from, to);"
end

return lanes

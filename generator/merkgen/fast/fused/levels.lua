--- The loops of Horner's rule, out = scale L x + sum_k weight[k] input[k], one for each number of
--- inputs. templates/fast/fused/horner.c chains them into micro steps.
local code = require("merkgen.emit.code")
local grid = require("merkgen.operators.grid")
local number = require("merkgen.emit.number")
local sweep = require("merkgen.emit.sweep")
local tablex = require("pl.tablex")
local taps = require("merkgen.operators.taps")
local tuning = require("merkgen.tuning")

local levels = {}

---@param count integer
---@param format string with up to two places for the input's number
---@return string[]
local function for_inputs(count, format)
  return tablex.imap(function(k)
    return format:format(k, k)
  end, tablex.range(0, count - 1))
end

---@param unit Unit
---@param job Job
local function declare_horner(unit, job)
  if not unit.included["fast/fused/horner.c"] then
    unit:constant("MAX_STEPS_IN_A_PASS", tuning.steps_in_a_pass, "micro steps in a chain")
    unit:vectors("Q", job.route.terms)
    unit:include("fast/fused/horner.c")
  end
end

--- For operators that are applied to a whole vector at a time.
---@param unit Unit
---@param job Job
---@param parts Operator[]
---@return string call a statement for advance()
function levels.declare_plain(unit, job, parts)
  declare_horner(unit, job)
  unit:vector("level")
  local cases = code.new()
  for count = 1, job.route.terms + 1 do
    local weights, inputs = for_inputs(count, "a%d"), for_inputs(count, "x%d")
    sweep.define(unit, {
      name = "apply_level" .. count,
      reals = { "scale", table.unpack(weights) },
      reads = { "x", table.unpack(inputs) },
      writes = { "out" },
      linear = "x",
      product = "out",
      body = function(out, v)
        local sum = number.sum(for_inputs(count, "a%d * " .. v.at("x%d")))
        out:line("%s = %s + scale * (%s);", v.at("out"), sum, v.linear)
      end,
    }, parts)
    local arguments = for_inputs(count, "at->weight[%d]")
    tablex.insertvalues(arguments, { "x", table.unpack(for_inputs(count, "at->input[%d]")) })
    local call = "apply_level%d(solver, at->scale, %s, out);"
    cases:case(count, call:format(count, table.concat(arguments, ", ")))
  end
  unit:include("fast/fused/levels.c", { cases = cases:text() })
  return "advance_by_horner(solver, evaluate_levels, 0, 1, problem, steps, from, to);"
end

--- For grids, which are applied to one line at a time.
---@param unit Unit
---@param job Job
---@param part Operator
---@return string call a statement for advance()
function levels.declare_wavefront(unit, job, part)
  declare_horner(unit, job)
  local out, cases = unit.functions, code.new()
  for count = 1, job.route.terms + 1 do
    local name = "apply_to_line" .. count
    cases:case(count, name .. "(nx, weights, lines, at, input, out);")
    out:blank()
    out:open(
      "static void %s(ptrdiff_t nx, const scalar *weights, const scalar *const *lines, "
        .. "const horner_level *at, const scalar *const *input, scalar *restrict out)",
      name
    )
    taps.load(out, part.layout, "at->scale * weights[%d]")
    out:line("const scalar *const x = lines[0];")
    grid.declare_lines(out, part.layout, function(tap)
      local before = tap.axis == 2 and 0 or 2 * part.layout.reach[2]
      return ("lines[%d]"):format(before + 2 * math.abs(tap.offset) - (tap.offset < 0 and 1 or 0))
    end)
    for k = 0, count - 1 do
      out:line("const scalar *const x%d = input[%d];", k, k)
      out:line("const real a%d = at->weight[%d];", k, k)
    end
    local terms = taps.sum(part.layout, function(tap)
      return tap.axis > 1 and grid.line_name(tap) .. "[i]" or taps.beside("x", tap.offset)
    end)
    out:line("for (ptrdiff_t i = 0; i < nx; ++i)")
    out:line(
      "  out[i] = %s;",
      number.sum(tablex.insertvalues(for_inputs(count, "a%d * x%d[i]"), terms))
    )
    out:close()
  end
  unit:constant("RING_BYTES", tuning.ring_bytes, "that a pass may keep in the cache")
  unit.fields:line("scalar *rings;")
  unit.fields:line("size_t ring_size; /* for each thread */")
  unit.reserve:line("reserve_rings(solver, memory);")
  unit:include("fast/fused/wavefront.c", { cases = cases:text() })
  return "advance_grids(solver, problem, steps, from, to);"
end

return levels

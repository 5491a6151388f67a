--- The C for what a problem file states besides its equations: tables, observables and events.
--- Their formulas stand beside N, where none of the integrator's own names is declared yet.
local code = require("merkgen.emit.code")
local entry = require("merkgen.problem.entry")
local formulas = require("merkgen.emit.formulas")
local tablex = require("pl.tablex")
local template = require("merkgen.emit.template")
local tree = require("merkgen.formula.tree")

local model = {}

local TAKEN = { "state", "out", "options", "event", "at", "every", "count", "means" }

--- The count of an event that has no end.
local ENDLESS = 1e300

--- Opens a function of the problem's own, and marks its parameters as used.
---@param out Code
---@param problem Problem
---@param name string
---@param parameters string with @ for the problem's name
local function open_body(out, problem, name, parameters)
  out:open((("static inline void @_%s_body(%s)"):format(name, parameters):gsub("@", problem.name)))
  out:line("%s;", parameters:gsub("[^,]*[ *]", " (void)"):sub(2))
end

---@param out Code
---@param problem Problem
---@param list Formula[]
---@param targets string[]
---@param in_double boolean? also where the state is float
local function assign(out, problem, list, targets, in_double)
  local widened = in_double and problem.scalar == "float"
  problem = widened and tablex.update(tablex.copy(problem), { scalar = "double" }) or problem
  formulas.assign(out, problem, list, {
    taken = TAKEN,
    load = formulas.load_from_state,
    spell = function(f)
      local mean = tree.op(f) == "symbol" and f.kind == "mean" and ("means[%d]"):format(f.index - 1)
      return mean and problem.scalar == "complex" and not f.complex and "creal(" .. mean .. ")"
        or mean
    end,
    target = function(i)
      return targets[i]
    end,
  })
end

---@param unit Unit
---@param problem Problem
---@return string[] names in quotes, which must stand where no word is renamed
local function declare_tables(unit, problem)
  local out, names, members = unit.declarations, {}, {}
  unit:constant("LOOKUP_COUNT", #problem.tables, "tables in the problem file")
  for k, lookup in ipairs(problem.tables) do
    local numbers = {}
    for row, x in ipairs(lookup.x) do
      numbers[2 * row - 1], numbers[2 * row] = entry.literal(x), entry.literal(lookup.y[row])
    end
    out:array(("static const double LOOKUP_ROWS_%d[]"):format(k - 1), numbers)
    names[k], members[k] =
      ('"%s"'):format(lookup.name), ("{LOOKUP_ROWS_%d, %d}"):format(k - 1, #lookup.x)
  end
  out:array("static const merk_table LOOKUPS_OF_FILE[LOOKUP_COUNT]", members)
  unit:include("driver/table_checks.c")
  unit.fields:line("merk_table lookups[LOOKUP_COUNT]; /* once the caller has set one */")
  return names
end

---@param unit Unit
---@param problem Problem
---@param out Code beside N
local function declare_observables(unit, problem, out)
  local list, targets = {}, {}
  for k, part in ipairs(problem.observables) do
    list[k], targets[k] = part.formula, ("out[%d]"):format(k - 1)
  end
  local parameters = "double t, const @_scalar *state, const @_options *options, @_scalar *out"
  local has_means = tablex.find_if(list, tree.holds, "mean")
  open_body(
    out,
    problem,
    "observables",
    parameters .. (has_means and ", const @_scalar *means" or "")
  )
  assign(out, problem, list, targets)
  out:close()
  out:blank()
  local observe = code.new()
  if has_means then
    observe:open("if (take_means(solver, t, u) != MERK_OK)")
    observe:line("for (int k = 0; k < MERK_OBSERVABLE_COUNT; ++k)")
    observe:line("  out[k] = NAN;")
    observe:line("return MERK_ERROR_UNDETERMINED;")
    observe:close()
  end
  observe:line(
    "merk_observables_body(t, u, &solver->options, out%s);",
    has_means and ", solver->means" or ""
  )
  unit:include("driver/observables.c", { observe = observe:text() })
end

---@param out Code
---@param problem Problem
local function write_schedules(out, problem)
  local list, targets = {}, {}
  for k, event in ipairs(problem.events) do
    local count = event.count or event.every and ENDLESS or event.at and 1.0 or 0.0
    local schedule = { at = event.at or 0.0, every = event.every or 1.0, count = count }
    for key, f in tablex.sort(schedule) do
      list[#list + 1], targets[#list + 1] = f, ("%s[%d]"):format(key, k - 1)
    end
  end
  out:comment("When each event fires: `count` times, from `at`.")
  local parameters = "const @_options *options, double *at, double *every, double *count"
  open_body(out, problem, "schedule", parameters)
  assign(out, problem, list, targets, true)
  out:close()
end

---@param out Code
---@param problem Problem
local function write_jumps(out, problem)
  out:comment("What each event does to the state.")
  local sets_any = tablex.find_if(problem.events, function(event)
    return event.set[1]
  end)
  local parameters = "size_t event, double t, %s@_scalar *state, const @_options *options"
  open_body(out, problem, "jump", parameters:format(sets_any and "" or "const "))
  for k, event in ipairs(problem.events) do
    local list, targets = {}, {}
    for i, change in ipairs(event.set) do
      local state = change.state
      list[i] = change.formula
      targets[i] = ("state[%d] /* %s */"):format(state.symbol.index - 1, state.name)
    end
    if #list > 0 then
      out:open("if (event == %d)", k - 1)
      assign(out, problem, list, targets)
      out:close()
    end
  end
  out:close()
end

---@param unit Unit
---@param problem Problem
---@param out Code beside N
local function declare_events(unit, problem, out)
  local margins, targets, places, stops = {}, {}, {}, {}
  for k, event in ipairs(problem.events) do
    places[k], stops[k] = event.margin and #margins or -1, event.stop and 1 or 0
    if event.margin then
      margins[#margins + 1], targets[#margins + 1] = event.margin, ("out[%d]"):format(#margins)
    end
  end
  write_schedules(out, problem)
  out:blank()
  out:comment("For each condition, a value that is positive where it holds.")
  local parameters = "double t, const @_scalar *state, const @_options *options, "
    .. (margins[1] and "double *out" or "const double *out")
  open_body(out, problem, "margins", parameters)
  assign(out, problem, margins, targets, true)
  out:close()
  out:blank()
  write_jumps(out, problem)

  unit:constant("EVENT_COUNT", #problem.events, "in the problem file")
  unit:constant("CONDITION_COUNT", #margins, "those of them that have `when`")
  unit.declarations:array("static const int CONDITION_OF[EVENT_COUNT]", places)
  unit.declarations:array("static const int EVENT_STOPS[EVENT_COUNT]", stops)
  unit.fields:verbatim(unit:render("driver/agenda_state.c"))
  unit:vector("jumped")
end

--- What stands before N, after it, and in the driver.
---@param unit Unit
---@param problem Problem
---@return string before_slow
---@return string beside_slow
---@return string in_driver
function model.declare(unit, problem)
  local before, beside = "", code.new()
  local in_driver = unit:render(#problem.events > 0 and "driver/agenda.c" or "driver/no_agenda.c")
  if #problem.tables > 0 then
    local names = code.new()
    names:array("static const char *const TABLE_NAMES[]", declare_tables(unit, problem))
    before = template.render("slow/tables.c", { prefix = problem.name })
      .. "\n"
      .. names:text()
      .. "\n"
    in_driver = in_driver .. "\n" .. unit:render("driver/tables.c")
  end
  if #problem.observables > 0 then
    declare_observables(unit, problem, beside)
  end
  if #problem.events > 0 then
    declare_events(unit, problem, beside)
  end
  return before, beside:text(), in_driver
end

return model

--- Wraps the user's N in a function. It comes first in the file, where none of the integrator's
--- own names is declared yet, so N may use any name that it likes.
local code = require("merkgen.emit.code")
local formulas = require("merkgen.emit.formulas")
local prelude = require("merkgen.c.prelude")

local slow = {}

--- Stands where the C file's own line numbers resume.
slow.RESUME_MARK = "#line resume"

---@param body string
---@return string the same lines, with their common margin replaced by two spaces
local function reindent(body)
  local lines = body:gsub("%s+$", "")
  if lines:find("\\\n") then
    return lines -- a continued line may be inside a string
  end
  local margin = math.huge
  for spaces in ("\n" .. lines):gmatch("\n([ \t]*)%S") do
    margin = math.min(margin, #spaces)
  end
  return (
    lines:gsub("[^\n]+", function(line)
      return line:find("%S") and "  " .. line:sub(margin + 1) or ""
    end)
  )
end

---@param problem Problem
---@return string
local function from_equations(problem)
  local out, name = code.new(), problem.name
  local terms = problem.linearisation and "all of F"
    or "the terms of the equations that are not in L"
  out:comment("out = N(t, state): %s.", terms)
  local head = "static inline int @_slow_body(double t, const @_scalar *restrict state, "
    .. "@_scalar *restrict out, size_t n, const @_options *options)"
  formulas.open_function(out, problem, head:gsub("@", name), problem.N.formulas, {
    taken = { "state", "out", "n", "options" },
    target = function(i)
      return ("out[%d] /* %s' */"):format(i - 1, problem.states[i])
    end,
    load = formulas.load_from_state,
  })
  out:line("return 0;")
  out:close()
  return out:text()
end

---@param problem Problem
---@param line_directives boolean? whether compile errors should point into the problem file
---@return string
function slow.define(problem, line_directives)
  if not problem.N or problem.N.at_points or problem.N.in_modes then
    return ""
  elseif problem.N.formulas then
    return from_equations(problem)
  end
  local out, name = code.new(), problem.name
  local real = problem.scalar == "float" and "float" or "double"
  out:comment("out = N(t, u), from the problem file.")
  out:open(
    "static inline int %s_slow_body(double t, const %s_scalar *restrict u, "
      .. "%s_scalar *restrict out, size_t n, const %s_options *%s_given)",
    name,
    name,
    name,
    name,
    name
  )
  out:line("void *const user = %s_given->user;", name)
  local unused = { "(void)t, (void)u, (void)out, (void)n, (void)user" }
  for _, parameter in ipairs(problem.parameters) do
    local cast = real == "float" and "(float)" or ""
    out:line(
      "const %s %s = %s%s_given->parameters.%s;",
      real,
      parameter.name,
      cast,
      name,
      parameter.name
    )
    unused[#unused + 1] = "(void)" .. parameter.name
  end
  out:line("%s;", table.concat(unused, ", "))
  -- A standard pragma must come first in its block.
  local has_pragma = problem.N.code:find("#%s*pragma%s+STDC")
  if has_pragma then
    out:open("")
  end
  if line_directives then
    out:verbatim(prelude.line_directive(problem.N))
    out:verbatim(problem.N.code)
    out:verbatim(slow.RESUME_MARK)
  else
    out:verbatim(reindent(problem.N.code))
  end
  out:line("return 0;")
  if has_pragma then
    out:close()
  end
  out:close()
  return prelude.around(problem, problem.N, out:text(), line_directives)
end

return slow

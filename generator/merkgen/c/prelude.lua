--- Puts the problem's prelude before a function that holds the user's C. Both share a file with
--- merkgen's own code, so what they define must not reach what comes after them.
local code = require("merkgen.emit.code")
local library = require("merkgen.formula.library")
local names = require("merkgen.problem.names")
local tablex = require("pl.tablex")
local template = require("merkgen.emit.template")
local text = require("merkgen.emit.text")

local prelude = {}

--- The directive that makes compile errors point into the problem file.
---@param body Body
---@return string
function prelude.line_directive(body)
  return ("#line %d %s"):format(body.location.line or 1, text.string(body.location.file))
end

--- Defines M_PI and its kin, which strict C99 lacks, where the user's C needs them.
---@param out Code
---@param source string
local function define_constants(out, source)
  for name, value in tablex.sort(library.constants) do
    local word = "%f[%w_]" .. name .. "%f[^%w_]"
    local is_own = source:find("define%s+" .. word) or source:find(word .. "%s*=[^=]")
    if source:find(word) and not is_own then
      out:verbatim(("#ifndef %s\n#define %s %.17g\n#endif"):format(name, name, value))
    end
  end
end

--- The prelude's names that get a prefix: all that are private to the file, and any other that the
--- integrator has a use for. Members of the options keep theirs.
---@param problem Problem
---@return string[]
local function renamed_in(problem)
  local renamed, taken = {}, template.own_names()
  local is_kept = { user = true, parameters = true }
  for _, parameter in ipairs(problem.parameters) do
    is_kept[parameter.name] = true
  end
  for name, is_private in tablex.sort(names.defined(problem.prelude.code)) do
    renamed[#renamed + 1] = (is_private or taken[name]) and not is_kept[name] and name or nil
  end
  return renamed
end

---@param problem Problem
---@param body Body the user's C inside `definition`
---@param definition string of a function
---@param line_directives boolean? whether compile errors should point into the problem file
---@return string
function prelude.around(problem, body, definition, line_directives)
  local out, given = code.new(), problem.prelude
  local source = (given and given.code or "") .. "\n" .. body.code
  local macros = given and renamed_in(problem) or {}
  define_constants(out, source)
  if given then
    out:comment("The prelude, from the problem file.")
    for _, name in ipairs(macros) do
      out:line("#define %s %s_prelude_%s", name, problem.name, name)
    end
    if line_directives then
      out:verbatim(prelude.line_directive(given))
    end
    out:verbatim((given.code:gsub("%s+$", "")))
    out:blank()
  end
  out:verbatim((definition:gsub("\n$", "")))
  for macro in ("\n" .. source):gmatch("\n[ \t]*#[ \t]*define%s+([%w_]+)") do
    macros[#macros + 1] = macro
  end
  for _, macro in ipairs(macros) do
    out:line("#undef %s", macro)
  end
  return out:text()
end

return prelude

--- Puts the problem's prelude before a function that holds the user's C. Both share a file with
--- merkgen's own code, so what they define must not reach what comes after them.
local code = require("merkgen.emit.code")
local library = require("merkgen.formula.library")
local names = require("merkgen.problem.names")
local tablex = require("pl.tablex")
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

--- Cuts a prelude after the includes that come before its first definition. A header must not see
--- the macros that rename: FFTW's pastes `plan` into `fftw_plan`.
---@param given Body
---@return Body head
---@return Body rest
local function split(given)
  local cut, lines, depth, count = 0, 0, 0, 0
  for line, after in given.code:gmatch("([^\n]*)\n?()") do
    local directive = line:match("^%s*#%s*(%a+)") or ""
    count = count + 1
    depth = depth + (directive:find("^if") and 1 or directive == "endif" and -1 or 0)
    if depth == 0 and (directive == "include" or directive == "endif") then
      if next(names.defined(given.code:sub(1, after - 1))) then
        break
      end
      cut, lines = after - 1, count
    end
  end
  local location = { file = given.location.file, line = (given.location.line or 1) + lines }
  return { code = given.code:sub(1, cut), location = given.location }, {
    code = given.code:sub(cut + 1),
    location = location,
  }
end

--- The names that get a prefix, so that the C library cannot meet them: all that are private to the
--- file, unless a header is still to come. Members of the options keep theirs.
---@param problem Problem
---@param source string
---@return string[]
local function renamed_in(problem, source)
  local renamed = {}
  local has_header = source:find("#%s*include%s*<")
  local is_kept = { user = true, parameters = true }
  for _, parameter in ipairs(problem.parameters) do
    is_kept[parameter.name] = true
  end
  for name, is_private in tablex.sort(names.defined(source)) do
    renamed[#renamed + 1] = is_private and not has_header and not is_kept[name] and name or nil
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
  local macros = {}
  local function add(part)
    if part.code:find("%S") then
      out:verbatim(
        (line_directives and prelude.line_directive(part) .. "\n" or "")
          .. part.code:gsub("%s+$", "")
      )
    end
  end
  define_constants(out, source)
  if given then
    out:comment("The prelude, from the problem file.")
    local head, rest = split(given)
    add(head)
    macros = renamed_in(problem, rest.code)
    for _, name in ipairs(macros) do
      out:line("#define %s %s_prelude_%s", name, problem.name, name)
    end
    add(rest)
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

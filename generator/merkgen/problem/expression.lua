--- The dialect of formulas in entries of L: C's expressions in the parameters, and ^ for a power.
local failure = require("merkgen.failure")
local library = require("merkgen.formula.library")
local limits = require("merkgen.limits")
local parse = require("merkgen.formula.parse")
local resolve = require("merkgen.formula.resolve")
local tablex = require("pl.tablex")
local text = require("merkgen.input.text")
local tree = require("merkgen.formula.tree")

local expression = {}

local ADVICE = {
  ["%"] = "'%' takes integers in C; write fmod(x, y)",
  ["="] = "'=' assigns; write '==' to compare",
}

---@param template string
---@param ... any
local function refuse(template, ...)
  failure.raise(nil, template, ...)
end

---@type Dialect
local DIALECT = {
  depth = limits.expression_depth,
  fail = function(_, ...)
    refuse(...)
  end,
  unexpected = function(_, wanted, token)
    local found = token and "'" .. text.excerpt(token) .. "'" or "the end"
    refuse("%s", ADVICE[token] or ("expected %s but found %s"):format(wanted, found))
  end,
}

---@param name string
---@param choices string[]
---@return string
local function hint(name, choices)
  local synonym = library.synonyms[name]
  table.sort(choices)
  return synonym and ("; did you mean '%s'?"):format(synonym) or failure.hint(name, choices)
end

---@param name string
---@param parameters table<string, any>
---@param complex boolean
---@return Formula
local function variable(name, parameters, complex)
  if parameters[name] then
    return tree.symbol("parameter", name)
  elseif library.constants[name] then
    return library.constants[name]
  elseif name == "I" then
    return complex and tree.constant(0, 1) or refuse("'I' needs scalar = \"complex\"")
  elseif name == "t" or name == "u" then
    refuse("L is constant and cannot depend on '%s'; put that part in N", name)
  elseif library.functions[name] then
    refuse("'%s' is a function; write %s(...)", name, name)
  end
  local advice = hint(name, tablex.keys(name:find("^M_") and library.constants or parameters))
  advice = advice ~= "" and advice or "; declare it in parameters"
  return refuse("unknown parameter '%s'%s", text.excerpt(name), advice)
end

--- A function that reads an entry, and raises a Failure with no location if it is wrong.
---@param parameters table<string, any> keyed by their names
---@param complex boolean whether the problem is complex
---@return fun(source: string): Entry
function expression.reader(parameters, complex)
  local vocabulary, meanings = { fail = DIALECT.fail }, {}
  function vocabulary.name(written)
    local name = written.name
    meanings[name] = meanings[name] or variable(name, parameters, complex)
    return meanings[name]
  end
  function vocabulary.call(call, arguments)
    local name, signature = call.name, library.functions[call.name]
    if parameters[name] then
      refuse("'%s' is a parameter, so it cannot also be called; rename the parameter", name)
    elseif not signature then
      local advice = hint(name, tablex.keys(library.functions))
      advice = advice:find("did you mean") and advice or "; use those of C99's <math.h>"
      refuse("unknown function '%s'%s", text.excerpt(name), advice)
    elseif signature.arguments:find("c") and not complex then
      refuse("'%s' needs scalar = \"complex\"", name)
    end
    resolve.check_arguments(call, name, arguments, DIALECT.fail)
    return tree.call(name, table.unpack(arguments))
  end
  return function(source)
    if #source > limits.expression_bytes then
      refuse("it is longer than the limit of %d characters", limits.expression_bytes)
    end
    return resolve.formula(parse.formula(source, DIALECT), vocabulary)
  end
end

return expression

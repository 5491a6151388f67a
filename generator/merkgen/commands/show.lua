--- `merkgen show`: a method's polynomials and cost, a tableau's entries, or a problem's split.
local arguments = require("merkgen.commands.method_arguments")
local document = require("merkgen.input.document")
local failure = require("merkgen.failure")
local merkgen = require("merkgen")
local output = require("merkgen.output")
local path = require("pl.path")
local report = require("merkgen.method.report")
local split = require("merkgen.equations.report")

---@param reference string
---@return boolean
local function is_problem(reference)
  local given = reference:find("[./]") and path.isfile(reference) and document.load(reference).value
  return given and (given.equations or given.L or given.dimension or given.domain) ~= nil or false
end

---@param parsed table
---@return string[] lines
local function describe(parsed)
  if not is_problem(parsed.method) then
    local subject, kind = arguments.load(parsed)
    return report[kind](subject)
  elseif #parsed.node > 0 then
    failure.raise(nil, "--node goes with a method, but '%s' is a problem", parsed.method)
  end
  local problem = merkgen.load(parsed.method)
  for _, warning in ipairs(problem.warnings) do
    io.stderr:write(warning, "\n")
  end
  return split.problem(problem)
end

---@type Command
return {
  summary = "Show a method's polynomials, cost and error, a tableau, or a problem's split.",
  configure = function(parser)
    arguments.configure(
      parser,
      "A shipped method or tableau, or a method, tableau or problem file."
    )
  end,
  run = function(parsed)
    output.print(table.concat(describe(parsed), "\n"))
  end,
}

--- `merkgen build PROBLEM -o DIR`: what the Python package runs to get a solver.
local arguments = require("merkgen.commands.run_arguments")
local exact_solves = require("merkgen.tools.exact_solves")
local failure = require("merkgen.failure")
local library = require("merkgen.tools.run.library")
local limits = require("merkgen.limits")
local output = require("merkgen.output")
local sources = require("merkgen.tools.run.sources")
local text = require("merkgen.input.text")

---@param parser table
local function configure(parser)
  arguments.configure(parser)
  parser:option("-o --output", "The folder to write to.", "."):argname("<dir>")
  parser
    :option("--text", "Read the problem from this file, as if it lay at its path.")
    :argname("FILE")
  parser:flag("--batch", "Add the functions for many members, if the problem allows.")
end

---@param parsed table
---@param is_batch boolean
---@return Problem
local function load(parsed, is_batch)
  local given = parsed.text and text.read(parsed.text, limits.lua_file_bytes)
  local problem = arguments.load(parsed, { batch = is_batch, text = given }, true)
  problem = is_batch and problem or exact_solves.if_quicker(problem)
  problem.bindings = { python = true, is_for_package = true }
  return problem
end

---@param parsed table
local function run(parsed)
  local batch = parsed.batch and failure.catch(load, parsed, true)
  local problem = batch and failure.catch(sources.of, batch) and batch or load(parsed, false)
  output.write(library.files(problem), parsed.output)
end

---@type Command
return {
  summary = "Compile a problem into a shared library, for the Python package.",
  configure = configure,
  run = run,
}

--- The command line: parses it, runs one command, and turns the outcome into an exit status.
local argparse = require("argparse")
local failure = require("merkgen.failure")
local output = require("merkgen.output")

local cli = {}

---@class Command
---@field summary string one line for --help
---@field configure fun(parser: table) adds the command's arguments to an argparse command
---@field run fun(arguments: table): integer? the exit status; nothing means 0

--- Each is the module merkgen.commands.NAME.
local COMMANDS =
  { "generate", "generic", "libs", "run", "study", "bench", "build", "check", "list", "show" }

local BAD_INPUT, WRONG_CALL = 1, 2

---@param parser table of the program or of one command
---@return table parser
local function with_help(parser)
  return parser:add_help({
    action = function()
      output.print(parser:get_help())
      os.exit(0)
    end,
  })
end

---@return table
local function build_parser()
  local parser = argparse("merkgen", "Compiles multirate exponential Runge-Kutta methods into C.")
  with_help(parser):command_target("command")
  parser:flag("--version", "Show the version and exit."):action(function()
    output.print("merkgen " .. require("merkgen.version"))
    os.exit(0)
  end)
  for _, name in ipairs(COMMANDS) do
    local command = require("merkgen.commands." .. name)
    command.configure(with_help(parser:command(name, command.summary)))
  end
  -- argparse would exit with 1, which here means bad input.
  function parser.error(at_fault, message)
    io.stderr:write(at_fault:get_usage(), "\n\nmerkgen: ", message, "\n")
    os.exit(WRONG_CALL)
  end
  return parser
end

---@param words string[]
---@return integer? status
local function dispatch(words)
  local arguments = build_parser():parse(words)
  return require("merkgen.commands." .. arguments.command).run(arguments)
end

---@param words string[]
---@return integer status
function cli.main(words)
  local is_sound, status, mistake = pcall(failure.catch, dispatch, words)
  -- Lua turns Ctrl-C into an error with these words, wherever the program is.
  if not is_sound and tostring(status):find("^[^\n]*interrupted!") then
    mistake = failure.format(nil, "interrupted")
  elseif not is_sound then
    error(status, 0)
  end
  if mistake then
    io.stderr:write(tostring(mistake), "\n")
    return BAD_INPUT
  end
  return status or 0
end

return cli

--- What the commands that write C share: -o and --check.
local failure = require("merkgen.failure")
local output = require("merkgen.output")

local destination = {}

---@param parser table an argparse command
function destination.configure(parser)
  parser:option("-o --output", "The folder to write to.", "."):argname("<dir>")
  parser:flag("--check", "Write nothing; fail if the files there are not current.")
end

---@param files File[]
---@param arguments table
---@param extras File[]? written with them, but not checked
---@return integer status
function destination.deliver(files, arguments, extras)
  if not arguments.check then
    output.write(table.move(files, 1, #files, #(extras or {}) + 1, extras or {}), arguments.output)
    return 0
  end
  local stale = output.stale(files, arguments.output)
  for _, place in ipairs(stale) do
    io.stderr:write(failure.format({ file = place }, "stale or missing; generate it again"), "\n")
  end
  return #stale > 0 and 1 or 0
end

return destination

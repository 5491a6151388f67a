--- The arguments by which `check` and `show` name a method or tableau and set its nodes.
local method = require("merkgen.method")

local arguments = {}

---@param word string
---@return { name: string, value: string }?, string? mistake
local function node_setting(word)
  local name, value = word:match("^%s*([%w_]+)%s*=(.+)$")
  if not name then
    return nil, ("--node takes NAME=VALUE, such as c2=1/3, not '%s'"):format(word)
  end
  return { name = name, value = value }
end

---@param parser table an argparse command
---@param help string? on the argument
function arguments.configure(parser, help)
  parser:argument("method", help or "A shipped method or tableau, or the path of a file.")
  parser
    :option("--node", "Set a node, as in c2=1/3. May be repeated.")
    :argname("NAME=VALUE")
    :convert(node_setting)
    :count("*")
end

---@param parsed table what argparse made of them
---@return Method|Tableau, Kind
function arguments.load(parsed)
  local nodes = {}
  for _, setting in ipairs(parsed.node) do
    nodes[setting.name] = setting.value
  end
  return method.load_any(parsed.method, { nodes = nodes })
end

return arguments

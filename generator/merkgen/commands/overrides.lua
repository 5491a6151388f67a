--- The options with which any command can override a problem file.
local path = require("pl.path")

local overrides = {}

---@param word string
---@return integer[]?, string? mistake
local function points_of(word)
  local points = {}
  for count in (word .. ","):gmatch("(.-),") do
    points[#points + 1] = count:find("^%s*0*[1-9]%d*%s*$") and math.tointeger(tonumber(count))
      or false
    if not points[#points] then
      return nil, ("--points takes whole numbers, such as 128 or 128,64, not '%s'"):format(word)
    end
  end
  return points
end

---@param parser table an argparse command
function overrides.configure(parser)
  parser:option("--method", "A shipped method, or a method file.")
  parser:option("--inner", 'A tableau, two as STAGES,FINAL, "exact" or "implicit".')
  parser:option("--kernel", "How the fast problems are solved: auto, or the name of a kernel.")
  parser:option("--unroll", "auto, full or none.")
  parser:option("--points", "Of the domain: for every axis, or as 128,64."):convert(points_of)
  parser:option("--name", "The prefix of every file and symbol.")
end

---@param arguments table
---@return Overrides
function overrides.read(arguments)
  local inner = arguments.inner
  local stages, final = (inner or ""):match("^([^,]+),([^,]+)$")
  if stages and not path.isfile(inner) then
    inner = { stages = stages, final = final }
  end
  return {
    method = arguments.method,
    inner = inner,
    kernel = arguments.kernel,
    unroll = arguments.unroll,
    name = arguments.name,
    points = arguments.points,
  }
end

return overrides

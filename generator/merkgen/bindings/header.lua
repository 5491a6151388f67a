--- Reads the structs and status codes out of a problem's C header. The bindings are laid out from
--- these, so a field that is added to the header reaches every language.
local flags = require("merkgen.emit.flags")
local template = require("merkgen.emit.template")

local header = {}

---@class HeaderField
---@field name string
---@field type string a C type without the problem's prefix; "pointer"; or "callback"
---@field comment string?

---@class HeaderStatus
---@field name string such as "ERROR_MEMORY"
---@field value integer

---@class Header
---@field flags table<string, boolean>
---@field statuses HeaderStatus[]
---@field options HeaderField[]
---@field stats HeaderField[]

---@param declared string what stands before a field's name
---@return string
local function classify(declared)
  if declared:find("_function %*$") then
    return "callback"
  elseif declared:find("%*$") then
    return "pointer"
  end
  return (declared:match("^(.-) *$"):gsub("^merk_", ""))
end

---@param text string
---@param struct string
---@return HeaderField[]
local function read_fields(text, struct)
  local fields = {}
  for line in text:match("typedef struct merk_" .. struct .. " (%b{})"):gmatch("[^\n]+") do
    local declared, name, rest = line:match("^ *([%w_ *]-)([%w_]+);(.*)")
    if name then
      fields[#fields + 1] =
        { name = name, type = classify(declared), comment = rest:match("/%* (.-) %*/") }
    else
      assert(not line:find(";"), "the bindings cannot lay out " .. line)
    end
  end
  return fields
end

---@param text string
---@return HeaderStatus[]
local function read_statuses(text)
  local statuses = {}
  for name, value in text:match("enum ({%s*MERK_OK.-})"):gmatch("MERK_([%u_]+) = (%-?%d+)") do
    statuses[#statuses + 1] = { name = name, value = math.tointeger(value) }
  end
  return statuses
end

--- The problem's interface under another prefix, with its parameters as one array, `values`.
---@param problem Problem
---@param prefix string
---@return string
function header.nameless(problem, prefix)
  local parameters = ("double values[%d];"):format(#problem.parameters)
  return template.render("integrator.h", {
    prefix = prefix,
    flags = flags.of(problem),
    sections = {
      banner = "",
      dimension = "",
      other_dimension = "",
      observables = ("enum { %s_OBSERVABLE_COUNT = %d };"):format(
        prefix:upper(),
        #problem.observables
      ),
      parameters = parameters,
    },
  })
end

---@param problem Problem
---@return Header
function header.read(problem)
  local text = header.nameless(problem, "merk")
  return {
    flags = flags.of(problem),
    statuses = read_statuses(text),
    options = read_fields(text, "options"),
    stats = read_fields(text, "stats"),
  }
end

---@param problem Problem
---@param value integer
---@return string? name such as "ERROR_MEMORY"
function header.status_name(problem, value)
  for _, status in ipairs(read_statuses(header.nameless(problem, "merk"))) do
    if status.value == value then
      return status.name
    end
  end
  return nil
end

return header

--- Keeps the integrator's private names apart from the user's. Its C is written with the prefix
--- `merk_`, and with no regard to them. Here the prefix becomes the problem's name, and each
--- private name that the user's side has a use for gives way.
local names = require("merkgen.problem.names")

local hygiene = {}

local WORD = "%f[%w_][%a_][%w_]*"

--- Turns `merk_` and `MERK_` at the start of a word into the prefix.
---@param source string
---@param prefix string
---@return string
function hygiene.with_prefix(source, prefix)
  local prefixes = { merk_ = prefix .. "_", MERK_ = prefix:upper() .. "_" }
  return (source:gsub("%f[%w_][Mm]%a+_", prefixes))
end

--- The macros, types, constants and functions that some C defines.
---@param source string
---@return table<string, boolean>
local function defined_in(source)
  local is_defined = names.defined(source)
  for name in source:gmatch("\n#define ([%w_]+)") do
    is_defined[name] = true
  end
  return is_defined
end

---@param private string C of our own, in which a parameter is a member of some `parameters`
---@param prefix string
---@param others string the header and the user's C, as they will stand
---@return string
function hygiene.apply(private, prefix, others)
  local is_taken, new_names, old_names = names.words(others), {}, {}
  for name in pairs(defined_in(private)) do
    if is_taken[name] and not name:lower():find("^merk_") then
      local free = name
      repeat
        free = free .. (name == name:upper() and "_OWN" or "_own")
      until not is_taken[free]
      new_names[name], old_names[free] = free, name
    end
  end
  for name in pairs(is_taken) do
    local prefixed = name:lower():find("^merk_") and hygiene.with_prefix(name, prefix)
    old_names[prefixed or ""] = name
  end
  local text = hygiene.with_prefix(private:gsub(WORD, new_names), prefix)
  return (
    text:gsub("(parameters[-.]>?)([%w_]+)", function(holder, member)
      return holder .. (old_names[member] or member)
    end)
  )
end

return hygiene

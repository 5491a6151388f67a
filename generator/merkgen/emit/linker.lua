--- Keeps of the static functions only those that something calls, and declares each that is called
--- before it is defined, so that the step can stand ahead of the rest. It relies on the layout that
--- all our C has: a function starts with `static` and ends with `}`, both in the first column.
local linker = {}

---@class SourcePart a static function with its comment, or else a stretch of other lines
---@field lines string[]
---@field name string?
---@field head string? up to the brace

--- Takes the comment that ends `lines` off them, unless it heads a section.
---@param lines string[]
---@return string[]
local function take_comment(lines)
  local first, last = #lines, #lines
  if not (lines[last] or ""):find("%*/$") then
    return {}
  end
  while lines[first]:find("^ %*") do
    first = first - 1
  end
  if not lines[first]:find("^/%* ") or lines[first]:find("^/%* %-%-%-%-") then
    return {}
  end
  local comment = table.move(lines, first, last, 1, {})
  table.move({}, 1, last - first + 1, first, lines)
  return comment
end

---@param source string
---@return SourcePart[]
local function split(source)
  local parts = { { lines = {} } }
  for line in source:gmatch("([^\n]*)\n") do
    local part = parts[#parts]
    local name = not part.name and line:match("^static [%w_ *]-([%w_]+)%(")
    if name and not line:find(";$") and not name:find("^__") then
      part = { name = name, lines = take_comment(part.lines), head = "" }
      parts[#parts + 1] = part
    end
    part.lines[#part.lines + 1] = line
    if part.name and not part.head:find("{\n$") then
      part.head = part.head .. line .. "\n"
    end
    if part.name and (line == "}" or part.head:find("%);\n$")) then
      parts[#parts + 1] = { lines = {} }
    end
  end
  return parts
end

--- Calls `visit` with each word of some C, outside its comments.
---@param source string
---@param visit fun(word: string)
local function each_word(source, visit)
  for word in source:gsub("/%*.-%*/", ""):gmatch("[%a_][%w_]*") do
    visit(word)
  end
end

--- Drops the heading of each section that has nothing left.
---@param source string
---@return string
local function tidy(source)
  local previous
  source = source:gsub("\n\n\n+", "\n\n")
  while source ~= previous do
    previous = source
    source = source:gsub("/%* %-%-%-%-[^/]*%*/\n\n(/%* %-%-%-%-)", "%1")
  end
  return source
end

---@param step string C that stands ahead of the rest, and is kept whole
---@param rest string
---@return string prototypes of what the step calls
---@return string rest without the static functions that nothing reaches
function linker.link(step, rest)
  local parts, by_name, reached = split(rest), {}, {}
  for _, part in ipairs(parts) do
    if part.name then
      by_name[part.name] = by_name[part.name] or {}
      table.insert(by_name[part.name], part)
    end
  end
  local function reach(word)
    if by_name[word] and not reached[word] then
      reached[word] = true
      for _, part in ipairs(by_name[word]) do
        each_word(table.concat(part.lines, "\n"), reach)
      end
    end
  end

  local is_declared, kept = {}, {}
  local function prototypes_for(source)
    local heads = {}
    for name in source:gsub("/%*.-%*/", ""):gmatch("[^%w_.>]([%a_][%w_]*)%f[(]") do
      if by_name[name] and not is_declared[name] then
        is_declared[name] = true
        heads[#heads + 1] = by_name[name][1].head:gsub(" {\n$", ";"):gsub("\n$", "")
      end
    end
    return table.concat(heads, "\n")
  end

  local prototypes = prototypes_for(step)
  each_word(step, reach)
  for _, part in ipairs(parts) do
    each_word(part.name and "" or table.concat(part.lines, "\n"), reach)
  end
  for _, part in ipairs(parts) do
    if #part.lines > 0 and (not part.name or reached[part.name]) then
      local source = table.concat(part.lines, "\n") .. "\n"
      is_declared[part.name or ""] = true
      local heads = part.name and prototypes_for(source) or ""
      kept[#kept + 1] = heads ~= "" and heads .. "\n\n" .. source or source
    end
  end
  return prototypes, tidy(table.concat(kept))
end

return linker

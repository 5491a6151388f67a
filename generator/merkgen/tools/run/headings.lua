--- Finds a problem's states in a table by its headings, whatever their order, case and units.
--- A table is read by position only if its headings cannot mean anything else.
local failure = require("merkgen.failure")
local tablex = require("pl.tablex")
local text = require("merkgen.input.text")

local headings = {}

---@class Source the columns of one state, counted from 1
---@field re integer?
---@field im integer?

---@class States: NumberArray
---@field is_history boolean? whether each row must be a whole state

--- How the parts of a complex number are headed.
local PARTS = {
  re = { "^(.+)[_. ][Rr][Ee]$", "^(.+)[_. ][Rr]eal$", "^[Rr]ea?l?[_ (]+([^)]+)%)?$" },
  im = { "^(.+)[_. ][Ii][Mm]$", "^(.+)[_. ][Ii]mag$", "^[Ii]ma?g?[_ (]+([^)]+)%)?$" },
}

--- What R, MATLAB, spreadsheets, pandas and merkgen put before the number of an unnamed column.
local PLACEHOLDERS = { v = true, var = true, column = true, col = true, u = true, [""] = true }

--- A coordinate may be off by this share of the grid's spacing, as it may have been rounded.
local NEAR_A_POINT = 0.1

--- Makes one of "U[3]", "u 3" and "u_3".
---@param name string
---@return string
local function folded(name)
  return (name:lower():gsub("[[(](%d+)[])]", "%1"):gsub("[%s_-]", ""))
end

---@param label string such as "u (mM)", "u [mM]" or "u / mM"
---@return string
local function without_unit(label)
  return label:match("^(.-%S)%s*%b()$")
    or label:match("^(.-%S)%s*%b[]$")
    or label:match("^(.-%S)%s*[/,\0]")
    or label:match("^(.-%S) in %S+$")
    or label
end

---@param label string
---@return boolean
local function is_time(label)
  local bare = without_unit(label):lower()
  return bare == "t" or bare:find("^time%f[%A]") ~= nil
end

--- A function from a heading to the place of the name that it means, and "re" or "im".
---@param names string[]
---@return fun(label: string): integer?, string?
local function reader_of(names)
  local exact, loose = tablex.index_map(names), nil
  local function place_of(label)
    if exact[label] or label == "t" then -- the time is no temperature T
      return exact[label]
    elseif not loose then
      loose = {}
      for i, name in ipairs(names) do
        loose[folded(name)] = loose[folded(name)] == nil and i
      end
    end
    return exact[label:match("^'(.*)")] or loose[folded(label)] or nil
  end
  local function read(label)
    if place_of(label) then
      return place_of(label), "re"
    end
    for _, part in ipairs({ "re", "im" }) do
      for _, pattern in ipairs(PARTS[part]) do
        local place = label:find(pattern) and place_of(label:match(pattern))
        if place then
          return place, part
        end
      end
    end
  end
  return function(label)
    local place, part = read(label)
    if place then
      return place, part
    end
    return read(without_unit(label))
  end
end

---@class Match how one line of headings fits some names
---@field line HeadingLine
---@field names string[]
---@field sources table<integer, Source> by the name's place
---@field count integer of the names that it holds
---@field repeated string? a heading that means the same as an earlier one
---@field others table<integer, string> the remaining headings, by column

---@param line HeadingLine
---@param names string[]
---@return Match
local function match_line(line, names)
  local read = reader_of(names)
  local match = { line = line, names = names, sources = {}, count = 0, others = {} }
  for column, label in ipairs(line.cells) do
    local place, part = read(label)
    if place and not match.sources[place] then
      match.sources[place], match.count = {}, match.count + 1
    end
    if not place then
      match.others[column] = label
    elseif match.sources[place][part] then
      match.repeated = match.repeated or label
    else
      match.sources[place][part] = column
    end
  end
  return match
end

--- The line that holds most of the names, if any does.
---@param sheet Spreadsheet
---@param names string[]
---@return Match?
local function best_match(sheet, names)
  local best, most = nil, 0
  for _, line in ipairs(sheet.above) do
    local match = match_line(line, names)
    local score = match.count + (match.count > 0 and #line.cells == sheet.shape[2] and 0.5 or 0)
    local is_prose = line.is_list == false
      and 2 * match.count <= #line.cells
      and match.count < #names
    if score > most and not is_prose then
      best, most = match, score
    end
  end
  return best
end

---@param line HeadingLine
---@param name string
local function refuse_missing(line, name)
  local template = "the headings (%s) have no column for '%s'; head one so, or remove them to read "
    .. "the values in order"
  failure.raise(line.at, template, text.excerpt(table.concat(line.cells, ", ")), text.excerpt(name))
end

--- Refuses headings that do not give each name once.
---@param match Match
---@param width integer
local function check(match, width)
  local at = match.line.at
  if match.repeated then
    failure.raise(at, "two columns are headed as '%s' is; keep one", text.excerpt(match.repeated))
  end
  for i, name in ipairs(match.names) do
    if not (match.sources[i] and match.sources[i].re) then
      refuse_missing(match.line, match.sources[i] and name .. "_re" or name)
    end
  end
  if #match.line.cells ~= width then
    failure.raise(at, "there are %d headings, but %d columns", #match.line.cells, width)
  end
end

--- Columns such as u_100 beside u_0 to u_99 come from a larger state, which must not be cut short.
---@param match Match
local function refuse_surplus(match)
  local larger = {}
  for _, name in ipairs(match.names) do
    larger[#larger + 1] = name:gsub("%d+$", function(index)
      return tonumber(index) + 1
    end)
  end
  local read = reader_of(larger)
  for _, label in pairs(match.others) do
    if read(label) then
      local template = "the column '%s' is beyond the state, which has %d values"
      failure.raise(match.line.at, template, text.excerpt(label), #match.names)
    end
  end
end

---@param sheet Spreadsheet
---@param row integer counted from 0
---@param source Source
---@return number, number?
local function value_of(sheet, row, source)
  local start = row * sheet.shape[2] - 1
  local re, im = sheet.at(start + source.re)
  return re, source.im and sheet.at(start + source.im) or im
end

---@param sheet Spreadsheet
---@param sources Source[]
---@param is_history boolean
---@return States
local function columns_of(sheet, sources, is_history)
  local count = #sources
  return {
    shape = { sheet.shape[1], count },
    is_history = is_history,
    at = function(index)
      return value_of(sheet, index // count, sources[index % count + 1])
    end,
  }
end

--- Refuses rows whose coordinates are not those of the grid's points, in order.
---@param sheet Spreadsheet
---@param match Match
---@param domain Domain
local function check_coordinates(sheet, match, domain)
  local stride = 1
  for _, axis in ipairs(domain.axes) do
    local source = match_line(match.line, { axis.name }).sources[1]
    for row = 0, source and source.re and match.others[source.re] and domain.points - 1 or -1 do
      local given = value_of(sheet, row, source)
      local own = axis.first + row // stride % axis.points * axis.step
      if math.abs(given - own) > NEAR_A_POINT * math.abs(axis.step) then
        local template = "row %d of the values has %s = %.6g, but that point of the grid has %.6g"
        failure.raise(match.line.at, template, row + 1, axis.name, given, own)
      end
    end
    stride = stride * axis.points
  end
end

--- A table with a column for each field, and a row for each point.
---@param sheet Spreadsheet
---@param match Match
---@param domain Domain
---@return States
local function fields_of(sheet, match, domain)
  local points = domain.points
  check(match, sheet.shape[2])
  if sheet.shape[1] ~= points then
    local template = "a column for each field needs a row for each of the %d points, but has %d"
    failure.raise(match.line.at, template, points, sheet.shape[1])
  end
  check_coordinates(sheet, match, domain)
  return {
    shape = { #domain.fields * points },
    at = function(index)
      return value_of(sheet, index % points, match.sources[index // points + 1])
    end,
  }
end

--- Whether the headings only number their columns.
---@param cells string[]
---@param sources Source[]
---@return boolean
local function are_placeholders(cells, sources)
  local start
  for k, source in ipairs(sources) do
    local word, number = folded(cells[source.re]):gsub("re$", ""):match("^(%a*)(%d+)$")
    start = start or PLACEHOLDERS[word] and tonumber(number) - k
    if not (PLACEHOLDERS[word] and tonumber(number) - k == start) then
      return false
    end
  end
  return true
end

--- The columns in order: without times or an index, and with re and im joined.
---@param cells string[] the heading
---@param width integer
---@return Source[]
---@return boolean is_timed
local function in_order(cells, width)
  local kept, sources, is_timed = {}, {}, false
  for column = 1, width do
    local label = cells[column]
    is_timed = is_timed or label ~= nil and is_time(label)
    if not (label and (is_time(label) or column == 1 and label == "")) then
      kept[#kept + 1] = column
    end
  end
  local is_paired = #kept % 2 == 0 and (cells[kept[2]] or ""):find("_im$")
  for k = 1, #kept, is_paired and 2 or 1 do
    sources[#sources + 1] = { re = kept[k], im = is_paired and kept[k + 1] or nil }
  end
  return sources, is_timed
end

---@param sheet Spreadsheet
---@return HeadingLine? line that heads the columns, though it names no state
local function unknown_heading(sheet)
  local found
  for _, line in ipairs(sheet.above) do
    local is_plain = line.cells == sheet.heading
    if is_plain or not sheet.heading and #line.cells == sheet.shape[2] and line.is_list then
      found = line
    end
  end
  return found
end

---@param sheet Spreadsheet
---@param problem Problem
---@param names_for fun(dimension: integer): string[] of the components
---@return States
function headings.states_in(sheet, problem, names_for)
  local domain, width, line = problem.domain, sheet.shape[2], unknown_heading(sheet)
  local sources, is_timed = in_order(line and line.cells or {}, width)
  if #sheet.above == 0 then
    return columns_of(sheet, sources, false)
  end
  local is_named = domain or problem.states
  local names = names_for(problem.dimension or problem.states and #problem.states or #sources)
  local match = best_match(sheet, names)
  local fields = domain and not match and best_match(sheet, domain.fields)
  -- A lone "u" may be the title of a grid of values.
  local is_title = fields and #fields.line.cells == 1 and width > 1 and #domain.fields == 1
  local is_numbered = line and are_placeholders(line.cells, sources)
  if fields and not is_title then
    return fields_of(sheet, fields, domain)
  elseif match and (is_named or match.count == #names or not is_numbered) then
    check(match, width)
    if domain or not problem.states then
      refuse_surplus(match)
    end
    return columns_of(sheet, match.sources, true)
  elseif is_named and line and not is_numbered and (#sources > 1 or is_timed) then
    refuse_missing(line, names[1])
  end
  return columns_of(sheet, sources, is_timed)
end

return headings

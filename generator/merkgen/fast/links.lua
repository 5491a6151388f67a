--- Plans how the exact maps of a step are made. All lengths are multiples of one, whose map comes
--- from a series; each further map is two earlier ones, joined.
local number = require("merkgen.emit.number")
local rational = require("merkgen.exact.rational")
local tablex = require("pl.tablex")

local links = {}

--- With a larger common denominator, a series for each length is cheaper.
local LARGEST_DIVISOR = 4096

---@class Link
---@field reach Rational in s
---@field first integer? the links that it joins, from 0
---@field second integer?

---@param reaches Rational[]
---@return integer?
local function common_divisor(reaches)
  local divisor = 1
  for _, reach in ipairs(reaches) do
    divisor = divisor * math.min((reach * divisor):denominator() or math.huge, 2 * LARGEST_DIVISOR)
    if divisor > LARGEST_DIVISOR then
      return nil
    end
  end
  return divisor
end

---@param reaches Rational[] rising
---@return Link[]
---@return table<string, integer> link of each reach
local function plan(reaches)
  local made, link_of, divisor = {}, {}, common_divisor(reaches)
  local function add(reach, first, second)
    link_of[tostring(reach)] = #made
    made[#made + 1] = { reach = reach, first = first, second = second }
    return #made - 1
  end
  local function reach_to(reach)
    local count = divisor and (reach * divisor):to_integer() or 1
    if link_of[tostring(reach)] or count == 1 then
      return link_of[tostring(reach)] or add(reach)
    end
    for k, link in ipairs(made) do
      local other = link_of[tostring(reach - link.reach)]
      if other then
        return add(reach, k - 1, other)
      end
    end
    local part = rational.new(count % 2 == 0 and count // 2 or 1, divisor)
    local second = reach_to(reach - part)
    return add(reach, reach_to(part), second)
  end
  tablex.foreachi(reaches, reach_to)
  return made, link_of
end

--- Declares LINKS, and which of them each leg uses, unless they are there already.
---@param unit Unit
---@param route Route
function links.declare(unit, route)
  if unit.included.links then
    return
  end
  unit.included.links = true
  local out = unit.declarations
  local function reach_of(leg)
    return leg.offset + leg.length
  end
  local reaches, rows = tablex.imap(reach_of, route.legs), {}
  table.sort(reaches)
  local made, link_of = plan(reaches)
  for k, link in ipairs(made) do
    local joined = link.first
      and (", .is_joined = 1, .first = %d, .second = %d, .share = %s"):format(
        link.first,
        link.second,
        number.ratio(made[link.first + 1].reach / link.reach)
      )
    rows[k] = ("{.reach = %s%s},"):format(number.ratio(link.reach), joined or "")
  end
  out:line("enum { LINK_COUNT = %d };", #made)
  out:blank()
  out:comment("The maps on the way to the step's own: from a series, or two earlier ones joined.")
  out:line("static const struct {")
  out:line("  double reach, share; /* in s, and the first one's part of that */")
  out:line("  int is_joined, first, second;")
  out:rows("} LINKS[LINK_COUNT]", rows)
  local used, maps_of = {}, {}
  for k, leg in ipairs(route.legs) do
    local link = link_of[tostring(reach_of(leg))]
    local place = tablex.find(used, link) or #used + 1
    used[place], maps_of[k] = link, place - 1
  end
  out:comment("Legs that reach equally far share their exact maps.")
  out:line("enum { EXACT_MAPS = %d };", #used)
  out:line("static const int LINK_OF_MAPS[EXACT_MAPS] = {%s};", table.concat(used, ", "))
  out:line("static const int SHARED_MAPS[] = {%s};", table.concat(maps_of, ", "))
end

return links

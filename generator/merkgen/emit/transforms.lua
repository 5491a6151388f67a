--- Gives a file the transforms of templates/transform/, with only the butterflies that it needs.
local code = require("merkgen.emit.code")
local lanes = require("merkgen.emit.lanes")
local tablex = require("pl.tablex")
local tuning = require("merkgen.tuning")

local transforms = {}

--- The odd primes in some lengths that have butterflies, and whether any other is left.
---@param lengths integer[] a 0 stands for any
---@return table<integer, true>
---@return boolean needs_chirps
function transforms.primes(lengths)
  local primes, needs_chirps = {}, false
  for _, length in ipairs(lengths) do
    local rest, found = length, {}
    for factor = 2, tuning.largest_radix do
      while rest > 0 and rest % factor == 0 do
        rest, found[factor] = rest // factor, factor > 2 or nil
      end
    end
    needs_chirps = needs_chirps or rest ~= 1
    tablex.update(primes, rest == 1 and found or { [3] = true, [5] = true, [7] = rest == 0 or nil })
  end
  return primes, needs_chirps
end

--- The flags on walls, lines, grids and complex modes must be set.
---@param unit Unit
---@param lengths integer[] of the periods, but for factors of 2
function transforms.declare(unit, lengths)
  local flags, primes, needs_chirps = unit.flags, transforms.primes(lengths)
  local radices = tablex.insertvalues(tablex.keys(primes), { 2, 4, 8 })
  table.sort(radices, function(a, b)
    return a > b
  end)
  local splitting, sorting = code.new(), code.new()
  for k, radix in ipairs(radices) do
    local test = (k > 1 and "else " or "") .. "if (%s == %d)"
    splitting:line(test, "plan->radices[pass]", radix)
    splitting:line(
      "  roots = splitting_pass(%d, plan->n, span /= %d, roots, *from, *work);",
      radix,
      radix
    )
    sorting:line(test, "span", radix)
    sorting:line("  sorting_pass(%d, plan, roots, *from, *to);", radix)
  end
  flags.WITH_CHIRPS = needs_chirps
  unit:constant("LARGEST_RADIX", radices[1], "of a butterfly")
  lanes.declare(unit)
  unit.declarations:blank()
  unit.declarations:verbatim(unit:render("transform/types.c"))
  unit:include("transform/packs.c")
  unit:include("transform/passes.c", {
    radices = ("static const unsigned char RADICES[] = {%s};"):format(table.concat(radices, ", ")),
    splitting = splitting:text(),
    sorting = sorting:text(),
  })
  unit:include("transform/dft.c")
  for _, part in ipairs({
    { "walls", flags.WITH_WALLS },
    { "line", flags.WITH_FLAT_LINES },
    { "grid", flags.WITH_SEVERAL_AXES },
    { "layout", true },
  }) do
    if part[2] then
      unit:include(("transform/%s.c"):format(part[1]))
    end
  end
end

return transforms

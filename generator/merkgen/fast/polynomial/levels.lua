--- The loops of templates/fast/polynomial/pass.c that apply L: each does one level of the
--- recurrence on some slabs of one block. An operator that has no slabs is one block of one slab.
local number = require("merkgen.emit.number")
local tablex = require("pl.tablex")

local levels = {}

local RANGE = { "int b", "size_t first_slab", "size_t end_slab" }

---@param part Operator
---@return Slabs
local function slabs_of(part)
  return part.slabs
    or {
      blocks = 1,
      describe = function()
        local size = part.blocks[1].form.size or "dimension_of(solver)"
        return { offset = part.blocks[1].offset, size = size, slab = size, reach = 0 }
      end,
      rows = function(out, x, body)
        part.rows(out, x, "solver->product", body)
      end,
    }
end

--- Writes the code for whichever part holds block `b`, which is then counted within that part.
---@param out Code
---@param parts Operator[]
---@param write fun(slabs: Slabs)
---@return integer blocks
local function by_part(out, parts, write)
  local passed = 0
  for k, part in ipairs(parts) do
    local slabs = slabs_of(part)
    if #parts > 1 then
      local test = k < #parts and ("if (b < %d)"):format(passed + slabs.blocks) or ""
      out:open(k == 1 and test or k < #parts and "else " .. test or "else")
    end
    if passed > 0 and part.slabs then
      out:line("b -= %d;", passed)
    end
    write(slabs)
    if #parts > 1 then
      out:close()
    end
    passed = passed + slabs.blocks
  end
  return passed
end

---@param unit Unit
---@param parts Operator[]
---@param name string
---@param parameters string[]
---@param comment string?
---@return Code
local function open_loop(unit, parts, name, parameters, comment)
  local out =
    unit:open_function("void", name, tablex.insertvalues(tablex.copy(RANGE), parameters), comment)
  if not tablex.find_if(parts, function(part)
    return part.slabs
  end) then
    out:line("(void)solver, (void)b, (void)first_slab, (void)end_slab;")
  end
  return out
end

---@param out Code
---@param parts Operator[]
---@param body fun(product: string)
local function close_loop(out, parts, body)
  by_part(out, parts, function(slabs)
    slabs.rows(out, "x", body)
  end)
  out:close()
end

---@param unit Unit
---@param parts Operator[]
---@param terms integer of the forcing
---@param sums boolean whether it also adds to a node's sum
---@return string call
local function define_level(unit, parts, terms, sums)
  local name = ("recur_%d_term%s%s"):format(
    terms,
    terms > 1 and "s" or "",
    sums and "_and_sum" or ""
  )
  local parameters, arguments = { "const series_level *at" }, { "at" }
  local weights, addends = {}, { "shift * x[i]", "sign * older" }
  for k = 0, terms - 1 do
    table.insert(parameters, "const scalar *restrict p" .. k)
    table.insert(arguments, ("forcing[%d]"):format(k))
    table.insert(weights, ("weight%d = at->weight[%d]"):format(k, k))
    table.insert(addends, ("weight%d * p%d[i]"):format(k, k))
  end
  tablex.insertvalues(
    parameters,
    { "const scalar *restrict x", "scalar *restrict w", sums and "scalar *restrict sum" or nil }
  )
  tablex.insertvalues(arguments, { "x", "w", sums and "at->sum" or nil })

  local out = open_loop(unit, parts, name, parameters)
  out:line("const real scale = at->scale, sign = at->sign;")
  out:line("const scalar shift = at->shift, %s;", table.concat(weights, ", "))
  if sums then
    out:line("const scalar take0 = at->take[0], take1 = at->take[1], take2 = at->take[2];")
  end
  close_loop(out, parts, function(product)
    out:line("const scalar older = w[i];")
    out:line("w[i] = %s + scale * (%s);", number.sum(addends), product)
    if sums then
      out:line("sum[i] += take0 * older + take1 * x[i] + take2 * w[i];")
    end
  end)
  return ("%s(solver, b, first_slab, end_slab, %s);"):format(name, table.concat(arguments, ", "))
end

---@param unit Unit
---@param parts Operator[]
local function define_shapes(unit, parts)
  local out = unit.functions
  out:blank()
  out:open("static inline slab_block slab_block_at(const %s_solver *solver, int b)", unit.prefix)
  out:line("(void)solver, (void)b;")
  out:line("slab_block shape;")
  local blocks = by_part(out, parts, function(slabs)
    local shape = slabs.describe(out)
    local fields = ".offset = %s, .size = %s, .fields = %s, .slab = %s, .reach = %s"
    out:line(
      "shape = (slab_block){" .. fields .. "};",
      shape.offset,
      shape.size,
      shape.fields or 1,
      shape.slab,
      shape.reach
    )
  end)
  out:line("return shape;")
  out:close()
  unit:constant("SLAB_BLOCKS", blocks, "independent blocks of L")
end

--- Defines slab_block_at(), find_slope() and recur().
---@param unit Unit
---@param parts Operator[]
---@param term_counts integer[] that the forcings have, rising
function levels.declare(unit, parts, term_counts)
  if tablex.find_if(parts, function(part)
    return part.needs_product
  end) then
    unit:vector("product")
  end
  unit:include("fast/polynomial/level.c")
  define_shapes(unit, parts)

  local vectors =
    { "const scalar *restrict x", "const scalar *restrict p", "scalar *restrict slope" }
  local out = open_loop(unit, parts, "find_slope", vectors, "slope = L x + p.")
  close_loop(out, parts, function(product)
    out:line("slope[i] = p[i] + (%s);", product)
  end)

  local cases = {}
  for _, terms in ipairs(term_counts) do
    cases[#cases + 1] =
      { ("terms == %d && !at->sum"):format(terms), define_level(unit, parts, terms, false) }
    cases[#cases + 1] = { ("terms == %d"):format(terms), define_level(unit, parts, terms, true) }
  end
  out = unit:open_function(
    "void",
    "recur",
    tablex.insertvalues(tablex.copy(RANGE), {
      "const series_level *at",
      "int terms",
      "const scalar *const *forcing",
      "const scalar *x",
      "scalar *w",
    })
  )
  for k, case in ipairs(cases) do
    out:line("%sif (%s)", k > 1 and "else " or "", case[1])
    out:line("  %s", case[2])
  end
  out:close()
end

return levels

--- The loops of templates/fast/polynomial/pass.c that apply L: each does one level of the
--- recurrence on some slabs of one block. An operator that has no slabs is one block of one slab.
local number = require("merkgen.emit.number")
local tablex = require("pl.tablex")

local levels = {}

-- stylua: ignore
local PARAMETERS = {
  "int b", "size_t first_slab", "size_t end_slab", "const series_level *at",
  "const scalar *restrict x", "scalar *restrict w",
}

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

--- Defines a `level_loop` or a `summing_loop`.
---@param unit Unit
---@param parts Operator[]
---@param name string
---@param terms integer of the forcing that it reads
---@param open fun(out: Code): fun(product: string) writes the locals, and returns a row's writer
---@param sums boolean?
local function define_loop(unit, parts, name, terms, open, sums)
  local parameters =
    tablex.insertvalues(tablex.copy(PARAMETERS), { sums and "scalar *restrict sum" or nil })
  local out = unit:open_function("void", name, parameters)
  out:line("(void)solver, (void)b, (void)first_slab, (void)end_slab;")
  for k = 0, terms - 1 do
    out:line("const scalar *const p%d = at->forcing[%d];", k, k)
  end
  local body = open(out)
  by_part(out, parts, function(slabs)
    slabs.rows(out, "x", body)
  end)
  out:close()
end

---@param unit Unit
---@param parts Operator[]
---@param terms integer of the forcing
---@param sums boolean whether it also adds to a node's sum
---@return string name
local function define_level(unit, parts, terms, sums)
  local name = ("recur_%d%s"):format(terms, sums and "_and_sum" or "")
  define_loop(unit, parts, name, terms, function(out)
    local function times(a, b)
      return number.product(a, b, unit.scalar)
    end
    local weights, addends = {}, { times("shift", "x[i]"), "sign * older" }
    for k = 0, terms - 1 do
      table.insert(weights, ("weight%d = at->weight[%d]"):format(k, k))
      table.insert(addends, times("weight" .. k, ("p%d[i]"):format(k)))
    end
    out:line("const real scale = at->scale, sign = at->sign;")
    out:line("const scalar shift = at->shift;")
    out:line("const scalar %s;", table.concat(weights, ", "))
    if sums then
      out:line("const scalar take0 = at->take[0], take1 = at->take[1], take2 = at->take[2];")
    end
    return function(product)
      out:line("const scalar older = w[i];")
      out:line("w[i] = %s + scale * (%s);", number.sum(addends), product)
      if sums then
        local taken = { times("take0", "older"), times("take1", "x[i]"), times("take2", "w[i]") }
        out:line("sum[i] = sum[i] + %s;", number.sum(taken))
      end
    end
  end, sums)
  return name
end

---@param unit Unit
---@param parts Operator[]
local function define_shapes(unit, parts)
  local out = unit.functions
  out:blank()
  out:open("static inline slab_block slab_block_at(const merk_solver *solver, int b)")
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

--- Defines slab_block_at(), find_slope() and pick_loops().
---@param unit Unit
---@param parts Operator[]
---@param term_counts integer[] that the forcings have, rising
function levels.declare(unit, parts, term_counts)
  if tablex.find_if(parts, function(part)
    return part.needs_product
  end) then
    unit:vector("product")
  end
  unit.aligned_index = parts[1].slabs and parts[1].slabs.margin
  unit:include("fast/polynomial/level.c")
  define_shapes(unit, parts)
  define_loop(unit, parts, "find_slope", 1, function(out)
    return function(product)
      out:line("w[i] = p0[i] + (%s);", product)
    end
  end)

  local names = tablex.imap(function(terms)
    return { define_level(unit, parts, terms, false), define_level(unit, parts, terms, true) }
  end, term_counts)
  local out = unit.functions
  out:blank()
  out:open("static void pick_loops(int terms, series_level *at)")
  for k, terms in ipairs(term_counts) do
    out:open("if (terms == %d)", terms)
    out:line("at->loop = %s;", names[k][1])
    out:line("at->loop_with_sum = %s;", names[k][2])
    out:close()
  end
  out:close()
end

return levels

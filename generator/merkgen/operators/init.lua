--- L as C. A form becomes a few operators that each serve some of the rows: all of its stencil
--- blocks as one, all of its grids as one, and each matrix on its own.
local expand = require("merkgen.problem.expand")
local matrix = require("merkgen.problem.matrix")
local sweep = require("merkgen.emit.sweep")
local tablex = require("pl.tablex")
local tuning = require("merkgen.tuning")

local operators = {}

---@class Block a form, and the first row that it serves, from 0
---@field form Form
---@field offset integer

--- Each kind of form has one. A kernel does not look inside a form, but uses `operators.ask`.
---@class OperatorModule
---@field declare fun(unit: Unit, blocks: Block[], name: string): Operator
---@field cost fun(form: Form, size: integer): number multiply-adds in one product
---@field band (fun(form: Form): Band?)?
---@field stencils (fun(form: Form): Stencils?)?
---@field sample (fun(form: Form): StencilTerm[])? the weights of some typical rows
---@field widens (fun(form: Form): true)? if a polynomial in it is one wider stencil

---@class StencilTerm adds to field `row` a multiple of field `column` at a neighbour
---@field row integer from 1
---@field column integer
---@field offset integer[] along each of three axes
---@field weight Entry? nil if it varies in space

---@class Stencils fields of one shape, one after another
---@field shape integer[] a 0 stands for the dimension at run time
---@field ends Ends[][] by field and axis
---@field terms StencilTerm[]

---@class Operator
---@field spectrum string a C expression that bounds its eigenvalues
---@field values string? a diagonal's entries, as a C array
---@field columns string? a dense matrix's entries, column by column, as a C array
---@field entries string? a sparse matrix's entries, row by row, as a C array
---@field layout StencilLayout? of a stencil or a grid
---@field needs_product boolean? whether `rows` first leaves the whole of L x in `product`
---@field blocks Block[] that it serves
---@field slabs Slabs? if a row reads only rows near it
--- If the module has `band(form)`: writes loops that call `put` with each entry, as C expressions
--- in the numbering of u. Entries for one place add up.
---@field list_entries (fun(out: Code, put: fun(row: string, column: string, value: string)))?
--- Writes loops that visit each of its rows i once, and calls `body` with that row of L x.
---@field rows fun(out: Code, x: string, product: string, body: fun(value: string))

--- An operator's rows as independent blocks, each cut into slabs, so that a kernel can apply it
--- many times while they are in the cache. The C has the block's number in `b`.
---@class Slabs
---@field blocks integer
---@field margin integer the rows at the start of a line that its inner loop leaves out
---@field describe fun(out: Code): SlabShape may write declarations first
--- As the operator's `rows`, with no threads, for the slabs from `first_slab` to before `end_slab`.
---@field rows fun(out: Code, x: string, body: fun(value: string))

---@class SlabShape each is a C expression or an integer
---@field offset string|integer of the block's first row
---@field size string|integer rows of one field
---@field fields (string|integer)? which follow each other and are cut alike; 1 if left out
---@field slab string|integer rows of one field in a slab; the last slab also takes what is left
---@field reach string|integer slabs on each side that a row reads, also across the block's ends

--- Rows that read only each other, and only points nearby along one axis.
---@class Band
---@field size integer? nil for a run-time dimension
---@field fields integer? which follow each other, with equally many points; 1 if left out
---@field wraps boolean? whether the last point lies beside the first
---@field reach integer points on each side that a row reads in its own field
---@field cross_reach integer? the same in other fields, if there are any

--- These take all their blocks at once, from a table, so code does not grow with their number.
local SHARED = { stencil = true, grid = true }

---@param form Form
---@return Block[]
function operators.blocks_of(form)
  local blocks, offset = {}, 0
  for k, part in ipairs(form.blocks or { form }) do
    blocks[k] = { form = part, offset = offset }
    offset = offset + (part.size or 0)
  end
  return blocks
end

---@param blocks Block[] matrices
---@return Block[]
local function merge_neighbours(blocks)
  local merged, run = {}, {}
  for k, block in ipairs(blocks) do
    run[#run + 1] = expand.entries(block.form)
    if k == #blocks or blocks[k + 1].offset ~= block.offset + block.form.size then
      local form = matrix.block_diagonal(run)
      form.kind = "sparse"
      merged[#merged + 1], run = { form = form, offset = blocks[k - #run + 1].offset }, {}
    end
  end
  return merged
end

---@param form Form
---@return Block[][] groups one for each operator
local function groups_of(form)
  local groups, by_kind, others = {}, {}, {}
  for _, block in ipairs(operators.blocks_of(form)) do
    local kind = block.form.kind
    if SHARED[kind] and not by_kind[kind] then
      by_kind[kind] = {}
      groups[#groups + 1] = by_kind[kind]
    end
    table.insert(by_kind[kind] or others, block)
  end
  local are_many = #others > tuning.separate_matrices
  for _, block in ipairs(are_many and merge_neighbours(others) or others) do
    groups[#groups + 1] = { block }
  end
  return groups
end

---@param kind string
---@return OperatorModule
local function module_of(kind)
  return require("merkgen.operators." .. kind)
end

--- Puts a question to each block of L.
---@param form Form
---@param question string a field of `OperatorModule`
---@param size integer? stands in for a dimension that is left to run time
---@return any[]? answers in the order of the rows; nil if some block has none
function operators.ask(form, question, size)
  local answers = {}
  for k, block in ipairs(operators.blocks_of(form)) do
    local answer = module_of(block.form.kind)[question]
    answers[k] = answer and answer(block.form, block.form.size or size)
    if not answers[k] then
      return nil
    end
  end
  return answers
end

--- The multiply-adds in one product with L.
---@param form Form
---@param size integer stands in for a dimension that is left to run time
---@return number
function operators.cost(form, size)
  return tablex.reduce("+", operators.ask(form, "cost", size))
end

--- Declares L's tables, apply_linear() and bound_spectrum().
---@param unit Unit
---@param form Form
---@return Operator[]
function operators.declare(unit, form)
  local parts, groups = {}, groups_of(form)
  for k, blocks in ipairs(groups) do
    local kind = blocks[1].form.kind
    parts[k] = module_of(kind).declare(unit, blocks, #groups > 1 and kind .. k or kind)
    parts[k].blocks = blocks
  end
  sweep.define(unit, {
    name = "apply_linear",
    comment = "out = L x.",
    reads = { "x" },
    writes = { "out" },
    linear = "x",
    product = "out",
    body = function(out, v)
      if v.linear ~= v.at("out") then
        out:line("%s = %s;", v.at("out"), v.linear)
      end
    end,
  }, parts)

  local out = unit:open_function("spectrum", "bound_spectrum", {})
  out:line("spectrum bounds = {0};")
  out:line("(void)solver;")
  for _, part in ipairs(parts) do
    out:line("widen(&bounds, %s);", part.spectrum)
  end
  out:line("return bounds;")
  out:close()
  unit:include("operators/spectrum.c")
  return parts
end

return operators

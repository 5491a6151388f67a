--- The products of N in one pass with the transforms along x: templates/slow/rows.c.
local mesh = require("merkgen.problem.mesh")
local points = require("merkgen.emit.points")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local rows = {}

--- Rows in a bundle at the widest vectors, and the reals that keep two bundles out of each other's
--- cache sets.
local MOST_ROWS, STAGGER = 32, 80

--- Whether the plan is one round of products, on a real grid, that do not depend on the position.
---@param plan SlowSchedule
---@param problem Problem
---@return boolean
function rows.can_fuse(plan, problem)
  for _, product in ipairs(plan.products) do
    for _, node in ipairs(tree.nodes({ product.formula })) do
      local is_anywhere = node.kind == "parameter" or node.kind == "time"
      if node.op == "symbol" and not (is_anywhere or (mesh.leaf(node) or {}).field) then
        return false
      end
    end
    if product.round > 1 or product.mean then
      return false
    end
  end
  local has_sources = next(plan.reads) ~= nil or #plan.inputs > 0
  return has_sources and #problem.domain.axes > 1 and problem.scalar ~= "complex"
end

--- Defines form_row(), and includes the pass that calls it.
---@param unit Unit
---@param plan SlowSchedule
---@param known Domain with the inputs as further fields
---@param state_fields integer
function rows.declare(unit, plan, known, state_fields)
  local line, targets, arrays = tablex.copy(known), {}, {}
  line.axes, line.points = { known.axes[1] }, MOST_ROWS * known.axes[1].points + STAGGER
  for k, product in ipairs(plan.products) do
    targets[k] = { name = "product" .. k, formula = product.formula }
    arrays[k] = k == 1 and "products" or ("products + %d"):format((k - 1) * line.points)
  end
  points.declare(unit, known)
  local has_threads = unit.flags.WITH_THREADS
  unit.flags.WITH_THREADS = false -- they share the bundles instead
  points.define(unit, line, "form_products", "The parts of N at some points.", targets)
  unit.flags.WITH_THREADS = has_threads

  unit:constant("ROW_ROOM", line.points, "reals for a bundle of rows")
  unit:constant("STATE_FIELDS", state_fields, "that a state has")
  unit:constant("ROW_FIELDS", #known.fields, "those, and the inputs of N")
  unit:constant("ROW_SOURCES", tablex.size(plan.reads) + #plan.inputs, "that its products read")
  unit:constant("ROW_PRODUCTS", #plan.products, "that it forms")
  unit.fields:line("real *more_between, *rows;")
  unit.reserve:line("reserve_rows(solver, memory);")
  unit:include("slow/rows.c", {
    products = ("form_products(solver, t, known + first, %s);"):format(
      table.concat(arrays, " + first, ") .. " + first"
    ),
  })
end

return rows

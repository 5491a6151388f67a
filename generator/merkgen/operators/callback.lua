--- A matrix-free L, which the caller applies.
local tuning = require("merkgen.tuning")

local callback = {}

---@param _ Form
---@param size integer
---@return number
function callback.cost(_, size)
  return tuning.callback_row_work * size
end

---@param unit Unit
---@return Operator
function callback.declare(unit)
  unit:include("operators/noise.c")
  unit:include("operators/callback.c")
  return {
    needs_product = true,
    spectrum = "estimate_spectrum(solver)",
    rows = function(out, x, product, body)
      out:line("call_fast(solver, %s, %s);", x, product)
      out:line("const size_t n = dimension_of(solver);")
      unit:loop(out, 0, "n", function()
        body(product .. "[i]")
      end)
    end,
  }
end

return callback

--- A sweep does the same to every component of some vectors. It becomes either one statement for
--- each component, or a function with one fused loop that the compiler can vectorise.
local sweep = {}

--- How a sweep's body names things in the component that it is writing.
---@class Component
---@field index integer|string from 0, or a C expression
---@field at fun(vector: string): string
---@field linear string? the component of L times the sweep's `linear` vector

---@class Sweep
---@field name string of its function
---@field comment string?
---@field reals string[]? parameters
---@field reads string[]
---@field writes string[] no two of these and `reads` overlap
---@field linear string? the vector that L multiplies
---@field product string? one of `writes`, where L's product may wait
---@field prologue (fun(out: Code))? writes what comes before the loop
---@field body fun(out: Code, component: Component)

---@param index integer|string
---@param linear string?
---@return Component
local function component(index, linear)
  return {
    index = index,
    linear = linear,
    at = function(vector)
      return ("%s[%s]"):format(vector, index)
    end,
  }
end

---@param out Code
---@param dimension integer
---@param work Sweep one that does not apply L
function sweep.unrolled(out, dimension, work)
  for i = 0, dimension - 1 do
    work.body(out, component(i))
  end
end

--- Defines the sweep's function.
---@param unit Unit
---@param work Sweep
---@param operators Operator[]? the parts of L, if it is applied
---@return string call a statement that calls it with vectors of the same names
function sweep.define(unit, work, operators)
  local parameters, arguments = {}, { "solver" }
  for _, kind in ipairs({
    { "real ", work.reals or {} },
    { "const scalar *restrict ", work.reads },
    { "scalar *restrict ", work.writes },
  }) do
    for _, name in ipairs(kind[2]) do
      parameters[#parameters + 1], arguments[#arguments + 1] = kind[1] .. name, name
    end
  end
  local call = ("%s(%s);"):format(work.name, table.concat(arguments, ", "))
  if unit.included[call] then -- by another kernel's step
    return call
  end
  unit.included[call] = true
  local out = unit:open_function("void", work.name, parameters, work.comment)
  if work.prologue then
    work.prologue(out)
  end
  if work.linear then
    out:line("(void)solver;")

    for _, operator in ipairs(operators) do
      operator.rows(out, work.linear, work.product, function(value)
        work.body(out, component("i", value))
      end)
    end
  else
    out:line("const size_t n = extent_of(solver);")
    unit:loop(out, 0, "n", function()
      work.body(out, component("i"))
    end)
  end
  out:close()
  return call
end

return sweep

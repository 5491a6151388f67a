-- Helpers for specs of formulas: trees from text, and random formulas.
local resolve = require("merkgen.formula.resolve")
local tree = require("merkgen.formula.tree")

local formulas = {}

-- The tree of a formula in t, the parameters a and b, the real states u and v, and the complex z.
formulas.NAMES = {
  t = tree.TIME,
  I = tree.constant(0, 1),
  a = tree.symbol("parameter", "a"),
  b = tree.symbol("parameter", "b"),
  u = tree.symbol("state", "u", 1),
  v = tree.symbol("state", "v", 2),
  z = tree.symbol("state", "z", 3, true),
}

function formulas.tree(source)
  return resolve.rule(source)(formulas.NAMES)
end

-- stylua: ignore
local SHAPES = {
  "(@ + @)", "(@ - @)", "(@ + @ - @)", "(@ * @)", "(a * @)", "(@ * 3)", "(@ / b)", "(-@)",
  "(@ / (2 + @^2))", "(@^2)", "(@^3)", "sin(@)", "exp(cos(@))", "sqrt(1 + @^2)", "fabs(@)",
  "fmax(@, @)", "(a < b ? @ : @)", "(@ > 0.3 ? @ : @)", "((2 + sin(@))^cos(@))",
}

-- The text of a random real formula in these leaves, finite wherever they are. Lua can run it too.
function formulas.random(leaves, depth)
  if depth == 0 or math.random(8) == 1 then
    return leaves[math.random(#leaves)]
  end
  return (
    SHAPES[math.random(#SHAPES)]:gsub("@", function()
      return formulas.random(leaves, depth - 1)
    end)
  )
end

-- The value of such a text as Lua works it out, with no help from merkgen.
function formulas.in_lua(source, values)
  local names = setmetatable({ fabs = math.abs, fmax = math.max }, {
    __index = function(_, name)
      return values[name] or math[name]
    end,
  })
  function names.slow(x)
    return x
  end
  return assert(load("return " .. source:gsub("%?", "and"):gsub(":", "or"), source, "t", names))()
end

return formulas

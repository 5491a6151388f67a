--- The sums in a tableau's stages, y + h (a1 k1 + a2 k2 + ...), with zero terms gone.
local number = require("merkgen.emit.number")
local tablex = require("pl.tablex")

local sums = {}

--- The weights that form the argument of a stage; one past the last stage, those of the result.
---@param tableau Tableau
---@param stage integer
---@return Rational[]
function sums.weights_for(tableau, stage)
  return tableau.a[stage] or tableau.b
end

--- The local that holds h times a weight.
---@param tableau Tableau
---@param stage integer
---@param j integer
---@return string
function sums.scaled_name(tableau, stage, j)
  return stage > #tableau.b and "hb" .. j or ("ha%d_%d"):format(stage, j)
end

--- Declares h times each nonzero weight among `columns`.
---@param out Code
---@param scalar Scalar
---@param tableau Tableau
---@param stage integer
---@param columns integer[]
function sums.scale_weights(out, scalar, tableau, stage, columns)
  for _, j in ipairs(columns) do
    local scaled = number.times(sums.weights_for(tableau, stage)[j], "h", scalar)
    out:value("real", sums.scaled_name(tableau, stage, j), scaled)
  end
end

---@param tableau Tableau
---@param stage integer
---@return integer[] those whose slopes the stage's argument needs
function sums.columns_of(tableau, stage)
  local columns = {}
  for j, weight in ipairs(sums.weights_for(tableau, stage)) do
    columns[#columns + 1] = not weight:is_zero() and j or nil
  end
  return columns
end

---@param tableau Tableau
---@param stage integer
---@param columns integer[]
---@param slope fun(j: integer): string
---@return string[]
function sums.increments(tableau, stage, columns, slope)
  return tablex.imap(function(j)
    return sums.scaled_name(tableau, stage, j) .. " * " .. slope(j)
  end, columns)
end

--- The forcing's value at s, from coefficients named by `format`.
---@param terms integer
---@param format string
---@param s string
---@return string
function sums.forcing_at(terms, format, s)
  return number.horner(
    tablex.imap(function(d)
      return format:format(d)
    end, tablex.range(0, terms - 1)),
    s
  )
end

return sums

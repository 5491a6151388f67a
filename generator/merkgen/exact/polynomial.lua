--- Polynomials in one variable with exact coefficients.
local rational = require("merkgen.exact.rational")

local polynomial = {}

---@alias Polynomial Rational[] element d + 1 is the coefficient of x^d

---@param p Polynomial
---@param x Rational
---@return Rational
function polynomial.evaluate(p, x)
  local value = rational.ZERO
  for i = #p, 1, -1 do
    value = value * x + p[i]
  end
  return value
end

---@param p Polynomial
---@param constant Rational the integral's value at 0
---@return Polynomial
function polynomial.integrate(p, constant)
  local integral = { constant }
  for i, coefficient in ipairs(p) do
    integral[i + 1] = coefficient / i
  end
  return integral
end

--- The polynomial of least degree that is 1 at `node` and 0 at each of `roots`.
---@param node Rational
---@param roots Rational[] none equal to `node`
---@return Polynomial
function polynomial.lagrange(node, roots)
  local p = { rational.ONE }
  for _, root in ipairs(roots) do
    for i = #p + 1, 1, -1 do
      p[i] = ((p[i - 1] or 0) - root * (p[i] or 0)) / (node - root)
    end
  end
  return p
end

return polynomial

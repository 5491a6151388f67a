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

---@param p Polynomial
---@param q Polynomial
---@return Polynomial
function polynomial.multiply(p, q)
  local product = {}
  for i, a in ipairs(p) do
    for j, b in ipairs(q) do
      product[i + j - 1] = (product[i + j - 1] or rational.ZERO) + a * b
    end
  end
  return product
end

--- Minus the remainder of p over q, with no leading zero.
---@param p Polynomial
---@param q Polynomial
---@return Polynomial
local function negated_remainder(p, q)
  local rest = polynomial.multiply(p, { -rational.ONE })
  while #rest >= #q or #rest > 0 and rest[#rest]:is_zero() do
    local factor, shift = rest[#rest] / q[#q], #rest - #q
    for i = 1, shift >= 0 and #q or 0 do
      rest[shift + i] = rest[shift + i] - factor * q[i]
    end
    rest[#rest] = nil
  end
  return rest
end

--- By Sturm's theorem: the changes of sign along his sequence differ between 0 and infinity.
---@param given Polynomial whose last coefficient is not 0
---@return boolean
function polynomial.has_positive_root(given)
  local p, q = { table.unpack(given) }, {}
  while p[1]:is_zero() do
    table.remove(p, 1)
  end
  for i = 2, #p do
    q[i - 1] = p[i] * (i - 1)
  end
  local roots, sign_at_zero = 0, p[1]:sign()
  while #q > 0 do
    if q[1]:sign() == -sign_at_zero then
      roots, sign_at_zero = roots + 1, -sign_at_zero
    end
    roots = roots - (q[#q]:sign() ~= p[#p]:sign() and 1 or 0)
    p, q = q, negated_remainder(p, q)
  end
  return roots > 0
end

return polynomial

--- The mathematics of implicit solves. The solution of a fast problem is a series of the Laguerre
--- polynomials L_k(s / gamma), in which each term takes one solve with M - gamma H L. An implicit
--- solve is the first few terms of that series.
local polynomial = require("merkgen.exact.polynomial")
local rational = require("merkgen.exact.rational")

local laguerre = {}

local ZERO, ONE = rational.ZERO, rational.ONE

--- The weights of the first `count` terms at s.
---@param gamma Rational
---@param count integer
---@param s Rational
---@return Rational[]
function laguerre.weights(gamma, count, s)
  local values, x = { ONE }, s / gamma
  for k = 1, count - 1 do
    values[k + 1] = ((2 * k - 1 - x) * values[k] - (k - 1) * (values[k - 1] or ZERO)) / k
  end
  return values
end

--- Term k, from 0, in the series of s^degree.
---@param gamma Rational
---@param k integer
---@param degree integer
---@return Rational
function laguerre.term_of_power(gamma, k, degree)
  local term = ONE
  for i = 1, degree do
    term = term * gamma * i
  end
  for i = 1, k do
    term = term * (i - 1 - degree) / i
  end
  return term
end

--- A function that evaluates a polynomial at s as the first `count` terms of its series do.
---@param gamma Rational
---@param count integer
---@param s Rational
---@return fun(p: Polynomial): Rational
function laguerre.truncation(gamma, count, s)
  local weights, powers = laguerre.weights(gamma, count, s), {}
  return function(p)
    local value = ZERO
    for i, coefficient in ipairs(p) do
      for k = 1, powers[i] and 0 or count do
        powers[i] = (powers[i] or ZERO) + weights[k] * laguerre.term_of_power(gamma, k - 1, i - 1)
      end
      value = value + coefficient * powers[i]
    end
    return value
  end
end

--- Whether `count` terms at s = 1 amplify no mode with Re lambda <= 0. With w = gamma H lambda,
--- they multiply it by P(w) / (1 - w)^count, so |1 - w|^(2 count) must outweigh |P|^2 at w = i y.
---@param gamma Rational above 0
---@param count integer
---@return boolean
function laguerre.is_A_stable(gamma, count)
  local P, bound = {}, { ONE }
  for k, weight in ipairs(laguerre.weights(gamma, count, ONE)) do
    P = polynomial.multiply(P, { ONE, -ONE })
    P[k] = (P[k] or ZERO) + (k % 2 == 1 and weight or -weight)
    bound = polynomial.multiply(bound, { ONE, ONE })
  end
  local mirrored = {}
  for i, coefficient in ipairs(P) do
    mirrored[i] = i % 2 == 1 and coefficient or -coefficient
  end
  local square, margin = polynomial.multiply(P, mirrored), {}
  for i, coefficient in ipairs(bound) do -- in powers of y^2
    local taken = square[2 * i - 1] or ZERO
    margin[i] = coefficient - (i % 2 == 1 and taken or -taken)
  end
  return not polynomial.has_positive_root(margin)
end

return laguerre

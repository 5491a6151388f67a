--- The forcing of a fast problem: a polynomial in s whose coefficients combine N and the D's.
local polynomial = require("merkgen.exact.polynomial")
local rational = require("merkgen.exact.rational")

local forcing = {}

--- The source that is H V, where V is dF/dt. Only a MERB method's forcings have it.
forcing.DRIFT = 0

---@class Term
---@field source integer 1 is N, the step's first call, and j >= 2 is D_j
---@field weight Rational

--- Element d + 1 is the coefficient of s^d, sorted by source and with no zero weight. The first
--- element always exists, and no later one is both last and empty.
---@alias Forcing Term[][]

---@param monomials Monomial[] each with a source, and no two alike
---@return Forcing
function forcing.new(monomials)
  local coefficients = { {} }
  for _, monomial in ipairs(monomials) do
    if not monomial.weight:is_zero() then
      for degree = #coefficients, monomial.degree do
        coefficients[degree + 1] = {}
      end
      local term = { source = monomial.source, weight = monomial.weight }
      table.insert(coefficients[monomial.degree + 1], term)
    end
  end
  for _, terms in ipairs(coefficients) do
    table.sort(terms, function(a, b)
      return a.source < b.source
    end)
  end
  return coefficients
end

---@return Monomial[]
local function just_n()
  return { { degree = 0, source = 1, weight = rational.ONE } }
end

--- N plus the polynomial through (0, 0) and each stage's (c_j, D_j).
---@param stages integer[] with distinct nodes
---@param nodes Rational[]
---@param lowest integer its lowest power of s: 2 where the D's start with no slope, as in MERB
---@return Forcing
function forcing.interpolate(stages, nodes, lowest)
  local monomials = just_n()
  for _, stage in ipairs(stages) do
    local roots = { rational.ZERO, lowest == 2 and rational.ZERO or nil }
    for _, other in ipairs(stages) do
      roots[#roots + 1] = other ~= stage and nodes[other] or nil
    end
    for i, weight in ipairs(polynomial.lagrange(nodes[stage], roots)) do
      monomials[#monomials + 1] = { degree = i - 1, source = stage, weight = weight }
    end
  end
  return forcing.new(monomials)
end

--- Theorem 1 of the MERK paper: a phi_k(c H L) D_j becomes a s^(k-1) D_j / (c^k (k-1)!).
---@param sum Monomials a stage's sum of a_ij D_j
---@param node Rational the stage's own
---@param stage string its name in messages
---@param fail Fail
---@return Forcing
function forcing.from_exprk(sum, node, stage, fail)
  local monomials = just_n()
  for _, term in ipairs(sum) do
    local phi = term.phi
    if not term.source then
      fail("the term %s has no D; give only the sum of a_ij D_j", phi and phi.text or term.weight)
    elseif not phi then
      fail("a term in D%d has no phi function, so it has no MERK form", term.source)
    elseif phi.node ~= node then
      local template = "the term %s * D%d takes phi at %s, but %s is at %s; "
        .. "Theorem 1 needs every phi at the stage's own node, so this method has no MERK form"
      fail(template, phi.text, term.source, phi.node, stage, node)
    else
      local weight = term.weight / node ^ phi.index
      for factor = 2, phi.index - 1 do
        weight = weight / factor
      end
      monomials[#monomials + 1] = { degree = phi.index - 1, source = term.source, weight = weight }
    end
  end
  return forcing.new(monomials)
end

--- The same forcing plus s H V.
---@param coefficients Forcing
---@return Forcing
function forcing.with_drift(coefficients)
  local sum = { table.unpack(coefficients) }
  sum[2] = { { source = forcing.DRIFT, weight = rational.ONE }, table.unpack(sum[2] or {}) }
  return sum
end

--- Appends "- 4 s D3" or the like to a sum.
---@param sum string
---@param weight Rational
---@param factors string
---@return string
local function append(sum, weight, factors)
  local size = weight:abs() == rational.ONE and "" or tostring(weight:abs()) .. " "
  if sum == "" then
    return (weight:sign() < 0 and "-" or "") .. size .. factors
  end
  return sum .. (weight:sign() < 0 and " - " or " + ") .. size .. factors
end

---@param sum string
---@param terms Term[]
---@param power string
---@return string
local function append_terms(sum, terms, power)
  for _, term in ipairs(terms) do
    local name = term.source == forcing.DRIFT and "H V" or term.source == 1 and "N"
    sum = append(sum, term.weight, power .. (name or "D" .. term.source))
  end
  return sum
end

--- Such as "N + 2 s D2" or "N + s (-4 D3 + 9 D4) + s^2 (12 D3 - 18 D4)".
---@param coefficients Forcing
---@return string
function forcing.describe(coefficients)
  local sum = append_terms("", coefficients[1], "")
  for degree = 1, #coefficients - 1 do
    local terms, power = coefficients[degree + 1], degree == 1 and "s " or "s^" .. degree .. " "
    if #terms > 1 then
      sum = append(sum, rational.ONE, power .. "(" .. append_terms("", terms, "") .. ")")
    else
      sum = append_terms(sum, terms, power)
    end
  end
  return sum == "" and "0" or sum
end

return forcing

--- What a formula may use of C99's <math.h> and <complex.h>.
local library = {}

---@class Signature
---@field arguments string a letter for each: r for real, c for real or complex, i for int
---@field result "real"|"complex"|"int"

-- stylua: ignore
local SIGNATURES = {
  { "r", "real", [[acos acosh asin asinh atan atanh cbrt ceil cos cosh erf erfc exp exp2 expm1 fabs
    floor lgamma log log10 log1p log2 logb nearbyint rint round sin sinh sqrt tan tanh tgamma
    trunc]] },
  { "r", "int", "ilogb llrint llround lrint lround" },
  { "rr", "real", "atan2 copysign fdim fmax fmin fmod hypot nextafter pow remainder" },
  { "ri", "real", "ldexp scalbln scalbn" },
  { "rrr", "real", "fma" },
  { "c", "real", "cabs carg cimag creal" },
  { "c", "complex", [[cacos cacosh casin casinh catan catanh ccos ccosh cexp clog conj cproj csin
    csinh csqrt ctan ctanh]] },
  { "cc", "complex", "cpow" },
}

---@type table<string, Signature>
library.functions = {}
for _, row in ipairs(SIGNATURES) do
  for name in row[3]:gmatch("%S+") do
    library.functions[name] = { arguments = row[1], result = row[2] }
  end
end

--- These come from POSIX, not C99, so they are printed as numbers.
---@type table<string, number>
library.constants = {
  M_E = 2.71828182845904523536,
  M_LOG2E = 1.44269504088896340736,
  M_LOG10E = 0.43429448190325182765,
  M_LN2 = 0.69314718055994530942,
  M_LN10 = 2.30258509299404568402,
  M_PI = 3.14159265358979323846,
  M_PI_2 = 1.57079632679489661923,
  M_PI_4 = 0.78539816339744830962,
  M_1_PI = 0.31830988618379067154,
  M_2_PI = 0.63661977236758134308,
  M_2_SQRTPI = 1.12837916709551257390,
  M_SQRT2 = 1.41421356237309504880,
  M_SQRT1_2 = 0.70710678118654752440,
}

--- C's names for what other languages call otherwise.
---@type table<string, string>
library.synonyms = {
  abs = "fabs",
  gamma = "tgamma",
  ln = "log",
  max = "fmax",
  min = "fmin",
  mod = "fmod",
  pi = "M_PI",
  PI = "M_PI",
}

--- The function that does the same for a complex argument, if there is one.
---@param name string
---@return string?
function library.complex_twin(name)
  local twin = name == "fabs" and "cabs" or "c" .. name
  return library.functions[twin] and twin or nil
end

--- The reverse: "exp" for "cexp", and for any other function its own name.
---@param name string
---@return string
function library.real_twin(name)
  local twin = name == "cabs" and "fabs" or name:match("^c(.*)")
  return library.functions[twin] and twin or name
end

return library

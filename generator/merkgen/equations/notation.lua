--- The dialect of formulas in equations. What people paste from a paper either becomes plain ASCII
--- here, or is refused with the way to write it.
local limits = require("merkgen.limits")
local parse = require("merkgen.formula.parse")
local text = require("merkgen.input.text")

local notation = {}

-- stylua: ignore
local SIGNS = {
  ["−"] = "-", ["–"] = "-", ["—"] = "-", ["‐"] = "-", ["‑"] = "-", ["′"] = "'", ["’"] = "'",
  ["‘"] = "'", ["ʹ"] = "'", ["´"] = "'", ["″"] = "''", ["×"] = "*", ["·"] = "*", ["⋅"] = "*",
  ["∗"] = "*", ["÷"] = "/", ["∕"] = "/", ["⁄"] = "/", ["≤"] = "<=", ["≥"] = ">=", ["≠"] = "!=",
  ["\u{A0}"] = " ", ["\u{2002}"] = " ", ["\u{2003}"] = " ", ["\u{2009}"] = " ", ["\u{200A}"] = " ",
  ["\u{202F}"] = " ", ["\u{200B}"] = "",
}
local RAISED = { ["⁻"] = "-" }
for digit, raised in ("0⁰ 1¹ 2² 3³ 4⁴ 5⁵ 6⁶ 7⁷ 8⁸ 9⁹"):gmatch("(%d)(%S+)") do
  RAISED[raised], SIGNS[utf8.char(0x2080 + tonumber(digit))] = digit, digit
end

-- stylua: ignore
local LETTERS = {
  ["ϵ"] = "epsilon", ["ϑ"] = "theta", ["ϕ"] = "phi", ["ϱ"] = "rho", ["\u{B5}"] = "mu",
  ["\u{2126}"] = "Omega", ["\u{2206}"] = "Delta", ["ħ"] = "hbar", ["ℏ"] = "hbar",
}
local code_point = utf8.codepoint("α")
for name in
  ([[alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma
  sigma tau upsilon phi chi psi omega]]):gmatch("%a+")
do
  LETTERS[utf8.char(code_point)] = name
  LETTERS[utf8.char(code_point - 0x20)] = name:gsub("^.", string.upper)
  code_point = code_point + 1
end

--- The text with typographic signs in ASCII, and Greek letters spelt out. A letter stays a name of
--- its own, so that αu is a product without its * and not the name alphau.
---@param source string
---@return string
function notation.plain(source)
  local raised_until, letter_until
  return (
    source:gsub("()([\xC2-\xF4][\x80-\xBF]*)()", function(first, character, after)
      if RAISED[character] then
        local start = raised_until == first and "" or "^"
        raised_until = after
        return start .. RAISED[character]
      elseif LETTERS[character] then
        local joins = letter_until == first or source:sub(first - 1, first - 1):find("%w")
        letter_until = after
        return (joins and " " or "")
          .. LETTERS[character]
          .. (source:find("^%a", after) and " " or "")
      end
      return SIGNS[character]
    end)
  )
end

local BRACKETS = "group with ( and ) only, and write each state as a name of its own"
local ADVICE = {
  ["'"] = "a derivative in time belongs on the left only; write out its right side here",
  ["="] = "a line has one '='; write '==' to compare, and put each equation on a line of its own",
  [","] = "',' has no meaning here; give each equation its own line, and write 0.5 with a point",
  ["%"] = "'%' has no meaning here; write fmod(x, y) for a remainder, and # before a comment",
  ["|"] = "write abs(u) for |u|",
  ["\\"] = "this looks like LaTeX; write alpha for \\alpha, and a / b for \\frac{a}{b}",
  ["∂"] = "write dx(u) for ∂u/∂x, and dx(u, 2) for the second derivative",
  ["∇"] = "write lap(u) for ∇²u, and a gradient with dx, dy and dz",
  ["√"] = "write sqrt(x) for √x",
  ["["] = BRACKETS,
  ["{"] = BRACKETS,
}
local ORDERINGS = { ["<"] = true, ["<="] = true, [">"] = true, [">="] = true }

---@param before string the formula up to the token
---@param wanted string
---@param token string?
---@return string
local function explain(before, wanted, token)
  local shown = token and text.excerpt(token)
  if not token then
    return ("the formula ends where %s should follow"):format(wanted)
  elseif ADVICE[token] then
    return ADVICE[token]
  elseif token:byte() > 127 then
    local template = "'%s' (U+%04X) has no meaning in a formula; retype it in ASCII"
    return template:format(shown, utf8.len(token) and utf8.codepoint(token) or token:byte())
  elseif token == "/" and before:find("/$") then
    return "'//' has no meaning here; a comment starts with #"
  elseif not token:find("^%.?[%w_(]") then
    return ("expected %s but found '%s'"):format(wanted, shown)
  end
  local advice = before:find("%f[%w]Delta%s*$") and "write lap(u) for Δu, and * for a product"
    or token == "(" and before:find("%a%^%d+$") and "write sin(u)^2 for sin^2(u), or put *"
    or "write * for a product, and f(x) for a function"
  return ("an operator is missing before '%s'; %s"):format(shown, advice)
end

--- Parses a formula that `plain` has been over.
---@param source string
---@param fail fun(at: integer, template: string, ...: any)
---@return Written
---@return Written[] names each use of one, and each call
function notation.parse(source, fail)
  if #source > limits.expression_bytes then
    fail(1, "the formula is longer than the limit of %d characters", limits.expression_bytes)
  elseif source:find("%-%-%s") then
    fail(source:find("%-%-%s"), "'--' would be two minus signs; a comment starts with #")
  end
  local names = {}
  local function check(node)
    local token = node.op == "number" and node.name or ""
    local digits = token:match("^[%d.]+[eE][-+]?%d+") or token:match("^[%d.]*")
    local letters = token:sub(#digits + 1)
    if letters:find("^[%a_]") then -- not even C's 2f or 2L
      local template = "'%.60s' is not a number; for a product, write %.60s * %.60s"
      fail(node.first, template, node.name, digits, letters)
    elseif ORDERINGS[node.op] and ORDERINGS[node[1].op] then
      fail(node.first, "comparisons do not chain; write a < b && b < c")
    end
    names[#names + 1] = (node.op == "name" or node.op == "call") and node or nil
    for _, operand in ipairs(node) do
      check(operand)
    end
    return node
  end
  local function unexpected(at, wanted, token)
    local before = source:sub(1, at - 1)
    fail(token and at or before:find("%s*$"), "%s", explain(before, wanted, token))
  end
  local dialect = { depth = limits.expression_depth, fail = fail, unexpected = unexpected }
  return check(parse.formula(source, dialect)), names
end

return notation

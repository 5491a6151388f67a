--- Reads the file of an explicit Runge-Kutta tableau, and proves its order and its embedding's.
local butcher = require("merkgen.method.butcher")
local claim = require("merkgen.method.claim")
local document = require("merkgen.input.document")
local field = require("merkgen.method.field")
local limits = require("merkgen.limits")
local monomials = require("merkgen.method.monomials")
local rational = require("merkgen.exact.rational")
local text = require("merkgen.input.text")

local tableau = {}

---@class Tableau
---@field name string
---@field path string
---@field order integer
---@field a Rational[][] a[i][j] for j < i
---@field b Rational[]
---@field c Rational[]
---@field embedding { order: integer, b: Rational[], proof: Verdict }?
---@field rounding table<Rational, number> for each rounded entry, a unit in its last good digit
---@field digits integer? the fewest good digits in a rounded entry
---@field proof Verdict

local extend = document.extend

--- A shorter decimal, such as 0.075, is exact.
local LEAST_ROUNDED_DIGITS = 6
--- A decimal with this many digits is most likely a printed double, whose last digit is noise.
local DOUBLE_DIGITS = 17
local MOST_DIGITS = 100

--- The significant digits of an entry that is one long decimal.
---@param entry MethodFormula
---@return integer?
local function written_digits(entry)
  local number = entry.op == "negate" and entry[1] or entry
  local mantissa = number.op == "number" and number.text:match("%d*%.%d*")
  local digits = mantissa and mantissa:gsub("^0+", ""):gsub("%.", "") or ""
  if #digits < LEAST_ROUNDED_DIGITS then
    return nil
  end
  local significant = #digits:gsub("^0+", "")
  return significant == DOUBLE_DIGITS and significant - 1 or significant
end

--- Notes how far an entry may be from the true value, if it is rounded.
---@param result Tableau
---@param value Rational
---@param written integer? its significant digits
---@param declared integer? the file's `digits`
local function note_rounding(result, value, written, declared)
  local digits = written and declared and math.min(written, declared) or written or declared
  if digits and value:denominator() ~= 1 then
    local leading_place = tonumber(("%.16e"):format(value:to_number()):match("e(.*)"))
    result.rounding[value] = 10.0 ^ (leading_place + 1 - digits)
    result.digits = math.min(result.digits or digits, digits)
  end
end

---@param doc Document
---@param keys Keys
---@param result Tableau
---@return Rational
local function read_entry(doc, keys, result)
  local fail = field.blame_key(doc, keys)
  local function refuse(written)
    fail("'%s' is not a number; write a ratio or a decimal", text.excerpt(written.text or written))
  end
  local entry = field.formula(doc:get(keys), fail)
  local sum = monomials.evaluate(entry, { fail = fail, name = refuse, call = refuse })
  -- A copy, since `rounding` tells entries apart by identity.
  local value = monomials.to_constant(sum) + 0
  field.check_size(value, fail)
  note_rounding(result, value, written_digits(entry), doc.value.digits)
  return value
end

---@param doc Document
---@param keys Keys
---@param result Tableau
---@param stages integer? the length that it must have
---@return Rational[]
local function read_list(doc, keys, result, stages)
  local length, label = #doc:check_list(keys, "a list of numbers"), document.label(keys)
  if length > limits.method_stages then
    doc:fail(keys, "%s passes the limit of %d stages", label, limits.method_stages)
  elseif stages and length ~= stages then
    doc:fail(keys, "%s has %d entries, but b has %d; write the zeros too", label, length, stages)
  end
  local values = {}
  for i = 1, length do
    values[i] = read_entry(doc, extend(keys, i), result)
  end
  return values
end

--- A's rows, each cut at the diagonal. The file may leave out the first, which is empty.
---@param doc Document
---@param result Tableau
---@return Rational[][] a, integer skipped 1 if it does
local function read_matrix(doc, result)
  local stages, rows = #result.b, #doc:check_list({ "a" }, "a list of rows")
  local a, skipped = { {} }, stages - rows
  if skipped ~= 0 and skipped ~= 1 then
    doc:fail({ "a" }, "a has %d rows, but b has %d entries; give a row for each", rows, stages)
  end
  for stage = 1 + skipped, stages do
    local keys = { "a", stage - skipped }
    local row = read_list(doc, keys, result)
    if #row < stage - 1 or #row > stages then
      local template = "the row of stage %d has %d entries, but needs %d; write the zeros too"
      doc:fail(keys, template, stage, #row, stage - 1)
    end
    for j = stage, #row do
      if not row[j]:is_zero() then
        local template = "stage %d uses stage %d, but the tableau must be explicit: "
          .. "zero on and above the diagonal"
        doc:fail(extend(keys, j), template, stage, j)
      end
    end
    a[stage] = { table.unpack(row, 1, stage - 1) }
  end
  return a, skipped
end

--- The nodes as the file gives them, or else the sums of A's rows.
---@param doc Document
---@param result Tableau
---@return Rational[]
local function read_nodes(doc, result)
  if doc.value.c ~= nil then
    return read_list(doc, { "c" }, result, #result.b)
  end
  local c = {}
  for stage, row in ipairs(result.a) do
    c[stage] = rational.ZERO
    for _, entry in ipairs(row) do
      c[stage] = c[stage] + entry
    end
  end
  return c
end

---@param doc Document
---@return Tableau
function tableau.read(doc)
  doc:check_keys({}, { "name", "order", "a", "b", "c", "embedding", "digits" })
  local result = { name = field.name(doc), path = doc.path, rounding = {} }
  result.order = field.whole_number(doc, { "order" }, 1, limits.method_order)
  if doc.value.digits ~= nil then
    doc.value.digits = field.whole_number(doc, { "digits" }, LEAST_ROUNDED_DIGITS, MOST_DIGITS)
  end
  result.b = read_list(doc, { "b" }, result)
  if #result.b == 0 then
    doc:fail({ "b" }, "b is empty; it needs a weight for each stage")
  end
  local skipped
  result.a, skipped = read_matrix(doc, result)
  result.c = read_nodes(doc, result)

  result.proof = claim.prove(doc, { "order" }, result.name, butcher.conditions(result, result.b))
  if doc.value.embedding ~= nil then
    doc:check_keys({ "embedding" }, { "order", "b" })
    local keys = { "embedding", "order" }
    local order = field.whole_number(doc, keys, 1, limits.method_order)
    local b = read_list(doc, { "embedding", "b" }, result, #result.b)
    local subject = "the embedding of " .. result.name
    local proof = claim.prove(doc, keys, subject, butcher.conditions(result, b))
    result.embedding = { order = order, b = b, proof = proof }
  end
  for stage in ipairs(result.c) do
    local residual, holds = butcher.row_residual(result, stage)
    result.proof.rounded = result.proof.rounded or not residual:is_zero()
    if not holds then
      local template = "c[%d] must be the sum of a[%d], but that condition fails with residual %s"
      doc:fail({ "c", stage }, template, stage, stage - skipped, field.show(residual))
    end
  end
  return result
end

return tableau

--- Finds the waves that diagonalise constant stencils: Fourier's on a periodic axis, and sines or
--- cosines between walls, where the stencil must read the same in both directions.
local coefficients = require("merkgen.emit.coefficients")
local entry = require("merkgen.problem.entry")
local modes = require("merkgen.operators.modes")
local operators = require("merkgen.operators")
local tablex = require("pl.tablex")

local stencils = {}

local AXES = { "x", "y", "z" }
local PERIODIC = { low = "periodic", high = "periodic" }

---@class StencilBasis: Basis
---@field terms StencilTerm[]
---@field is_even boolean[] along each axis

--- Fields that L mixes share one basis, and others have one each.
---@param fields Stencils
---@param offset integer of their first row
---@return StencilBasis[]?
---@return integer|string coupled or else why there are none
local function bases_of_fields(fields, offset)
  local points, bases, is_mixed = tablex.reduce("*", fields.shape), {}, false
  for field, ends in ipairs(fields.ends) do
    bases[field] =
      { offset = offset + (field - 1) * points, shape = fields.shape, ends = ends, terms = {} }
  end
  for _, term in ipairs(fields.terms) do
    if not term.weight then
      return nil, "its coefficients vary in space"
    end
    is_mixed = is_mixed or term.row ~= term.column
    local alone = { row = 1, column = 1, offset = term.offset, weight = term.weight }
    table.insert(bases[term.row].terms, alone)
  end
  if not is_mixed then
    return bases, 1
  end
  for _, ends in ipairs(fields.ends) do
    if not tablex.deepcompare(ends, fields.ends[1]) then
      return nil, "it couples fields whose boundaries differ"
    end
  end
  bases[1].terms = fields.terms
  return { bases[1] }, #fields.ends
end

--- A block that mixes fields is always all of L.
---@param form Form
---@return StencilBasis[]?
---@return integer|string coupled or else why there are none
local function bases_of(form)
  local answers, all, coupled = operators.ask(form, "stencils"), {}, 1
  if not answers then
    return nil, "it is not made of constant stencils and grids"
  end
  for k, block in ipairs(operators.blocks_of(form)) do
    local bases, outcome = bases_of_fields(answers[k], block.offset)
    if not bases then
      return nil, outcome
    end
    all, coupled = tablex.insertvalues(all, bases), outcome
  end
  return all, coupled
end

---@param terms StencilTerm[]
---@param axis integer
---@return integer reach
---@return boolean is_even
local function survey(terms, axis)
  local function key(term, sign)
    local offset = tablex.copy(term.offset)
    offset[axis] = sign * offset[axis]
    return table.concat({ term.row, term.column, table.unpack(offset) }, " ")
  end
  local weights, reach, is_even = {}, 0, true
  for _, term in ipairs(terms) do
    weights[key(term, 1)] = term.weight
    reach = math.max(reach, math.abs(term.offset[axis]))
  end
  for _, term in ipairs(terms) do
    is_even = is_even
      and (term.offset[axis] == 0 or entry.equal(term.weight, weights[key(term, -1)] or 0.0))
  end
  return reach, is_even
end

--- Settles the ends of one axis.
---@param basis StencilBasis
---@param axis integer
---@return string? refusal
local function choose_waves(basis, axis)
  local ends, points, name = basis.ends[axis], basis.shape[axis], AXES[axis]
  local reach, is_even = survey(basis.terms, axis)
  local has_zero = ends.low == "dirichlet" or ends.high == "dirichlet"
  basis.is_even[axis] = is_even
  if reach == 0 or ends.low == "periodic" then
    basis.ends[axis] = PERIODIC -- ends that are never read may as well have the quickest transform
  elseif not is_even then
    return ("its stencil along %s is not symmetric, and that axis is not periodic"):format(name)
  elseif has_zero and reach > 1 then
    return ('its stencil along %s reaches over one point past a "dirichlet" end'):format(name)
  elseif not modes.serves(ends) or has_zero and ends.low ~= ends.high and points < 2 then
    return ('no transform has a "%s" end and a "%s" one here'):format(ends.low, ends.high)
  end
  return nil
end

---@param form Form
---@return Modes?
---@return string? refusal
function stencils.modes(form)
  local bases, coupled = bases_of(form)
  if not bases then
    return nil, coupled
  end
  local found = { bases = bases, coupled = coupled, links = {}, complex = false, mirrored = true }
  for row = 1, coupled do
    found.links[row] = {}
  end
  for _, basis in ipairs(bases) do
    basis.ends, basis.is_even = tablex.copy(basis.ends), {}
    for axis in ipairs(basis.shape) do
      local refusal = choose_waves(basis, axis)
      if refusal then
        return nil, refusal
      end
      found.complex = found.complex or not basis.is_even[axis]
    end
    found.mirrored = found.mirrored and basis.is_even[#basis.shape]
    for _, term in ipairs(basis.terms) do
      found.links[term.row][term.column] = true
      found.complex = found.complex or entry.is_complex(term.weight)
    end
  end
  return found
end

--- Declares the terms, and load_symbol(). Along an even axis, two opposite terms are one cosine.
---@param unit Unit
---@param found Modes
function stencils.declare(unit, found)
  local rows, weights = {}, {}
  for b, basis in ipairs(found.bases) do
    for _, term in ipairs(basis.terms) do
      local weight, offset, even = term.weight, {}, {}
      for axis, is_even in ipairs(basis.is_even) do
        offset[axis], even[axis] = term.offset[axis], is_even and 1 or 0
        if weight and is_even and offset[axis] ~= 0 then
          weight = offset[axis] > 0 and entry.add(weight, weight) or nil
        end
      end
      weights[#weights + 1] = weight
      rows[#weights] = rows[#weights]
        or weight
          and ("{.basis = %d, .entry = %d, .offset = {%s}, .is_even = {%s}},"):format(
            b - 1,
            (term.column - 1) * found.coupled + term.row - 1,
            table.concat(offset, ", "),
            table.concat(even, ", ")
          )
    end
  end
  if #weights == 0 then -- C has no empty array
    rows[1], weights[1] = "{.basis = 0},", 0.0
  end
  local array = coefficients.declare(unit, "wave_weights", weights)
  unit:include("operators/rounding.c")
  unit:include("fast/transform/stencil_symbol.c", {
    terms = table.concat(rows, "\n"),
    weights = ("const scalar *const weights = %s;"):format(array),
  })
  unit.fields:line("symbol_entry *changes[MOST_AXES]; /* of one term, along each axis */")
  unit.reserve:line("reserve_changes(solver, memory);")
  unit.load:line("load_symbol(solver);")
end

return stencils

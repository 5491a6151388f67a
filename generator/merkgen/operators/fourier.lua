--- An L given mode by mode, as polynomials in the wave numbers. The shortest wave of an even
--- number of points is its own opposite, so its odd derivatives are taken to be zero.
local entry = require("merkgen.problem.entry")
local modes = require("merkgen.operators.modes")
local points = require("merkgen.emit.points")
local printer = require("merkgen.formula.printer")
local share = require("merkgen.formula.share")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local fourier = {}

local AXES = { "x", "y", "z" }
local WAVE_ARRAYS = {
  { prefix = "k", array = "numbers" },
  { prefix = "odd_k", array = "odd_numbers" },
  { prefix = "kept_", array = "kept" },
}

---@param form FourierForm
---@param size integer
---@return number
function fourier.cost(form, size)
  return 2 * modes.work(form.modes, size) + size * form.modes.coupled
end

---@param f Formula
---@return Formula re
---@return Formula im
local function parts_of(f)
  if tree.parts(f) then
    return tree.parts(f)
  end
  return tree.apply("creal", f), tree.apply("cimag", f)
end

--- As a product, since pow() takes no vector.
---@param base Formula
---@param exponent integer
---@return Formula
local function raised(base, exponent)
  local result = 1.0
  for _ = 1, exponent do
    result = tree.multiply(result, base)
  end
  return result
end

--- A filter's table is laid out as a field's modes are.
---@param form FourierForm
---@param filter Formula
---@param part integer 1 for the real one, and 2 for the imaginary one
---@return string element for mode i
local function filter_element(form, filter, part)
  local plane = part == 2 and " + base->pitch" or ""
  return ("solver->filters[%d][start + i%s]"):format(tablex.find(form.filters, filter) - 1, plane)
end

--- What some derivatives and filters multiply a mode by.
---@param terms { orders: integer[], filter: Formula?, coefficient: Formula }[]
---@param form FourierForm
---@param hoist fun(f: Formula): Formula gives what stands for a real coefficient
---@param in_packs boolean? or else one mode at a time, in double
---@return Formula re
---@return Formula im
function fourier.multiplier(terms, form, hoist, in_packs)
  local sum, axes = { 0.0, 0.0 }, #form.domain.axes
  for _, term in ipairs(terms) do
    local power, laplacian, turns = 1.0, 0.0, 2 * term.orders[4]
    for axis = 1, axes do
      local order, name = term.orders[axis], "k" .. AXES[axis]
      local wave = tree.symbol("wave", order % 2 == 1 and "odd_" .. name or name)
      power, turns = tree.multiply(power, raised(wave, order)), turns + order
      laplacian = tree.add(laplacian, tree.power(tree.symbol("wave", name), 2.0))
    end
    power = tree.multiply(power, raised(laplacian, term.orders[4]))
    local powers = { power }
    for j = 1, not term.filter and 0 or tree.is_complex(term.filter) and 2 or 1 do
      local read = in_packs and "pack_at(&%s)" or "(double)%s"
      local element = tree.symbol("wave", read:format(filter_element(form, term.filter, j)))
      powers[j] = tree.multiply(power, element)
    end
    for k, part in ipairs({ parts_of(term.coefficient) }) do
      for j, factor in ipairs(powers) do
        local quarter = (turns + k + j - 2) % 4 -- the power of i
        local combine = quarter < 2 and tree.add or tree.subtract
        sum[quarter % 2 + 1] = combine(sum[quarter % 2 + 1], tree.multiply(hoist(part), factor))
      end
    end
  end
  return sum[1], sum[2]
end

--- A function that declares each coefficient that is not a number as a constant of C.
---@param out Code
---@param type string
---@param scalar Scalar
---@return fun(f: Formula): Formula
function fourier.hoister(out, type, scalar)
  local symbols, count, spell = {}, 0, points.uniform_speller(scalar)
  return function(f)
    if not tree.parts(f) and not symbols[f] then
      count = count + 1
      local name = "coefficient" .. count
      local locals, values = share.print({ f }, { spell = spell }, nil, name .. "_")
      for _, part in ipairs(locals) do
        out:line("const %s %s = %s;", part.type, part.name, part.code)
      end
      out:line(
        "const %s %s = %s;",
        type,
        name,
        type == "float" and "(float)(" .. values[1] .. ")" or values[1]
      )
      symbols[f] = tree.symbol("hoisted", name)
    end
    return symbols[f] or f
  end
end

--- Writes loops over mode i of `line`, with its wave numbers, and `kept_x` and so on, at hand.
---@param unit Unit
---@param out Code
---@param axes integer
---@param in_packs boolean over all modes, pack by pack; or else over the distinct ones, in double
---@param body fun()
---@param is_whole boolean? over all modes, though not in packs
function fourier.each_mode(unit, out, axes, in_packs, body, is_whole)
  local first, cast = #out.lines + 1, not in_packs and unit.scalar == "float" and "(double)" or ""
  out:value("wave_numbers *const", "waves", "solver->waves")
  modes.each_line(unit, out, function()
    out:value("size_t", "start", "line_start(base, line)")
    out:value("size_t", "count", (in_packs or is_whole) and "base->length" or "base->distinct")
    out:open("for (size_t i = 0; i < count; %s)", in_packs and "i += PACK" or "++i")
    for axis = 1, axes do
      for _, kind in ipairs(WAVE_ARRAYS) do
        local name = kind.prefix .. AXES[axis]
        local value = ("waves[%d].%s[wave_of(base, line, i, %d)]"):format(
          axis - 1,
          kind.array,
          axis - 1
        )
        if in_packs and axis == 1 then -- the lanes of a pack differ only in kx
          out:value("pack", name, "pack_at(&" .. value .. ")")
        else
          out:value(in_packs and "real" or "double", name, cast .. value)
        end
      end
    end
    body()
    out:close()
  end)
  out:prune(first)
end

--- Gives the solver a table for each filter, which load_filters() fills.
---@param unit Unit
---@param form FourierForm
local function define_filters(unit, form)
  local count, spell_uniform = #form.filters, points.uniform_speller(unit.scalar)
  local function spell(f)
    return tree.op(f) == "symbol" and f.kind == "wave" and f.complex and "_Complex_I"
      or spell_uniform(f)
  end
  unit.fields:line("real *filters[%d]; /* of multipliers and determined fields */", count)
  unit.reserve:line("for (int k = 0; k < %d; ++k)", count)
  unit.reserve:line(
    "  solver->filters[k] = reserve(memory, solver->bases->field_modes, sizeof(real));"
  )
  if unit.scalar ~= "complex" and tablex.find_if(form.filters, tree.is_complex) then
    unit.declarations:verbatim(unit:render("operators/fourier/complex.c"))
  end
  local targets, formulas = {}, {}
  for _, filter in ipairs(form.filters) do
    for part, formula in ipairs({ parts_of(filter) }) do
      if formula ~= 0 then
        targets[#targets + 1], formulas[#formulas + 1] = filter_element(form, filter, part), formula
      end
    end
  end
  local out = unit:open_function("int", "load_filters", {}, "Returns whether all are finite.")
  out:line("const basis *const base = solver->bases;")
  fourier.each_mode(unit, out, #form.domain.axes, false, function()
    local locals, values = share.print(formulas, { spell = spell })
    for _, part in ipairs(locals) do
      out:line("const %s %s = %s;", part.type:gsub("complex", "_Complex"), part.name, part.code)
    end
    for k, target in ipairs(targets) do
      out:line("%s = (real)(%s);", target, values[k])
    end
  end, true)
  out:line("int finite = 1;")
  out:line("for (int k = 0; k < %d; ++k)", count)
  out:line("  for (size_t i = 0; i < base->field_modes; ++i)")
  out:line("    finite &= isfinite(solver->filters[k][i]) != 0;")
  out:line("return finite;")
  out:close()
  unit.load:line("finite &= load_filters(solver);")
end

--- Defines load_symbol(), which fills the entries that are not zero.
---@param unit Unit
---@param form FourierForm
local function define_symbol(unit, form)
  local found, axes, stores = form.modes, #form.domain.axes, {}
  local out = unit:open_function("void", "load_symbol", {}, "L, mode by mode.")
  local hoist = fourier.hoister(out, "double", unit.scalar)
  for row, rate in ipairs(form.rates) do
    for column in ipairs(form.rates) do
      local terms = tablex.filter(rate, function(summand)
        return summand.operand.index == column
      end)
      local re, im = fourier.multiplier(terms, form, hoist)
      local place = found.coupled > 1 and (column - 1) * found.coupled + row - 1 or 0
      local value = printer.expression(re)
      if im ~= 0 then
        value = ("%s%s * _Complex_I"):format(re ~= 0 and value .. " + " or "", printer.operand(im))
      end
      local store = "symbol_of_line(solver, base + %d, line)[%d * base->plane + i] = %s;"
      stores[#stores + 1] = terms[1]
        and store:format(found.coupled > 1 and 0 or row - 1, place, value)
    end
  end
  out:line("const basis *const base = solver->bases;")
  fourier.each_mode(unit, out, axes, false, function()
    for _, store in ipairs(stores) do
      out:line("%s", (store:gsub("base %+ 0", "base"):gsub("%[0 %* base%->plane %+ ", "[")))
    end
  end)
  out:close()
end

---@param unit Unit
---@param blocks Block[]
---@return Operator
function fourier.declare(unit, blocks)
  local form = blocks[1].form
  modes.declare(unit, form.modes)
  unit.declarations:blank()
  unit.declarations:verbatim(unit:render("operators/fourier/types.c"))
  unit.fields:line("wave_numbers waves[MOST_AXES];")
  unit.fields:line("real *given_modes, *found_modes; /* for L or N at the points */")
  unit.reserve:line("reserve_waves(solver, memory);")
  local longest = tablex.imap(function(axis)
    return entry.literal(2 * math.pi / (axis.to - axis.from))
  end, form.domain.axes)
  unit:include("operators/fourier/symbol.c", {
    longest = ("const double longest[MOST_AXES] = {%s};"):format(table.concat(longest, ", ")),
  })
  unit.load:line("load_waves(solver);")
  if #form.filters > 0 then
    define_filters(unit, form)
  end
  define_symbol(unit, form)
  unit.load:line("load_symbol(solver);")
  unit.load:line("finite &= symbol_is_finite(solver);")
  return {
    needs_product = true,
    spectrum = "symbol_spectrum(solver)",
    rows = function(out, x, product, body)
      out:line("apply_symbol(solver, %s, %s);", x, product)
      unit:loop(out, 0, form.size, function()
        body(product .. "[i]")
      end)
    end,
  }
end

return fourier

--- The parts of equations whose value at a point depends on the whole domain: means, multipliers
--- of modes, and fields that a linear equation determines. A mass operator is the last of these,
--- with u' as its field. A symbol stands for each in the trees, and the space works it out.
local printer = require("merkgen.formula.printer")
local split = require("merkgen.equations.split")
local text = require("merkgen.input.text")
local tree = require("merkgen.formula.tree")

local nonlocal = {}

--- A linear map of a formula, its source.
---@class Image
---@field kind "mean"|"multiplier"|"determined"
---@field symbol Node of the kind "mean", or else a "state" that is no part of u
---@field source Formula
---@field fail Fail at its line
---@field weight Formula? of a multiplier, in the wave numbers
---@field name string? of a determined field, for which `operator` equals the source
---@field operator Formula? linear in the symbol
---@field owner Node? the state whose derivative in time it is
---@field whole Image? of which it is the part in L or in N

---@class Nonlocal
---@field images table<Formula, Image> by symbol
---@field list Image[] the same, in the order in which they came
---@field means Image[] a symbol's index is its place here
---@field fields Image[] the determined ones, whose indices follow those of the states
---@field private known table<string, Node>
---@field private parts integer of other symbols so far
---@field private state_count integer
---@field private coordinates Node[]
---@field private volume fun(): number
---@field private complex boolean
local Nonlocal = {}
Nonlocal.__index = Nonlocal

--- The imaginary unit of a multiplier, where the fields are real.
nonlocal.I = tree.symbol("wave", "I", nil, true)

local SUMS = { ["+"] = true, ["-"] = true, negate = true }
local ONLY_IN_MULTIPLIER = "a wave number such as kx serves only in multiplier(m, u), which "
  .. 'multiplies each mode of u by m with space = "fourier"'

---@param f Formula
---@return string
local function shown(f)
  return tree.size(f) > 200 and "..." or text.excerpt(printer.expression(f, { plain = true }), 200)
end

--- What tells a formula from all others, as part of a key.
---@param f Formula
---@return string
local function identity(f)
  local re, im = tree.parts(f)
  return re and ("%a %a"):format(re, im) or tostring(f)
end

--- Refuses a wave number outside a multiplier.
---@param f Formula
---@param fail fun(at: integer, template: string, ...: any)
function nonlocal.refuse_waves(f, fail)
  for _, node in ipairs(tree.holds(f, "wave") and tree.nodes({ f }) or {}) do
    if node.kind == "wave" and node ~= nonlocal.I then
      fail(1, ONLY_IN_MULTIPLIER)
    end
  end
  if tree.holds(f, "wave") then
    fail(1, "unknown name 'I'; the imaginary unit needs scalar = \"complex\"")
  end
end

---@param image Image
---@return Image
function Nonlocal:add(image)
  self.images[image.symbol], self.list[#self.list + 1] = image, image
  return image
end

--- Whether a node is the symbol of an image, or a determined field at a neighbour.
---@param f Node
---@return boolean
function Nonlocal:stands_for(f)
  return self.images[f] ~= nil or f.kind == "state" and f.index > self.state_count
end

--- The meaning of a name that the file has not taken.
---@param name string
---@return Node?
function Nonlocal:wave(name)
  for _, coordinate in ipairs(self.coordinates) do
    if name == "I" or name == "k" .. coordinate.name then
      return name == "I" and nonlocal.I or tree.symbol("wave", name)
    end
  end
  return nil
end

---@param source Formula
---@param fail Fail
---@return Formula
function Nonlocal:mean(source, fail)
  if not (tree.holds(source, "state") or tree.holds(source, "coordinate")) then
    return source
  end
  local key = "mean " .. identity(source)
  if not self.known[key] then
    local name = ("mean(%s)"):format(shown(source))
    local symbol = tree.symbol("mean", name, #self.means + 1, source.complex)
    self.known[key] = symbol
    table.insert(
      self.means,
      self:add({ kind = "mean", symbol = symbol, source = source, fail = fail })
    )
  end
  return self.known[key]
end

--- The same map as an image, of another source.
---@param image Image which need not have a symbol or a source
---@param source Formula
---@return Formula
function Nonlocal:applied(image, source)
  if source == 0 or source == image.source then
    return source == 0 and 0.0 or image.symbol
  end
  local whole = image.whole or image
  local key = identity(image.weight or whole.symbol) .. " " .. identity(source)
  if not self.known[key] then
    local name = image.weight and ("multiplier(%s, %s)"):format(shown(image.weight), shown(source))
      or ("%s due to (%s)"):format(whole.symbol.name, shown(source))
    self.parts = self.parts + 1
    local symbol = tree.symbol("state", name, -self.parts, self.complex)
    self.known[key] = symbol
    self:add({
      kind = image.kind,
      symbol = symbol,
      source = source,
      fail = image.fail,
      weight = image.weight,
      whole = not image.weight and whole or nil,
    })
  end
  return self.known[key]
end

--- A call of mean, integral or multiplier.
---@param call Written
---@param arguments Formula[]
---@param fail fun(at: integer, template: string, ...: any)
---@return Formula? nothing for any other name
function Nonlocal:call(call, arguments, fail)
  local name, source = call.name, arguments[#arguments]
  local function fail_here(...)
    fail(call.first, ...)
  end
  if name ~= "mean" and name ~= "integral" and name ~= "multiplier" then
    return nil
  elseif #self.coordinates == 0 then
    fail_here(
      "%s needs a domain, such as domain = { x = { from = 0, to = 1, points = 100 } }",
      name
    )
  elseif #arguments ~= (name == "multiplier" and 2 or 1) then
    local form = name == "multiplier" and "(m, u), with m a formula in kx"
      or "(e), which is taken over the whole domain"
    fail_here("write %s%s", name, form)
  elseif tree.holds(source, "noise") then
    fail_here("%s cannot take noise()", name)
  end
  nonlocal.refuse_waves(source, fail)
  if name ~= "multiplier" then
    return tree.multiply(name == "mean" and 1.0 or self.volume(), self:mean(source, fail_here))
  end
  for _, kind in ipairs({ "state", "time", "coordinate", "mean", "lookup", "noise" }) do
    if tree.holds(arguments[1], kind) then
      fail_here(
        "a multiplier may hold only kx, ky, kz, I and parameters; put other factors outside"
      )
    end
  end
  return self:applied({ kind = "multiplier", weight = arguments[1], fail = fail_here }, source)
end

--- A field that `determine` will give its equation.
---@param name string
---@param owner Node? see Image
---@return Node
function Nonlocal:field(name, owner)
  local symbol = tree.symbol("state", name, self.state_count + #self.fields + 1, self.complex)
  local image = { kind = "determined", symbol = symbol, name = name, owner = owner }
  table.insert(self.fields, self:add(image))
  return symbol
end

--- Takes a formula apart into what is linear in a symbol, and what is free of it.
---@param formula Formula
---@param unknown Node
---@param fail Fail
---@return Formula, Formula
function Nonlocal:separate(formula, unknown, fail)
  local linears, rests = {}, {}
  local function halves(f)
    if f == unknown or not (tree.holds(f, "state") or tree.holds(f, "mean")) then
      return f == unknown and f or 0.0, f == unknown and 0.0 or f
    elseif linears[f] then
      return linears[f], rests[f]
    end
    local image, op, linear, rest = self.images[f], f.op, {}, {}
    local operands = image and image.kind ~= "determined" and { image.source } or f
    for k = 1, 3 do
      linear[k], rest[k] = halves(operands[k] or 0.0)
    end
    if linear[1] == 0 and linear[2] == 0 and linear[3] == 0 then
      linears[f], rests[f] = 0.0, f
    elseif image and image.kind == "multiplier" then
      linears[f], rests[f] = self:applied(image, linear[1]), self:applied(image, rest[1])
    elseif image then
      fail("the equation of %s cannot hold its mean or its integral", unknown.name)
    elseif SUMS[op] or op == "derivative" or op == "slow" then
      linears[f] = op == "slow" and linear[1] or tree.rebuild(f, linear[1], linear[2])
      rests[f] = tree.rebuild(f, rest[1], rest[2])
    elseif (op == "*" or op == "/") and linear[2] == 0 then
      linears[f], rests[f] = tree.rebuild(f, linear[1], f[2]), tree.rebuild(f, rest[1], f[2])
    elseif op == "*" and linear[1] == 0 then
      linears[f], rests[f] = tree.multiply(f[1], linear[2]), tree.multiply(f[1], rest[2])
    elseif op == "?" and linear[1] == 0 then
      linears[f] = tree.choose(f[1], linear[2], linear[3])
      rests[f] = tree.choose(f[1], rest[2], rest[3])
    else
      fail("the equation must be linear in %s, and %s is not", unknown.name, shown(f))
    end
    return linears[f], rests[f]
  end
  local linear, rest = halves(formula)
  if linear == 0 then
    fail("the equation does not determine %s, which is not in it or cancels", unknown.name)
  end
  return linear, rest
end

--- Says that a field makes a formula 0.
---@param symbol Node from `field`
---@param residual Formula
---@param fail Fail
function Nonlocal:determine(symbol, residual, fail)
  local image = self.images[symbol]
  local operator, rest = self:separate(residual, symbol, fail)
  image.operator, image.source, image.fail = operator, tree.negate(rest), fail
  for _, node in ipairs(tree.nodes({ operator })) do
    local other = self.images[node]
    local is_own = node == symbol or other and other.kind == "multiplier"
    local changes = node.kind == "time" or node.kind == "mean" or node.op == "lookup"
    if changes or node.kind == "state" and not is_own then
      local template = "the coefficients of %s must not change in time, but they hold %s"
      fail(template, symbol.name, node.name)
    end
  end
end

--- The derivative in time that makes a formula 0.
---@param state Node
---@param residual_with fun(rate: Node): Formula that formula, with a symbol as the derivative
---@param fail Fail
---@return Formula
function Nonlocal:rate(state, residual_with, fail)
  local name = state.name .. "'"
  local trial = tree.symbol("state", name, 0, self.complex)
  local operator, rest = self:separate(residual_with(trial), trial, fail)
  local is_factor = true
  for _, node in ipairs(tree.nodes({ operator })) do
    local image = self.images[node]
    is_factor = is_factor and node.op ~= "derivative" and not (image and image.weight)
  end
  if is_factor then
    local factor = tree.rewriter(function(node)
      return node == trial and 1.0 or nil
    end)(operator)
    if factor == 0 then
      fail("the equation does not determine %s, which is not in it or cancels", name)
    end
    return tree.divide(tree.negate(rest), factor)
  end
  local symbol = self:field(name, state)
  self:determine(symbol, residual_with(symbol), fail)
  return symbol
end

--- Refuses determined fields that depend on one another in a circle.
function Nonlocal:check_order()
  local progress = {}
  local function visit(f)
    for _, node in ipairs(tree.nodes({ f })) do
      local image = self.images[node]
      if progress[image] == "open" then
        local template =
          "%s depends on itself through another field; each must follow from the last"
        image.fail(template, node.name)
      elseif image and not progress[image] then
        progress[image] = "open"
        visit(image.source)
        progress[image] = "done"
      end
    end
  end
  for _, image in ipairs(self.fields) do
    visit(image.symbol)
  end
end

--- Mends the split, which has taken each symbol for a state: only what is linear through it may
--- stay in L.
---@param states State[]
---@param halves (fun(f: Formula): Formula, Formula)? splits a source; with none, N takes them all
function Nonlocal:resplit(states, halves)
  self:check_order()
  local in_linear, in_rest
  local function sources(image)
    local linear, rest = halves(image.source)
    return in_linear(linear), tree.add(rest, in_rest(linear))
  end
  in_linear = tree.rewriter(function(node)
    local image = self.images[node]
    return image and (halves and self:applied(image, (sources(image))) or 0.0)
  end)
  in_rest = tree.rewriter(function(node)
    local image = self.images[node]
    if not (image and halves) then
      return image and node or node.kind == "state" and 0.0 or nil
    end
    local linear, rest = sources(image)
    return linear == 0 and node or self:applied(image, rest)
  end)
  for _, state in ipairs(next(self.images) and states or {}) do
    state.linear, state.rest = in_linear(state.linear), tree.add(state.rest, in_rest(state.linear))
  end
  for _, image in ipairs(self.list) do
    image.source = split.unmarked(image.source)
  end
end

---@param coordinates Node[]
---@param state_count integer
---@param complex boolean
---@param volume fun(): number of the domain
---@return Nonlocal
function nonlocal.new(coordinates, state_count, complex, volume)
  return setmetatable({
    images = {},
    list = {},
    means = {},
    fields = {},
    known = {},
    parts = 0,
    coordinates = coordinates,
    state_count = state_count,
    complex = complex,
    volume = volume,
  }, Nonlocal)
end

return nonlocal

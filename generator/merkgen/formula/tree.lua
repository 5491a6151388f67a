--- The tree of a formula. A real constant is a plain float, and anything else is a node that never
--- changes. Equal nodes are one table (apart from complex constants), so a node can be a key.
---
--- The constructors simplify as they build: constants fold, zeros and ones go, and signs move
--- outward. They never regroup, so a formula rounds as it was written.
local library = require("merkgen.formula.library")

local tree = {}

---@class Node
---@field op string "complex", "symbol", "call", "derivative", "slow", "lookup", "negate", "^",
--- "?", "!", or one of C's + - * / < <= > >= == != && ||
---@field name string? of a symbol, of a C function, or of a derivative: dx, dy, dz or lap
---@field kind string? of a symbol: "parameter", "state", "time", "coordinate", or a pass's own
---@field index integer? of a state, or of a coordinate's axis, from 1
---@field order integer? of a derivative
---@field table Lookup? of a lookup, whose operand is the table's argument
---@field is_slope boolean? of a lookup that gives the table's slope
---@field re number? the parts of a complex constant
---@field im number?
---@field complex boolean?
---@field package id integer?
---@field package size number?
---@field package kinds integer? a bit for each kind that it holds
---@field [integer] Formula the operands

---@alias Formula number|Node

--- A whole power up to this is a product in C.
tree.MOST_FACTORS = 8

local pack = string.pack
local known, last_id = setmetatable({}, { __mode = "v" }), 0

local kind_count = 0
local BITS = setmetatable({}, {
  __index = function(bits, kind)
    bits[kind], kind_count = 1 << kind_count, kind_count + 1
    return bits[kind]
  end,
})

--- Two numbers that stand for an operand in a key, and the operand's size and kinds.
---@param f Formula?
---@return number, number, number size, integer kinds
local function facts(f)
  if type(f) ~= "table" then
    return 0, f or 0, f and 1.0 or 0.0, 0
  elseif f.re then
    return f.im, f.re, 1.0, BITS.complex
  end
  return math.huge, f.id, f.size, f.kinds
end

--- The one node with this operation and these operands.
---@param op string
---@param label string? what else tells it from others
---@param complex boolean? by default, whether an operand is
---@param a Formula?
---@param b Formula?
---@param c Formula?
---@return Node
local function intern(op, label, complex, a, b, c)
  local a_tag, a_id, a_size, a_kinds = facts(a)
  local b_tag, b_id, b_size, b_kinds = facts(b)
  local key = pack("zdddd", label or op, a_tag, a_id, b_tag, b_id)
  if c then
    local c_tag, c_id, c_size, c_kinds = facts(c)
    key, b_size, b_kinds = key .. pack("dd", c_tag, c_id), b_size + c_size, b_kinds | c_kinds
  end
  local node = known[key]
  if not node then
    local size, kinds = 1 + a_size + b_size, a_kinds | b_kinds
    if complex ~= nil then
      kinds = complex and kinds | BITS.complex or kinds & ~BITS.complex
    end
    last_id = last_id + 1
    node = { op = op, id = last_id, size = size, kinds = kinds, a, b }
    known[key] = node
    if c then
      node[3] = c
    end
    if kinds & BITS.complex ~= 0 then
      node.complex = true
    end
  end
  return node
end

--- Says that a node, and so all that is built on it, holds something of a kind.
---@param node Node
---@param kind string
---@return Node
local function mark(node, kind)
  node.kinds = node.kinds | BITS[kind]
  return node
end

--- The constant re + im i.
---@param re number
---@param im number?
---@return Formula
function tree.constant(re, im)
  re = re + 0.0 -- a float, and never -0
  return im and im ~= 0 and { op = "complex", complex = true, re = re, im = im + 0.0 } or re
end

---@param kind string
---@param name string
---@param index integer?
---@param complex boolean?
---@return Node
function tree.symbol(kind, name, index, complex)
  local key = ("%s %s %s %s"):format(kind, name, index, complex or false)
  local node = intern("symbol", key, complex)
  node.kind, node.name, node.index = kind, name, index
  return mark(node, kind)
end

tree.TIME = tree.symbol("time", "t")

--- The real and imaginary parts of a constant; nothing for any other formula.
---@param f Formula
---@return number? re
---@return number? im
function tree.parts(f)
  if type(f) == "number" then
    return f, 0.0
  end
  return f.re, f.im
end

---@param f Formula
---@return string op "number" for a real constant
function tree.op(f)
  return type(f) == "number" and "number" or f.op
end

---@param f Formula
---@return boolean
function tree.is_complex(f)
  return type(f) == "table" and f.complex == true
end

---@param a Formula
---@param b Formula
---@return boolean
function tree.equal(a, b)
  return a == b
    or type(a) == "table" and type(b) == "table" and a.re ~= nil and a.re == b.re and a.im == b.im
end

--- How many numbers, names and operations it has when it is written out in full.
---@param f Formula
---@return number
function tree.size(f)
  return type(f) == "table" and f.size or 1
end

---@param f Formula
---@param kind string that of a symbol, or "derivative", "slow" or "lookup"
---@return boolean
function tree.holds(f, kind)
  return type(f) == "table" and (f.kinds or 0) & BITS[kind] ~= 0
end

local constant, parts = tree.constant, tree.parts

---@param f Formula
---@return Formula
function tree.negate(f)
  local re, im = parts(f)
  if re then
    return constant(-re, -im)
  end
  return f.op == "negate" and f[1] or intern("negate", nil, nil, f)
end

--- A formula without its leading minus, and whether it had one.
---@param f Formula
---@return Formula, boolean
function tree.unsigned(f)
  local re, im = parts(f)
  if re and (re < 0 or re == 0 and im < 0) or not re and f.op == "negate" then
    return tree.negate(f), true
  end
  return f, false
end

---@param a Formula
---@param b Formula
---@return Formula
function tree.add(a, b)
  local a_re, a_im = parts(a)
  local b_re, b_im = parts(b)
  if a_re and b_re then
    return constant(a_re + b_re, a_im + b_im)
  elseif a == 0 or b == 0 then
    return a == 0 and b or a
  elseif a == b then
    return tree.multiply(2.0, a)
  end
  local magnitude, is_negative = tree.unsigned(b)
  if is_negative and a == magnitude or a_re == nil and a.op == "negate" and a[1] == b then
    return 0.0
  end
  return intern(is_negative and "-" or "+", nil, nil, a, magnitude)
end

---@param a Formula
---@param b Formula
---@return Formula
function tree.subtract(a, b)
  return tree.add(a, tree.negate(b))
end

---@param op "*"|"/"
---@param a Formula
---@param b Formula
---@return Formula
local function signed_product(op, a, b)
  local x, x_negative = tree.unsigned(a)
  local y, y_negative = tree.unsigned(b)
  local product = y == 1 and x or x == 1 and op == "*" and y or intern(op, nil, nil, x, y)
  return x_negative ~= y_negative and tree.negate(product) or product
end

---@param a Formula
---@param b Formula
---@return Formula
function tree.multiply(a, b)
  if type(a) == "number" and type(b) == "number" then
    return a * b + 0.0
  end
  local a_re, a_im = parts(a)
  local b_re, b_im = parts(b)
  if a_re and b_re then
    return constant(a_re * b_re - a_im * b_im, a_re * b_im + a_im * b_re)
  end
  return (a == 0 or b == 0) and 0.0 or signed_product("*", a, b)
end

---@param a Formula
---@param b Formula
---@return Formula
function tree.divide(a, b)
  local a_re, a_im = parts(a)
  local b_re, b_im = parts(b)
  if not (a_re and b_re) then
    return a == 0 and 0.0 or signed_product("/", a, b)
  elseif b_im == 0 then
    return constant(a_re / b_re, a_im ~= 0 and a_im / b_re or 0)
  end
  local scale = math.max(math.abs(b_re), math.abs(b_im)) -- so that no square overflows
  local re, im = b_re / scale, b_im / scale
  local divisor = b_re * re + b_im * im
  return constant((a_re * re + a_im * im) / divisor, (a_im * re - a_re * im) / divisor)
end

--- A function of the C library, by its name there. The C compiler folds a call of constants.
---@param name string
---@param ... Formula
---@return Formula
function tree.call(name, ...)
  local node = intern("call", name, library.functions[name].result == "complex", ...)
  node.name = name
  return node
end

--- A function of the C library, or its twin if that suits the arguments: exp or cexp.
---@param name string
---@param x Formula
---@param ... Formula
---@return Formula
function tree.apply(name, x, ...)
  if name == "pow" then
    return tree.power(x, ...)
  elseif tree.is_complex(x) then
    return tree.call(library.complex_twin(name) or name, x, ...)
  elseif name == "creal" or name == "conj" or name == "cimag" then
    return name == "cimag" and 0.0 or x
  end
  return tree.call(name, x, ...)
end

---@param base Formula
---@param exponent Formula
---@return Formula
function tree.power(base, exponent)
  local whole = type(exponent) == "number" and math.abs(exponent) < 1e9 and math.tointeger(exponent)
  if whole == 0 or whole == 1 then
    return whole == 0 and 1.0 or base
  elseif whole and type(base) == "number" then
    return base ^ exponent + 0.0
  elseif whole and whole < 0 then
    return tree.divide(1.0, tree.power(base, -exponent))
  elseif whole and base.re then
    local half = tree.power(base, exponent // 2)
    return tree.multiply(tree.multiply(half, half), whole % 2 == 1 and base or 1.0)
  elseif whole and whole % 2 == 0 and base.op == "call" and base.name == "cabs" then
    local re, im = tree.apply("creal", base[1]), tree.apply("cimag", base[1])
    return tree.power(tree.add(tree.power(re, 2.0), tree.power(im, 2.0)), exponent / 2)
  elseif exponent == 0.5 then
    return tree.apply("sqrt", base)
  elseif whole and whole <= tree.MOST_FACTORS then
    return intern("^", nil, nil, base, exponent)
  end
  local is_complex = tree.is_complex(base) or tree.is_complex(exponent)
  return tree.call(is_complex and "cpow" or "pow", base, exponent)
end

---@param op string
---@param a Formula a constant
---@param b Formula? a constant
---@return boolean
local function is_true(op, a, b)
  if op == "==" or op == "!=" then
    return tree.equal(a, b) == (op == "==")
  elseif op == "!" or op == "&&" or op == "||" then
    return op == "!" and a == 0
      or op == "&&" and a ~= 0 and b ~= 0
      or op == "||" and (a ~= 0 or b ~= 0)
  end
  return op == "<" and a < b
    or op == "<=" and a <= b
    or op == ">" and a > b
    or op == ">=" and a >= b
end

--- A comparison, or one of && || !. Its value is 1 or 0.
---@param op string
---@param a Formula
---@param b Formula?
---@return Formula
function tree.test(op, a, b)
  if parts(a) and parts(b or 0.0) then
    return is_true(op, a, b) and 1.0 or 0.0
  end
  return intern(op, nil, false, a, b)
end

--- test ? yes : no
---@param test Formula
---@param yes Formula
---@param no Formula
---@return Formula
function tree.choose(test, yes, no)
  if parts(test) or tree.equal(yes, no) then
    return test == 0 and no or yes
  end
  return intern("?", nil, tree.is_complex(yes) or tree.is_complex(no), test, yes, no)
end

--- A derivative in space, which a discretisation gives its meaning.
---@param name "dx"|"dy"|"dz"|"lap"
---@param f Formula
---@param order integer 2 for lap
---@return Formula
function tree.derivative(name, f, order)
  if parts(f) then
    return 0.0
  end
  local node = intern("derivative", name .. order, nil, f)
  node.name, node.order = name, order
  return mark(node, "derivative")
end

--- The value of one of the problem's tables, or its slope.
---@param table Lookup
---@param x Formula
---@param is_slope boolean?
---@return Node
function tree.lookup(table, x, is_slope)
  local node = intern("lookup", ("%s %s"):format(table, is_slope or false), false, x)
  node.table, node.is_slope = table, is_slope
  node.name = is_slope and table.name .. "'" or table.name
  return mark(node, "lookup")
end

--- Marks a part that must stay in N.
---@param f Formula
---@return Formula
function tree.slow(f)
  return parts(f) and f or mark(intern("slow", nil, nil, f), "slow")
end

-- stylua: ignore
local BUILDERS = {
  ["+"] = tree.add, ["-"] = tree.subtract, ["*"] = tree.multiply, ["/"] = tree.divide,
  ["^"] = tree.power, ["?"] = tree.choose, negate = tree.negate, slow = tree.slow,
}

--- The operation of a node, on other operands.
---@param node Node|Written
---@param ... Formula
---@return Formula
function tree.rebuild(node, ...)
  local op = node.op
  if BUILDERS[op] then
    return BUILDERS[op](...)
  elseif op == "call" then
    return tree.call(node.name, ...)
  elseif op == "lookup" then
    return tree.lookup(node.table, ..., node.is_slope)
  elseif op == "derivative" then
    return tree.derivative(node.name, ..., node.order)
  end
  return #node == 0 and node or tree.test(op, ...)
end

--- A function that rewrites formulas, and visits each node once however often it is called.
---@param replace fun(node: Node, rewrite: fun(f: Formula): Formula): Formula? nothing keeps the
--- node, with its operands rewritten
---@return fun(f: Formula): Formula
function tree.rewriter(replace)
  local done = {}
  local function rewrite(f)
    if parts(f) then
      return f
    end
    done[f] = done[f]
      or replace(f, rewrite)
      or tree.rebuild(f, f[1] and rewrite(f[1]), f[2] and rewrite(f[2]), f[3] and rewrite(f[3]))
    return done[f]
  end
  return rewrite
end

--- The nodes of some formulas other than constants, each once, and each after its operands.
---@param formulas Formula[]
---@return Node[]
function tree.nodes(formulas)
  local nodes, is_listed = {}, {}
  local function visit(operands)
    for _, f in ipairs(operands) do
      if not parts(f) and not is_listed[f] then
        is_listed[f] = true
        visit(f)
        nodes[#nodes + 1] = f
      end
    end
  end
  visit(formulas)
  return nodes
end

return tree

--- N's formulas as vector code. Complex ones are first taken apart into real and imaginary parts.
local code = require("merkgen.emit.code")
local complex = require("merkgen.formula.complex")
local library = require("merkgen.formula.library")
local share = require("merkgen.formula.share")
local tablex = require("pl.tablex")
local tree = require("merkgen.formula.tree")

local formulas = {}

--- The minor release of glibc 2 that brought each vector function.
local SINCE = { cos = 22, exp = 22, log = 22, pow = 22, sin = 22 }
for name in
  ([[acos acosh asin asinh atan atan2 atanh cbrt cosh erf erfc exp2 expm1 hypot log10 log1p log2
  sinh tan tanh]]):gmatch("%S+")
do
  SINCE[name] = 35
end

local LEAST_EXPONENT = -708.0

--- templates/batch/lanes.c has these.
local BUILT_IN = { fabs = true, fmax = true, fmin = true }
local TESTS = tablex.makeset({ "<", "<=", ">", ">=", "==", "!=", "&&", "||", "!" })

---@param f Formula
---@param print fun(f: Formula): string
---@return string mask
local function condition(f, print)
  local op = tree.op(f)
  if not TESTS[op] then
    return ("(SPREAD(%s) != 0)"):format(print(f))
  elseif op == "!" then
    return ("(%s == 0)"):format(condition(f[1], print))
  elseif op == "&&" or op == "||" then
    return ("(%s %s %s)"):format(condition(f[1], print), op:sub(1, 1), condition(f[2], print))
  end
  return ("(SPREAD(%s) %s %s)"):format(print(f[1]), op, print(f[2]))
end

---@param out Code
---@param name string
local function define_function(out, name)
  local count = #library.functions[name].arguments
  local names = { table.unpack({ "x", "y", "z" }, 1, count) }
  local head = ("lane_real %s_in_lanes(lane_real %s)"):format(
    name,
    table.concat(names, ", lane_real ")
  )
  if SINCE[name] then
    out:line("#if VECTOR_LIBM >= %d", SINCE[name])
    out:line('%s __asm__(VECTOR_ABI "%s_%s") __attribute__((const));', head, ("v"):rep(count), name)
    out:line("#else")
  end
  out:open("static inline %s", head)
  out:line("for (int lane = 0; lane < BATCH_WIDTH; ++lane)")
  out:line(
    "  IN_LANE(x, lane) = %s(IN_LANE(%s, lane));",
    name,
    table.concat(names, ", lane), IN_LANE(")
  )
  out:line("return x;")
  out:close()
  if SINCE[name] then
    out:line("#endif")
  end
  out:blank()
end

---@param parameters Parameter[]
---@return Part[] constants each parameter as it is
function formulas.parameters(parameters)
  return tablex.imap(function(parameter)
    return { name = parameter.name .. "_", formula = tree.symbol("parameter", parameter.name) }
  end, parameters)
end

--- Replaces each part that holds only parameters, which is then worked out once for a member.
---@param constants Part[] receives those parts
---@return fun(f: Formula): Formula
local function hoister(constants)
  return tree.rewriter(function(f)
    local varies = tree.holds(f, "state") or tree.holds(f, "time")
    if varies or not tree.holds(f, "parameter") then
      return nil
    end
    local name = f.op == "symbol" and f.name .. "_" or "constant" .. #constants + 1
    constants[#constants + 1] = { name = name, formula = f }
    return tree.symbol("given", "group->given." .. name)
  end)
end

--- Where exp underflows, its vector version would leave the lane to a slow scalar call.
---@return fun(f: Formula): Formula
local function flusher()
  return tree.rewriter(function(f, rewrite)
    if f.op ~= "call" or f.name ~= "exp" then
      return nil
    end
    local x = rewrite(f[1])
    local underflows = tree.test("<", x, LEAST_EXPONENT)
    return tree.choose(underflows, 0.0, tree.call("exp", tree.choose(underflows, 0.0, x)))
  end)
end

---@class LaneFormulas
---@field code string statements that set `out`
---@field functions string those that they call
---@field constants Part[] what they read from group->given
---@field zeros table<integer, true> the real components, from 0, whose formula is 0

---@param roots Formula[]
---@param parts integer
---@return LaneFormulas? nothing if some operation has no form in lanes
function formulas.write(roots, parts)
  local reals, constants = complex.in_reals(roots, parts), {}
  if not reals then
    return nil
  end
  reals = tablex.imap(flusher(), tablex.imap(hoister(constants), reals))
  local body, functions, is_defined = code.new(), code.new(), tablex.copy(BUILT_IN)
  local function spell(f, print)
    local op = tree.op(f)
    if op == "?" then
      return ("CHOOSE(%s, %s, %s)"):format(condition(f[1], print), print(f[2]), print(f[3]))
    elseif TESTS[op] then
      return ("CHOOSE(%s, 1, 0)"):format(condition(f, print))
    elseif op ~= "call" then
      return nil
    elseif not is_defined[f.name] then
      is_defined[f.name] = true
      define_function(functions, f.name)
    end
    local arguments = table.concat(tablex.imap(print, f), "), SPREAD(")
    return ("%s_in_lanes(SPREAD(%s))"):format(f.name, arguments)
  end
  local locals, expressions = share.print(reals, { spell = spell })
  for _, part in ipairs(locals) do
    body:value("lane_real", part.name, part.code)
  end
  local zeros = {}
  for k, expression in ipairs(expressions) do
    zeros[k - 1] = reals[k] == 0 or nil
    body:line("out[%d] = SPREAD(%s);", k - 1, expression)
  end
  if tablex.size(zeros) == #reals then -- the step would have no use for its forcings
    zeros = {}
  end
  body:prune(1)
  return { code = body:text(), functions = functions:text(), constants = constants, zeros = zeros }
end

return formulas
